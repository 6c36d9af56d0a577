"""What a route's order leaves room for, summed up per stop, so that a place for a ride is judged without a walk.

Breaks and cleaning are left out, so an outline may allow what the schedule then refuses, but never the reverse.
"""

import numpy as np

from routing.jit import inlined, inner_kernel
from routing.search.problem import NEVER, Problem, Record
from routing.search.route import stop_at
from routing.search.workspace import OUTLINES


@inlined
def outline_of(problem: Problem, work: Record, route: Record) -> Record:
    outline = work.outlines[route.key % np.uint64(OUTLINES)]
    if outline.key != route.key or outline.made_in != route.made_in:
        _draw(problem, work, route, outline)
    return outline


@inlined
def leaves_time(outline: Record) -> bool:
    """Whether its windows and ride limits leave each stop a time."""
    leaves = True
    for number in range(1, outline.stop_count + 1):
        mark = outline.marks[number]
        leaves &= (mark.floor <= mark.later_ceiling) & (mark.most_detour_s >= 0)
    return leaves


@inner_kernel
def _draw(problem: Problem, work: Record, route: Record, outline: Record) -> None:
    outline.key, outline.made_in, outline.stop_count = route.key, route.made_in, 2 * route.ride_count
    marks = outline.marks
    marks[0].stop, marks[0].floor, marks[0].ceiling, marks[0].most_detour_s = -1, -NEVER, NEVER, NEVER
    for number in range(1, outline.stop_count + 1):
        before, mark = marks[number - 1], marks[number]
        mark.stop = stop_at(route, number - 1)
        stop = problem.stops[mark.stop]
        if number > 1:
            mark.busy_s = before.done_s + problem.drive_s[before.stop, mark.stop]
            mark.drive_cost = before.drive_cost + problem.drive_cost[before.stop, mark.stop]
        mark.done_s, mark.most_detour_s = mark.busy_s + stop.service_s, NEVER
        mark.later_floor, mark.later_ceiling = stop.earliest - mark.busy_s, stop.latest - mark.busy_s
        mark.floor, mark.ceiling = max(before.floor, mark.later_floor), min(before.ceiling, mark.later_ceiling)
        mark.seats, mark.places = before.seats + stop.seats, before.places + stop.places
        mark.front_seats, mark.sharing = before.front_seats + stop.front_seats, before.sharing + stop.sharing
        if mark.stop & 1 == 0:
            work.step_of_pickup[mark.stop >> 1] = number
            continue
        boarded = work.step_of_pickup[mark.stop >> 1]
        mark.other_end, marks[boarded].other_end = boarded, number
        spare_s = stop.most_after_pickup_s - (mark.busy_s - marks[boarded].busy_s)
        mark.spare_ride_s = marks[boarded].spare_ride_s = spare_s
        for aboard in range(boarded, number):
            marks[aboard].most_detour_s = min(marks[aboard].most_detour_s, spare_s)
    _narrow(marks, outline.stop_count)


@inlined
def _narrow(marks: Record, stop_count: int) -> None:
    """Carry the windows along the route, and from each end of a ride to the other by its limit."""
    for number in range(stop_count - 1, 0, -1):
        mark, after = marks[number], marks[number + 1]
        mark.later_floor = max(mark.later_floor, after.later_floor)
        mark.later_ceiling = min(mark.later_ceiling, after.later_ceiling)
        if mark.stop & 1 == 0:
            dropoff = marks[mark.other_end]
            mark.floor = max(mark.floor, dropoff.floor - mark.spare_ride_s)
            dropoff.later_ceiling = min(dropoff.later_ceiling, mark.later_ceiling + mark.spare_ride_s)
    for number in range(1, stop_count):
        marks[number + 1].floor = max(marks[number + 1].floor, marks[number].floor)
        mark, after = marks[stop_count - number], marks[stop_count - number + 1]
        mark.later_ceiling = min(mark.later_ceiling, after.later_ceiling)
