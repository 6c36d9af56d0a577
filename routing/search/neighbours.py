"""Which rides can share a route at all, which go well together, and which can take each other's place."""

import math
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel, inlined
from routing.search.intrinsics import trailing_zeros
from routing.search.problem import LOAD_LIMIT, NEVER, WHOLE_VEHICLE, Problem, Record
from routing.search.route import Part
from routing.search.workspace import PARTNERS

LOOKALIKES = 32
RIDES_PER_TASK = 64
FREE_WAITING = 0.3  # what waiting counts for where only driving is paid: it still uses up the shift


class Neighbours(NamedTuple):
    compatible: NDArray[np.uint8]  # [ride, ride / 8]: a bit per pair
    partners: NDArray[np.uint16]  # [ride, rank]: best first; a ride fills up its own list
    lookalikes: NDArray[np.uint16]


def find_neighbours(problem: Problem, pool: Executor) -> Neighbours:
    count = len(problem.stops) // 2
    neighbours = Neighbours(
        np.zeros((count, (count + 7) // 8), np.uint8),
        np.empty((count, min(count, PARTNERS)), np.uint16),
        np.empty((count, min(count, LOOKALIKES)), np.uint16),
    )

    def fill(first: int) -> None:
        rides = np.arange(first, min(first + RIDES_PER_TASK, count))
        together, apart = np.empty((2, len(rides), count), np.float32)
        _compare(problem, first, together, apart)
        neighbours.compatible[rides] = np.packbits(together < np.inf, axis=1, bitorder="little")
        neighbours.partners[rides] = _lowest(together, rides, neighbours.partners.shape[1])
        neighbours.lookalikes[rides] = _lowest(apart, rides, neighbours.lookalikes.shape[1])

    list(pool.map(fill, range(0, count, RIDES_PER_TASK)))
    return neighbours


def _lowest(scores: NDArray[np.float32], rides: NDArray[np.intp], count: int) -> NDArray[np.intp]:
    highest = np.partition(scores, count - 1, axis=1)[:, count - 1, None]
    rows, others = np.divmod(np.flatnonzero(scores <= highest.clip(max=NEVER)), scores.shape[1])
    # The ride's number breaks ties, so that the lists do not depend on the processor's sorting routine.
    others = others[np.lexsort((others, scores[rows, others], rows))]
    ranks = np.arange(len(rows)) - np.searchsorted(rows, rows)
    lowest = np.repeat(rides[:, None], count, axis=1)
    lowest[rows[ranks < count], ranks[ranks < count]] = others[ranks < count]
    return lowest


@inlined
def are_compatible(neighbours: Neighbours, ride: int, other: int) -> int:
    return neighbours.compatible[ride, other >> 3] >> (other & 7) & 1


@inlined
def conflicts(neighbours: Neighbours, ride: int, route: Record) -> int:
    """The mask of the route's rides that cannot be in one route with this ride."""
    mask = 0
    for place in range(route.ride_count):
        mask |= (1 ^ are_compatible(neighbours, ride, route.rides[place])) << place
    return mask


@inlined
def conflicts_of_part(neighbours: Neighbours, part: Part, route: Record) -> int:
    (source, rest), mask = part, 0
    while rest:
        mask |= conflicts(neighbours, source.rides[trailing_zeros(rest)], route)
        rest &= rest - 1
    return mask


@inlined
def can_join(neighbours: Neighbours, one: Part, other: Part) -> bool:
    (ours, our_rest), (theirs, their_mask) = one, other
    while our_rest:
        ride, their_rest = ours.rides[trailing_zeros(our_rest)], their_mask
        while their_rest:
            if not are_compatible(neighbours, ride, theirs.rides[trailing_zeros(their_rest)]):
                return False
            their_rest &= their_rest - 1
        our_rest &= our_rest - 1
    return True


@inlined
def _span(problem: Problem, order: tuple[int, int, int, int]) -> float:
    """The least time from the first of two rides' four stops to the end of the last."""
    floor, ceiling, busy_s = -NEVER, NEVER, 0
    first_boards = second_boards = 0
    for position in range(4):
        number = order[position]
        stop = problem.stops[number]
        if position > 0:
            busy_s += problem.drive_s[order[position - 1], number]
        floor, ceiling = max(floor, stop.earliest - busy_s), min(ceiling, stop.latest - busy_s)
        if floor + busy_s > stop.latest:
            return math.inf
        if number & 1 == 0:
            second_boards = busy_s
        elif busy_s - (first_boards if number == order[0] + 1 else second_boards) > stop.most_after_pickup_s:
            return math.inf
        busy_s += stop.service_s
    span_s = busy_s + max(0, floor - ceiling)
    whole_s = problem.stops[order[0]].nearest_base_s + span_s + problem.stops[order[3]].nearest_base_s
    if whole_s > problem.limits.shift_s:
        return math.inf
    return span_s if problem.limits.time_weight else busy_s + FREE_WAITING * (span_s - busy_s)


@inlined
def may_share(problem: Problem, one: Record, other: Record) -> bool:
    places, seats = one.places + other.places, one.seats + other.seats
    if one.front_seats + other.front_seats > 1 or one.sharing + other.sharing > WHOLE_VEHICLE:
        return False
    return max(places, seats) < LOAD_LIMIT and problem.limits.types_for_load[places, seats] != 0


@inlined
def _least_span(problem: Problem, first: int, second: int) -> float:
    """Of two rides, given by their pickups, when `first` boards first."""
    stops = problem.stops
    if stops[first].earliest > stops[second].latest:
        return math.inf
    if stops[second + 1].earliest - stops[first].latest > problem.limits.shift_s:
        return math.inf
    span = _span(problem, (first, first + 1, second, second + 1))
    if stops[second].earliest <= stops[first + 1].latest and may_share(problem, stops[first], stops[second]):
        span = min(span, _span(problem, (first, second, first + 1, second + 1)))
        span = min(span, _span(problem, (first, second, second + 1, first + 1)))
    return span


@inlined
def _distance(problem: Problem, stop: int, other: int) -> int:
    return problem.drive_s[stop, other] + abs(problem.stops[stop].latest - problem.stops[other].latest)


@hot_kernel
def _compare(problem: Problem, first_ride: int, together: NDArray[np.float32], apart: NDArray[np.float32]) -> None:
    """For some rides against all: the time that the other adds to the pair, and how unlike the two are."""
    ride_count, other_count = together.shape
    for other in range(other_count):
        theirs = 2 * other
        their_s = problem.drive_s[theirs, theirs + 1] + problem.stops[theirs].service_s * 2
        for row in range(ride_count):
            ours = 2 * (first_ride + row)
            if ours == theirs:
                together[row, other] = apart[row, other] = math.inf
                continue
            span = min(_least_span(problem, ours, theirs), _least_span(problem, theirs, ours))
            together[row, other] = span - their_s
            apart[row, other] = _distance(problem, ours, theirs) + _distance(problem, ours + 1, theirs + 1)
