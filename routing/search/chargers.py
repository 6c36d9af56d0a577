"""The chargers that are worth trying on a route's empty legs."""

from routing.jit import inlined, inner_kernel
from routing.model.travel import UNREACHABLE_S
from routing.search.battery import seconds_a_length
from routing.search.intrinsics import int64
from routing.search.problem import LENGTH, SECONDS, Problem, Record
from routing.search.workspace import CHARGERS_A_GAP

NOT_ENOUGH_S = 900  # how much less attractive a charger is if the route would need another one as well


@inlined
def _rows(problem: Problem, work: Record, gap: Record, base: int) -> tuple[int, int]:
    """Those of `problem.charger_legs` for the way to a charger, and for the way on."""
    returning, leaving = len(problem.stops) + 2 * base, len(problem.stops) + 2 * base + 1
    to_row = work.path[gap.after].stop if gap.after > 0 else leaving
    return to_row, work.path[gap.after + 1].stop if gap.after < work.stop_count else returning


@inlined
def _describe(problem: Problem, work: Record, gap: Record, base: int, charger: int, into: Record) -> None:
    legs, battery = problem.charger_legs, problem.limits.batteries[work.charged_type]
    to_row, on_row = _rows(problem, work, gap, base)
    into.after, into.charger, into.room_s = gap.after, charger, gap.room_s
    into.to_s, into.on_s = legs[to_row, SECONDS, charger], legs[on_row, SECONDS, charger]
    cleaning_s = problem.limits.cleaning_s if gap.after == 0 else 0  # the first pickup no longer follows the start
    into.detour_s = into.to_s + into.on_s + cleaning_s - gap.direct_s
    into.at = gap.start + legs[to_row, LENGTH, charger]
    into.rest = legs[on_row, LENGTH, charger] + work.length - gap.start - gap.length
    into.pace = seconds_a_length(battery, problem.limits.charger_kw[charger])
    missing = max(0.0, into.at + into.rest - battery.range)
    into.score = into.detour_s + missing * (into.pace - seconds_a_length(battery, problem.limits.most_kw))
    if max(into.at, into.rest) > battery.range:
        into.score += NOT_ENOUGH_S


@inlined
def _add_best(problem: Problem, work: Record, gap: Record, base: int, most_detour_s: int) -> None:
    """Add the few best chargers of one empty leg to `work.options`, best first."""
    legs, options, first, new = problem.charger_legs, work.options, work.option_count, work.option
    to_row, on_row = _rows(problem, work, gap, base)
    count, longest_s = 0, float(min(gap.direct_s + most_detour_s, UNREACHABLE_S - 1))
    for charger in range(legs.shape[2]):
        if legs[to_row, SECONDS, charger] + legs[on_row, SECONDS, charger] > longest_s:
            continue
        _describe(problem, work, gap, base, charger, new)
        if count == CHARGERS_A_GAP and new.score >= options[first + count - 1].score:
            continue
        count = min(count + 1, CHARGERS_A_GAP)
        place = first + count - 1
        while place > first and options[place - 1].score > new.score:
            options[place] = options[place - 1]
            place -= 1
        options[place] = new
        if count == CHARGERS_A_GAP:
            longest_s = min(longest_s, gap.direct_s + options[first + count - 1].score)
    work.option_count += count


@inner_kernel
def list_options(problem: Problem, work: Record, base: int, most_added_s: int, only_charge: bool) -> None:
    """In the order of the route. Those nearest to a leg's ends are among them, as a long ride depends on them."""
    limits, battery = problem.limits, problem.limits.batteries[work.charged_type]
    least_s = limits.plug_s + only_charge * int(
        (work.length - battery.range) * seconds_a_length(battery, limits.most_kw)
    )
    work.option_count = 0
    for index in range(work.gap_count):
        gap, first = work.gaps[index], work.option_count
        most_detour_s = min(gap.room_s, most_added_s) - least_s
        is_too_far = max(gap.start, work.length - gap.start - gap.length) > battery.range
        if most_detour_s < 0 or (only_charge and is_too_far):
            continue
        _add_best(problem, work, gap, base, most_detour_s)
        if work.option_count - first < CHARGERS_A_GAP:
            continue  # all that are near enough are there
        for number in range(max(gap.after, 1), min(gap.after + 1, work.stop_count) + 1):
            nearest = work.options[work.option_count]
            _describe(problem, work, gap, base, int64(problem.details[work.path[number].stop].nearest_charger), nearest)
            is_new = nearest.score > work.options[first + CHARGERS_A_GAP - 1].score
            work.option_count += is_new and nearest.detour_s <= most_detour_s
