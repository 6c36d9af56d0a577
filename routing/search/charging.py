"""Whether, where and how long a given order of stops charges, and which vehicle it gets.

A depth-first search goes over the listed chargers and the whole minutes at each, with at most one charge on an empty
leg. The last charge is as short as it can be, or as long as a break. Each complete choice is scheduled exactly.
"""

import math

from routing.jit import inlined, inner_kernel
from routing.search.battery import ROUNDING, least_charging_s, list_gaps, seconds_a_length
from routing.search.chargers import list_options
from routing.search.intrinsics import boolean, int64
from routing.search.ledger import Ledger, free_types
from routing.search.problem import NEVER, Problem, Record
from routing.search.risk import assess
from routing.search.route import MOST_CHARGES, cost_of, count_bits, has_bit, pause_bit, weigh
from routing.search.schedule import duration_with, earns_enough, find_pauses

MOST_STEPS = 20_000  # for one number of charges; a schedule counts as `SCHEDULE_STEPS`
SCHEDULE_STEPS = 10
RANGES_FOR_A_THIRD_CHARGE = 1.5  # it is only tried on a route this long that two cannot bring home
RISK_KEPT = 0.5  # of what margins cost without charging: some of their waiting may become charging
SHORTER_FIRST = 1e-5  # per second that charging adds: where waiting hides it, the least is still the best
ALLOWANCE = 0.9  # on a cost to beat, for what `SHORTER_FIRST` adds; so an electric route also wins a tie with fuel


@inlined
def _least_total(problem: Problem, work: Record, added_s: float, detour: float) -> float:
    """`work.floor` is the route without charges or breaks."""
    floor = work.floor
    cost = weigh(problem, max(floor.duration_s, floor.busy_s + added_s), floor.drive_cost + detour)
    return cost + floor.risk_cost + SHORTER_FIRST * added_s


@inner_kernel
def _try_schedule(problem: Problem, work: Record, count: int, breaks: int) -> bool:
    """Keep it in `work.priced` if it beats `work.best_charged`. Returns whether it keeps the rules."""
    limits, last, route = problem.limits, work.picks[count], work.priced
    work.steps += SCHEDULE_STEPS
    duration = duration_with(limits, problem.stops, work, breaks)
    if duration > limits.shift_s:
        return False
    cost = weigh(problem, duration, work.floor.drive_cost + last.detour)
    if limits.late_price:
        work.breaks = breaks
        cost += assess(problem, work, duration)
    if cost + SHORTER_FIRST * last.added_s < work.best_charged and earns_enough(limits, work, duration):
        work.best_charged = cost + SHORTER_FIRST * last.added_s
        route.vehicle, route.duration_s, route.breaks, route.risk = work.charged_type, duration, breaks, work.risk
        route.drive_cost, route.charging.count = work.floor.drive_cost + last.detour, count
        for number in range(count):
            pick, charge = work.picks[number + 1], route.charging.charges[number]
            option = work.options[pick.option]
            charge.after, charge.charger, charge.minutes = option.after, option.charger, pick.minutes
    return True


@inlined
def _next_of_size(chosen: int) -> int:
    """The next larger mask with as many bits."""
    lowest = chosen & -chosen
    carried = chosen + lowest  # the lowest run of bits becomes one bit above it
    freed = count_bits(chosen) - count_bits(carried)
    return carried | ((1 << freed) - 1)


