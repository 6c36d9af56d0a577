"""Routes made outside the annealing: the first ones, and the best one for a given set of rides."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel
from routing.search.intrinsics import int64
from routing.search.ledger import Ledger, enter_routes
from routing.search.ordering import complete, reorder
from routing.search.problem import Problem, Record
from routing.search.route import NO_BASE, NO_ROUTE, ROUTE, Solution, costs_of, make_single
from routing.search.workspace import new_workspace

STEPS_FOR_A_SET = 200_000  # far more than half-hour windows ever need; with wide ones it bounds the wait


def build_route(problem: Problem, ledger: Ledger, work: Record, rides: Sequence[int]) -> Record | None:
    """The best of all orders and bases. The rides should be in order of time, which finds a good one first."""
    route = _draft([2 * ride + end for ride in rides for end in (0, 1)])
    work["best_total"] = math.inf
    return route if _reorder(problem, ledger, work, route, math.inf) else None


def route_in_order(problem: Problem, ledger: Ledger, work: Record, stops: Sequence[int]) -> Record | None:
    route = _draft(stops)
    return route if _complete(problem, ledger, work, route) else None


def tidy(problem: Problem, ledger: Ledger, work: Record, route: Record) -> None:
    """Waiting hides detours, so several orders may cost the same. Take the one that is kindest to the passengers."""
    if _complete(problem, ledger, work, route):
        _reorder(problem, ledger, work, route, float(costs_of(problem, route)))


def add_singles(problem: Problem, ledger: Ledger, all_free: Ledger, solution: Solution, work: Record) -> None:
    """Give each ride without a route its own. One that no base could serve stays out; one with no vehicle waits."""
    for ride in np.flatnonzero(solution.route_of == NO_ROUTE).tolist():
        route = route_in_order(problem, ledger, work, [2 * ride, 2 * ride + 1])
        if route is None:
            route = route_in_order(problem, all_free, work, [2 * ride, 2 * ride + 1])
            if route is None:
                continue
            route["base"] = NO_BASE
        solution.routes[ride], solution.route_of[ride] = route, ride
        enter_routes(ledger, solution.routes[ride : ride + 1])


def costs_alone(problem: Problem, ledger: Ledger) -> NDArray[np.float64]:
    """Of each ride's own route, with its break, margins and charging. It is 0 for a ride that can have none."""
    costs, ledger = np.zeros(len(problem.stops) // 2), ledger.copy()
    ledger.firms["price"] = 0
    _price_singles(problem, ledger, new_workspace(), costs)
    return costs


def _draft(stops: Sequence[int]) -> Record:
    route, rides = np.zeros(1, ROUTE)[0], [stop >> 1 for stop in stops if stop & 1 == 0]
    route["ride_count"], route["rides"][: len(rides)] = len(rides), rides
    route["order"][: len(stops)] = [2 * rides.index(stop >> 1) + (stop & 1) for stop in stops]
    return route


@hot_kernel
def _price_singles(problem: Problem, ledger: Ledger, work: Record, costs: NDArray[np.float64]) -> None:
    for ride in range(len(costs)):
        make_single(work.single, ride)
        cost = complete(problem, ledger, work, work.single, math.inf)
        costs[ride] = cost if cost < math.inf else 0


@hot_kernel
def _complete(problem: Problem, ledger: Ledger, work: Record, route: Record) -> bool:
    return complete(problem, ledger, work, route, math.inf) < math.inf


@hot_kernel
def _reorder(problem: Problem, ledger: Ledger, work: Record, route: Record, budget: float) -> bool:
    return reorder(problem, ledger, work, route, budget, int64(STEPS_FOR_A_SET)) < math.inf
