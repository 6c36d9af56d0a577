"""Routes made outside the annealing: the first ones, and the best one for a given set of rides."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel
from routing.search.intrinsics import int64
from routing.search.ledger import Ledger, enter, enter_routes
from routing.search.ordering import complete, reorder
from routing.search.problem import Problem, Record, Records
from routing.search.route import NO_BASE, NO_ROUTE, ROUTE, Solution, costs_of, with_stops
from routing.search.workspace import new_workspace

STEPS_FOR_A_SET = 200_000  # far more than half-hour windows ever need; with wide ones it bounds the wait


def build_route(problem: Problem, ledger: Ledger, work: Record, rides: Sequence[int]) -> Record | None:
    """The best of all orders and bases. The rides should be in order of time, which finds a good one first."""
    routes = with_stops([2 * ride + end for ride in rides for end in (0, 1)])
    _build(problem, ledger, work, routes, keep_order=False, reorders=True, enters=False)
    return None if routes[0]["base"] == NO_BASE else routes[0]


def route_in_order(problem: Problem, ledger: Ledger, work: Record, stops: Sequence[int]) -> Record | None:
    routes = with_stops(stops)
    _build(problem, ledger, work, routes, keep_order=True, reorders=False, enters=False)
    return None if routes[0]["base"] == NO_BASE else routes[0]


def tidied(problem: Problem, ledger: Ledger, work: Record, route: Record) -> Record:
    """Waiting hides detours, so several orders may cost the same. Take the one that is kindest to the passengers."""
    routes = np.array([route], ROUTE)
    _build(problem, ledger, work, routes, keep_order=True, reorders=True, enters=False)
    return route if routes[0]["base"] == NO_BASE else routes[0]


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
    routes = _singles(problem, ledger, np.arange(len(problem.stops) // 2))
    return np.where(routes["base"] == NO_BASE, 0, costs_of(problem, routes))


def waiting_alone(problem: Problem, all_free: Ledger, rides: NDArray[np.intp]) -> Records:
    """For each of these rides, the route that it has while it waits for a vehicle."""
    routes = _singles(problem, all_free, rides)
    routes["base"] = NO_BASE
    return routes


def complete_in_turn(problem: Problem, ledger: Ledger, work: Record, routes: Records) -> None:
    """Each keeps its order, and takes a vehicle from the ledger. One that cannot be driven gets `NO_BASE`."""
    _build(problem, ledger, work, routes, keep_order=True, reorders=False, enters=True)
    routes["estimate"] = costs_of(problem, routes)


def _singles(problem: Problem, ledger: Ledger, rides: NDArray[np.intp]) -> Records:
    routes, ledger = np.repeat(with_stops([0, 1]), len(rides)), ledger.copy()
    routes["rides"][:, 0], ledger.firms["price"] = rides, 0
    _build(problem, ledger, new_workspace(), routes, keep_order=True, reorders=False, enters=False)
    return routes


@hot_kernel
def _build(
    problem: Problem, ledger: Ledger, work: Record, routes: Records, keep_order: bool, reorders: bool, enters: bool
) -> None:
    """Complete each route, in its own order or the best one or both. One that cannot be driven gets `NO_BASE`."""
    for number in range(len(routes)):
        route, budget = routes[number], math.inf
        route.base, work.best_total = NO_BASE, math.inf
        if keep_order:
            budget = complete(problem, ledger, work, route, budget)
        if reorders and (budget < math.inf or not keep_order):
            reorder(problem, ledger, work, route, budget, int64(STEPS_FOR_A_SET))
        if enters:
            enter(ledger, route, int64(1))