@inlined
def _try_picks(problem: Problem, work: Record, count: int) -> None:
    """Schedule the charges in `work.picks`: without a break, and if that fails with ever more."""
    limits, last = problem.limits, work.picks[count]
    work.charged = 0
    for number in range(1, count + 1):
        pick = work.picks[number]
        option = work.options[pick.option]
        work.charged |= pause_bit(option.after)
        stay = work.stays[option.after // 2]
        stay.to_s, stay.on_s, stay.standing_s = option.to_s, option.on_s, 60 * pick.minutes
        stay.added_s = option.detour_s + stay.standing_s
    if not _try_schedule(problem, work, count, int64(0)) and work.floor.duration_s + last.added_s > limits.stretch_s:
        pause_count = find_pauses(limits, problem.stops, work)
        for size in range(1, pause_count + 1):
            added_s, chosen = last.added_s + size * limits.break_s, (1 << size) - 1
            least = _least_total(problem, work, added_s, last.detour) - SHORTER_FIRST * size * limits.break_s
            if work.floor.busy_s + added_s > limits.shift_s:
                break
            while chosen >> pause_count == 0 and least < work.best_charged and work.steps < MOST_STEPS:
                breaks = int64(0)
                for pause in range(pause_count):
                    breaks |= pause_bit(work.pauses[pause].step) if has_bit(chosen, pause) else 0
                _try_schedule(problem, work, count, breaks)
                chosen = _next_of_size(chosen)
    work.charged = 0


@inlined
def _advance(problem: Problem, work: Record, depth: int, count: int) -> bool:
    """Move charge `depth` of `count` on to its next length or charger. Returns False when it has had them all."""
    limits, battery = problem.limits, problem.limits.batteries[work.charged_type]
    before, pick, break_minutes = work.picks[depth - 1], work.picks[depth], limits.break_s // 60
    while pick.option < work.option_count:
        work.steps += 1
        option = work.options[pick.option]
        left = before.level - (option.at + before.rest - work.length)
        if option.after > before.after and -ROUNDING <= left < option.rest:
            needed_s = limits.plug_s + (min(option.rest, battery.range) - left - ROUNDING) * option.pace
            enough_minutes = math.ceil(needed_s / 60)  # to get home, or else to be full
            gets_home = option.rest <= battery.range
            minutes = max(pick.minutes + 1, limits.plug_s // 60 + 1)
            if depth == count:
                minutes = max(minutes, enough_minutes)
            if minutes > enough_minutes:
                minutes = max(minutes, break_minutes)
            added_s = before.added_s + option.detour_s + 60 * minutes
            level = min(battery.range, left + (60 * minutes - limits.plug_s) / option.pace)
            detour = before.detour + option.at + option.rest - work.length
            later_s = (count - depth) * limits.plug_s
            later_s += int(max(0.0, option.rest - level) * seconds_a_length(battery, limits.most_kw))
            is_last = gets_home and minutes >= enough_minutes
            if (
                is_last == (depth == count)
                and minutes <= max(enough_minutes, break_minutes)
                and option.detour_s + 60 * minutes <= option.room_s
                and work.floor.busy_s + added_s + later_s <= limits.shift_s
                and _least_total(problem, work, added_s + later_s, detour) < work.best_charged
            ):
                pick.minutes, pick.after, pick.rest, pick.level = minutes, option.after, option.rest, level
                pick.added_s, pick.detour = added_s, detour
                return True
        pick.option, pick.minutes = pick.option + 1, 0
    return False


@inner_kernel
def _search(problem: Problem, work: Record, count: int) -> None:
    """Try all ways to charge exactly `count` times. Pick 0 is the full battery at the base."""
    start, depth, work.steps = work.picks[0], int64(1), 0
    start.after, start.rest, start.level = -1, work.length, problem.limits.batteries[work.charged_type].range
    work.picks[1].option = work.picks[1].minutes = 0
    while depth > 0 and work.steps < MOST_STEPS:
        if not _advance(problem, work, depth, count):
            depth -= 1
        elif depth == count:
            _try_picks(problem, work, count)
        else:
            depth += 1
            work.picks[depth].option, work.picks[depth].minutes = work.picks[depth - 1].option + 1, 0


@inlined
def _charge(problem: Problem, work: Record, base: int) -> None:
    limits, floor, beaten = problem.limits, work.floor, work.best_charged
    least_s = least_charging_s(limits, work, limits.batteries[work.charged_type], work.length)
    for count in range(1, MOST_CHARGES + 1):
        if least_s == NEVER or _least_total(problem, work, least_s, int64(0)) >= work.best_charged:
            return
        is_long = work.length >= RANGES_FOR_A_THIRD_CHARGE * limits.batteries[work.charged_type].range
        if count > 2 and (work.best_charged < beaten or not is_long):
            return
        most_added_s = float(limits.shift_s - floor.busy_s)
        if limits.time_weight:
            most_added_s = min(most_added_s, work.best_charged - weigh(problem, floor.busy_s, 0) - floor.risk_cost)
        list_options(problem, work, base, int64(most_added_s), boolean(count == 1))
        _search(problem, work, count)
        least_s += limits.plug_s


@inner_kernel
def choose_vehicle(problem: Problem, ledger: Ledger, work: Record, base: int, cost: float, budget: float) -> float:
    """Give `work.priced`, which costs `cost` on fuel, the best of the base's types. Returns its cost then."""
    limits, route, first, last = problem.limits, work.priced, work.path[1], work.path[work.stop_count]
    types = free_types(ledger, base, last.vehicle_types)
    out, back = problem.base_length[first.stop, base], problem.base_length[last.stop, base]
    work.length, work.best_charged = list_gaps(problem, work, int64(out), int64(back)), budget + ALLOWANCE
    electric, fuel = types & limits.electric_types, -1
    for vehicle in range(limits.type_count):
        if has_bit(electric, vehicle) and work.length <= limits.batteries[vehicle].range:
            route.vehicle = vehicle
            return cost
        if has_bit(types & limits.fuel_types, vehicle) and fuel < 0:
            fuel = route.vehicle = vehicle

    floor = work.floor
    floor.busy_s, floor.drive_cost = work.out_s + last.done_s + work.back_s, route.drive_cost
    floor.duration_s = floor.busy_s + max(0, last.floor - last.ceiling)
    floor.risk_cost = RISK_KEPT * (cost - weigh(problem, route.duration_s, route.drive_cost))
    if fuel >= 0:
        work.best_charged = min(work.best_charged, cost + ALLOWANCE)
    tried = 0
    for vehicle in range(limits.type_count):
        if has_bit(electric, vehicle) and not tried & limits.batteries[vehicle].outdone_by:
            tried, work.charged_type = tried | 1 << vehicle, vehicle
            _charge(problem, work, base)
    if route.charging.count:
        return cost_of(problem, route)
    return cost if fuel >= 0 else math.inf
