"""The places in a route's order at which a ride's two stops might go, each with the least that it would cost."""

from typing import NamedTuple

from routing.jit import inlined
from routing.search.cache import key_of
from routing.search.intrinsics import int64
from routing.search.neighbours import may_share
from routing.search.pricing import least_duration, way_home
from routing.search.problem import NEVER, Problem, Record
from routing.search.route import all_of, count_bits, has_bit, is_dropoff, weigh
from routing.search.workspace import MOST_OPENINGS


class Reached(NamedTuple):
    """The new order up to the end of a stop, in the terms of a `STEP`."""

    stop: int
    done_s: int
    floor: int
    ceiling: int
    drive_cost: int


@inlined
def _at(mark: Record) -> Reached:
    return Reached(int64(mark.stop), int64(mark.done_s), int64(mark.floor), int64(mark.ceiling), int64(mark.drive_cost))


@inlined
def _go_to(problem: Problem, here: Reached, number: int) -> Reached:
    """`floor` is NEVER if the stop is reached too late. A `here.stop` below 0 is the start of the route."""
    stop, busy_s, drive_cost = problem.stops[number], 0, 0
    if here.stop >= 0:
        busy_s = here.done_s + problem.drive_s[here.stop, number]
        drive_cost = here.drive_cost + problem.drive_cost[here.stop, number]
    floor = max(here.floor, stop.earliest - busy_s)
    floor = NEVER if floor + busy_s > stop.latest else floor
    return Reached(number, busy_s + stop.service_s, floor, min(here.ceiling, stop.latest - busy_s), drive_cost)


@inlined
def _rejoin(problem: Problem, here: Reached, mark: Record) -> Reached:
    """On to one of the route's own stops. `floor` is NEVER if that makes it or a later one too late."""
    delay_s = here.done_s + problem.drive_s[here.stop, mark.stop] - mark.busy_s
    floor, ceiling = max(here.floor, mark.floor - delay_s), min(here.ceiling, mark.later_ceiling - delay_s)
    floor = NEVER if floor + delay_s > mark.later_ceiling else floor
    drive_cost = here.drive_cost + problem.drive_cost[here.stop, mark.stop]
    return Reached(int64(mark.stop), mark.done_s + delay_s, floor, ceiling, drive_cost)


@inlined
def _least_cost(problem: Problem, first_stop: int, end: Reached) -> float:
    home_s, home_cost = way_home(problem, first_stop, end.stop)
    least_s = least_duration(problem.limits, end.done_s + home_s, end.floor - end.ceiling)
    return weigh(problem, least_s, end.drive_cost + home_cost) if least_s <= problem.limits.shift_s else NEVER


@inlined
def outlined_cost(problem: Problem, outline: Record) -> float:
    """Of the route as it is, counted as its openings are."""
    return _least_cost(problem, outline.marks[1].stop, _at(outline.marks[outline.stop_count]))


@inlined
def may_need_break(problem: Problem, outline: Record) -> bool:
    last = outline.marks[outline.stop_count]
    home_s, _ = way_home(problem, outline.marks[1].stop, last.stop)
    return last.done_s + home_s + max(0, last.floor - last.ceiling) > problem.limits.stretch_s


@inlined
def _finish(problem: Problem, here: Reached, mark: Record, last: Record) -> Reached:
    """From one of the route's own stops, which `here` has reached, to its end."""
    delay_s = here.done_s - mark.done_s
    floor, drive_cost = max(here.floor, mark.later_floor - delay_s), here.drive_cost + last.drive_cost - mark.drive_cost
    return Reached(int64(last.stop), last.done_s + delay_s, floor, here.ceiling, drive_cost)


@inlined
def _keep(work: Record, least_added: float, choice: int, boards: int, alights: int) -> None:
    """The list is sorted, and its dearest opening drops out."""
    rank = MOST_OPENINGS - 1
    while rank > 0 and work.openings[rank - 1].least_added > least_added:
        work.openings[rank] = work.openings[rank - 1]
        rank -= 1
    opening = work.openings[rank]
    opening.least_added, opening.choice, opening.boards, opening.alights = least_added, choice, boards, alights


@inlined
def _dearest(work: Record) -> float:
    return work.openings[MOST_OPENINGS - 1].least_added


@inlined
def _detour(problem: Problem, mark: Record, stop: int, following: Record) -> float:
    """What the driving by way of this stop adds to the cost."""
    via_cost = int64(problem.drive_cost[mark.stop, stop]) + problem.drive_cost[stop, following.stop]
    via_s = int64(problem.drive_s[mark.stop, stop]) + problem.drive_s[stop, following.stop]
    added_cost, added_s = via_cost - (following.drive_cost - mark.drive_cost), via_s - (following.busy_s - mark.done_s)
    return problem.limits.drive_weight * added_cost + problem.limits.time_weight * added_s


