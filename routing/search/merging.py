"""Makes one plan of the better parts of two.

Routes of the two plans that share a ride belong together. Each such group holds the same rides in both plans, so it
can be taken from either. A plan that is worse as a whole mostly has some groups that are better.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from routing.search.ledger import Ledger, enter_routes
from routing.search.problem import Problem, Records
from routing.search.route import ROUTE, UNSERVED_COST, costs_of, rides_in


def merged(
    problem: Problem, ledger: Ledger, ours: Records, theirs: Records, penalty: Callable[[Records], float]
) -> Records:
    """Never worse than `ours`, which the ledger holds. `penalty` takes a ledger's firms."""
    routes = np.concatenate([ours, theirs], dtype=ROUTE)
    is_theirs = np.arange(len(routes)) >= len(ours)
    group_of = _groups(routes, ride_count=len(problem.stops) // 2)
    costs = costs_of(problem, routes) - UNSERVED_COST * routes["ride_count"]  # in case one plan leaves a ride out
    added = np.bincount(group_of, np.where(is_theirs, costs, -costs))
    is_taken, penalty_now = np.zeros(len(added), bool), penalty(ledger.firms)
    worth_trying = np.flatnonzero((added != 0) & (added < penalty_now))
    for group in worth_trying[np.argsort(added[worth_trying], kind="stable")]:
        trial, members = ledger.copy(), group_of == group
        enter_routes(trial, routes.compress(members & ~is_theirs), -1)
        enter_routes(trial, routes.compress(members & is_theirs))
        if trial.free_vehicles.min() >= 0 and added[group] + (penalty_then := penalty(trial.firms)) < penalty_now:
            is_taken[group], ledger, penalty_now = True, trial, penalty_then
    return routes.compress(is_taken[group_of] == is_theirs)


def _groups(routes: Records, ride_count: int) -> NDArray[np.intp]:
    """For each route, the lowest place of one that is tied to it by a chain of shared rides."""
    places, rides = rides_in(routes)
    group_of = np.arange(len(routes))
    while True:
        lowest_of_ride, lowest = np.full(ride_count, len(routes)), group_of.copy()
        np.minimum.at(lowest_of_ride, rides, group_of[places])
        np.minimum.at(lowest, places, lowest_of_ride[rides])
        if (lowest == group_of).all():
            return group_of
        group_of = lowest[lowest]
