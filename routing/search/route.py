"""A route as the kernels hold it. A part of its rides is a mask: bit i stands for `rides[i]`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.jit import inlined
from routing.search.problem import Problem, Record, Records, record

MOST_RIDES = 48
MOST_STOPS = 2 * MOST_RIDES
MOST_CHARGES = 3
NO_BASE = -1  # the ride is alone, and no vehicle is free for it
NO_ROUTE = -1
UNSERVED_COST = 1e7

# What a route is expected to do on the road. It is all zeros without an on-time target.
RISK = record(
    added_s="f4",  # to its shortest duration, by margins and by the hours in which its legs really fall
    late="f4",  # rides
    high="f4",  # the same, counting of each ride only the risk above `high_risk_from`
    long="f4",  # rides over their limit
)

CHARGE = record(after="i2", charger="i2", minutes="i2")  # `after` counts the stops before it
CHARGING = record(count="i2", charges=(CHARGE, (MOST_CHARGES,)))

ROUTE = record(
    ride_count="i2",
    base="i2",
    duration_s="i4",
    drive_cost="i4",
    paid_m="i4",
    key="u8",  # of its set of rides, for the cache
    rides=("i4", (MOST_RIDES,)),  # in the order of their pickups
    order=("u1", (MOST_STOPS,)),  # per stop: 2 x its ride's place in `rides`, plus 1 for a drop-off
    estimate="f8",  # a lower bound on the cost from any base
    breaks="i8",  # bit k: a break follows the first 2k stops
    made_in="i8",  # the batch of moves that wrote it
    vehicle="i2",
    charging=CHARGING,
    risk=RISK,
)


Part = tuple[Record, int]  # a route and a mask


class Solution(NamedTuple):
    """The plan that the search is changing."""

    routes: Records  # a route lies at the number of its first ride, so no list of free places is needed
    route_of: NDArray[np.int32]  # per ride; NO_ROUTE for a ride that takes no part

    @property
    def live(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.route_of == np.arange(len(self.route_of)))


def new_solution(routes: Records, ride_count: int) -> Solution:
    solution = Solution(np.zeros(ride_count, ROUTE), np.full(ride_count, NO_ROUTE, np.int32))
    solution.routes[routes["rides"][:, 0]] = routes
    for route in routes:
        solution.route_of[rides_of(route)] = route["rides"][0]
    return solution


def rides_of(route: Record) -> NDArray[np.int32]:
    return route["rides"][: route["ride_count"]]


def rides_in(routes: Records) -> tuple[NDArray[np.intp], NDArray[np.int32]]:
    """For each ride of each route: the route's place, and the ride."""
    counts = routes["ride_count"]
    places = np.repeat(np.arange(len(routes)), counts)
    firsts = np.cumsum(counts) - counts
    return places, routes["rides"][places, np.arange(len(places)) - firsts[places]]


def stops_of(route: Record) -> NDArray[np.int32]:
    order = route["order"][: 2 * route["ride_count"]]
    return 2 * route["rides"][order >> 1] + (order & 1)


def stops_in(routes: Records) -> NDArray[np.int32]:
    """Those of each route in turn."""
    places, positions = np.nonzero(np.arange(MOST_STOPS) < 2 * routes["ride_count"][:, None])
    order = routes["order"][places, positions]
    return 2 * routes["rides"][places, order >> 1] + (order & 1)


def with_stops(stops: Sequence[int]) -> Records:
    """One route that has only its order so far."""
    routes, rides = np.zeros(1, ROUTE), [stop >> 1 for stop in stops if stop & 1 == 0]
    route = routes[0]
    route["ride_count"], route["rides"][: len(rides)] = len(rides), rides
    route["order"][: len(stops)] = [2 * rides.index(stop >> 1) + (stop & 1) for stop in stops]
    return routes


def costs_of(problem: Problem, routes: Records) -> NDArray[np.float64]:
    limits, risk = problem.limits, routes["risk"]
    costs = limits["time_weight"] * routes["duration_s"] + limits["drive_weight"] * routes["drive_cost"]
    costs += limits["time_weight"] * risk["added_s"] + limits["late_price"] * risk["late"]
    costs += limits["high_risk_price"] * risk["high"] + limits["long_price"] * risk["long"]
    return np.where(routes["base"] == NO_BASE, UNSERVED_COST, costs + limits["route_cost"])


@inlined
def all_of(route: Record) -> int:
    return (1 << route.ride_count) - 1


@inlined
def has_bit(mask: int, number: int) -> bool:
    return mask >> number & 1 == 1


@inlined
def is_dropoff(stop: int) -> bool:
    return stop & 1 == 1


@inlined
def pause_bit(stop_count: int) -> int:
    """In a mask of breaks or charges, that of one after this many stops. Only an even number leaves nobody aboard."""
    return 0 if stop_count & 1 else 1 << stop_count // 2


@inlined
def stop_at(route: Record, position: int) -> int:
    code = route.order[position]
    return 2 * route.rides[code >> 1] + (code & 1)


@inlined
def count_bits(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@inlined
def place_of(route: Record, ride: int) -> int:
    place = 0
    while route.rides[place] != ride:
        place += 1
    return place


@inlined
def make_single(route: Record, ride: int) -> None:
    route.ride_count = 1
    route.rides[0] = ride
    route.order[0] = 0
    route.order[1] = 1


@inlined
def weigh(problem: Problem, duration_s: float, drive_cost: float) -> float:
    limits = problem.limits
    return limits.route_cost + limits.time_weight * duration_s + limits.drive_weight * drive_cost


@inlined
def risk_cost(limits: Record, risk: Record) -> float:
    late_cost = limits.late_price * risk.late + limits.high_risk_price * risk.high
    return limits.time_weight * risk.added_s + late_cost + limits.long_price * risk.long


@inlined
def unserved_cost(problem: Problem, ride: int) -> float:
    return UNSERVED_COST * (1 + problem.details[2 * ride].urgency)


@inlined
def cost_of(problem: Problem, route: Record) -> float:
    if route.base == NO_BASE:
        return unserved_cost(problem, route.rides[0])
    cost = weigh(problem, route.duration_s, route.drive_cost)
    return cost + risk_cost(problem.limits, route.risk) if problem.limits.late_price else cost