@inlined
def _list_dropoffs(
    problem: Problem, work: Record, outline: Record, ride: int, boards: int, choice: int, before: float
) -> None:
    """With the pickup after the first `boards` stops, try the drop-off at each later place."""
    marks, count = outline.marks, outline.stop_count
    pickup, dropoff = problem.stops[2 * ride], problem.stops[2 * ride + 1]
    first_stop = marks[1].stop if boards else 2 * ride
    here, delay_s = _go_to(problem, _at(marks[boards]), 2 * ride), 0
    latest_done_s = here.done_s - pickup.service_s + dropoff.most_after_pickup_s + dropoff.service_s
    for alights in range(boards, count + 1):
        mark = marks[alights]
        if here.floor == NEVER or not may_share(problem, mark, pickup):
            return
        end = _go_to(problem, here, 2 * ride + 1)
        if end.floor == NEVER or end.done_s > latest_done_s:
            return
        detour_s = 0
        if alights < count:
            following = marks[alights + 1]
            end, here = _rejoin(problem, end, following), _rejoin(problem, here, following)
            if here.done_s - following.done_s - delay_s > mark.most_detour_s:
                return
            detour_s, delay_s = end.done_s - following.done_s - delay_s, here.done_s - following.done_s
            end = _finish(problem, end, following, marks[count])
        if end.floor != NEVER and detour_s <= mark.most_detour_s:
            added = _least_cost(problem, first_stop, end) - before
            if added < _dearest(work):
                _keep(work, added, choice, boards, alights)


@inlined
def clear_openings(work: Record, most_added: float) -> None:
    for rank in range(MOST_OPENINGS):
        work.openings[rank].least_added = most_added


@inlined
def list_openings(problem: Problem, work: Record, outline: Record, ride: int, choice: int, before: float) -> None:
    """Put in `work.openings` those of a route, which costs `before`, that are cheaper than what it holds."""
    marks, count, pickup = outline.marks, outline.stop_count, problem.stops[2 * ride]
    home_s, home_cost = way_home(problem, marks[1].stop, marks[count].stop)
    busy_s = marks[count].done_s + home_s + pickup.service_s + problem.stops[2 * ride + 1].service_s
    if busy_s > problem.limits.shift_s:
        return
    least_added = weigh(problem, busy_s, marks[count].drive_cost + home_cost) - before
    for boards in range(count + 1):
        mark = marks[boards]
        if mark.floor + mark.done_s > pickup.latest:
            return
        if boards < count:
            following = marks[boards + 1]
            if following.later_ceiling + following.busy_s < pickup.earliest + pickup.service_s:
                continue
            if boards > 0 and least_added + _detour(problem, mark, 2 * ride, following) >= _dearest(work):
                continue
        _list_dropoffs(problem, work, outline, ride, boards, choice, before)


@inlined
def insert(route: Record, ride: int, opening: Record, into: Record) -> None:
    """`into` gets only its rides, their key and their order."""
    count, own_place = route.ride_count, 0
    for position in range(opening.boards):
        own_place += not is_dropoff(route.order[position])
    for place in range(count):
        into.rides[place + (place >= own_place)] = route.rides[place]
    for position in range(2 * count):
        code, moved_by = route.order[position], (position >= opening.boards) + (position >= opening.alights)
        into.order[position + moved_by] = code + 2 * (code >= 2 * own_place)
    into.ride_count, into.rides[own_place] = count + 1, ride
    into.order[opening.boards], into.order[opening.alights + 1] = 2 * own_place, 2 * own_place + 1
    into.key = route.key ^ key_of(into, 1 << own_place)


@inlined
def copy_part(route: Record, mask: int, into: Record) -> None:
    """As `insert`, for some of a route's rides. What is outside the mask is overwritten, which takes no branch."""
    count = stop_count = 0
    for place in range(route.ride_count):
        into.rides[count] = route.rides[place]
        count += has_bit(mask, place)
    for position in range(2 * route.ride_count):
        code = route.order[position]
        into.order[stop_count] = 2 * count_bits(mask & (1 << (code >> 1)) - 1) + (code & 1)
        stop_count += has_bit(mask, code >> 1)
    into.ride_count, into.key = count, route.key ^ key_of(route, all_of(route) ^ mask)
