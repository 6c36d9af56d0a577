"""Routes made outside the annealing: the first ones, and the best one for a given set of rides."""

import math
from collections.abc import Sequence

import numpy as np

from routing.jit import hot_kernel
from routing.search.ledger import Ledger, enter_routes
from routing.search.ordering import complete, reorder
from routing.search.problem import Problem, Record
from routing.search.route import NO_BASE, NO_ROUTE, ROUTE, Solution

STEPS_FOR_A_SET = 200_000  # far more than half-hour windows ever need; with wide ones it bounds the wait


def build_route(problem: Problem, ledger: Ledger, work: Record, rides: Sequence[int]) -> Record | None:
    """The best of all orders and bases. The rides should be in order of time, which finds a good one first."""
    route = _draft([2 * ride + end for ride in rides for end in (0, 1)])
    return route if _build(problem, ledger, work, route, False) else None


def route_in_order(problem: Problem, ledger: Ledger, work: Record, stops: Sequence[int]) -> Record | None:
    route = _draft(stops)
    return route if _build(problem, ledger, work, route, True) else None


def add_singles(problem: Problem, ledger: Ledger, all_free: Ledger, solution: Solution, work: Record) -> None:
    """Give each ride without a route its own. One that no base could serve stays out; one with no vehicle waits."""
    for ride in np.flatnonzero(solution.route_of == NO_ROUTE).tolist():
        route = route_in_order(problem, ledger, work, [2 * ride, 2 * ride + 1])
        if route is None and (route := route_in_order(problem, all_free, work, [2 * ride, 2 * ride + 1])) is not None:
            route["base"] = NO_BASE
        if route is not None:
            solution.routes[ride], solution.route_of[ride] = route, ride
            enter_routes(ledger, solution.routes[ride : ride + 1])


def _draft(stops: Sequence[int]) -> Record:
    route, rides = np.zeros(1, ROUTE)[0], [stop >> 1 for stop in stops if stop & 1 == 0]
    route["ride_count"], route["rides"][: len(rides)] = len(rides), rides
    route["order"][: len(stops)] = [2 * rides.index(stop >> 1) + (stop & 1) for stop in stops]
    return route


@hot_kernel
def _build(problem: Problem, ledger: Ledger, work: Record, route: Record, keep_order: bool) -> bool:
    if keep_order:
        return complete(problem, ledger, work, route, math.inf) < math.inf
    work.best_total = math.inf
    return reorder(problem, ledger, work, route, math.inf, np.int64(STEPS_FOR_A_SET)) < math.inf
