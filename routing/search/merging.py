"""Makes one plan of the better parts of two.

Routes of the two plans that share a ride belong together. Each such group holds the same rides in both plans, so it
can be taken from either. A plan that is worse as a whole mostly has some groups that are better.
"""

from collections.abc import Callable

import numpy as np
import scipy
from numpy.typing import NDArray

from routing.search.ledger import Ledger
from routing.search.problem import Problem, Records
from routing.search.route import NO_BASE, ROUTE, UNSERVED_COST, costs_of, rides_in

# A group may be worth taking only with another that evens the shares out again, so the penalty is brought in by steps.
PENALTY_WEIGHTS = 0.003, 0.01, 0.03, 0.1, 0.3, 1
LEAST_GAIN = 0.01

Floats = NDArray[np.float64]
Penalty = Callable[[Floats], Floats]  # for each row of the firms' paid metres


def merged(problem: Problem, ledger: Ledger, ours: Records, theirs: Records, penalty: Penalty) -> Records:
    """Never worse than `ours`, which the ledger holds."""
    routes = np.concatenate([ours, theirs], dtype=ROUTE)
    is_theirs = np.arange(len(routes)) >= len(ours)
    group_of = _groups(routes, ride_count=len(problem.stops) // 2)
    swaps = _Swaps(problem, ledger, routes, group_of, signs=np.where(is_theirs, 1, -1))
    is_taken = np.zeros(len(swaps.cost), bool)
    tries = [is_taken, swaps.improved(is_taken, penalty, 1)]
    for weight in PENALTY_WEIGHTS:
        is_taken = swaps.improved(is_taken, penalty, weight)
    best = min(*tries, is_taken, key=lambda taken: swaps.total(taken, penalty))
    return routes.compress(best[group_of] == is_theirs)


class _Swaps:
    """What taking each group from the other plan adds to the cost, the firms' paid metres and the vehicles in use."""

    def __init__(
        self, problem: Problem, ledger: Ledger, routes: Records, group_of: NDArray[np.intp], signs: NDArray[np.intp]
    ) -> None:
        costs = costs_of(problem, routes) - UNSERVED_COST * routes["ride_count"]  # in case one plan leaves a ride out
        self.cost, self._ledger = np.bincount(group_of, signs * costs), ledger
        self._paid_m = np.zeros((len(self.cost), len(ledger.firms)))
        self._vehicles = np.zeros((len(self.cost), *ledger.free_vehicles.shape), np.int32)
        signs = signs * (routes["base"] != NO_BASE)
        np.add.at(self._paid_m, (group_of, ledger.firm_of_base[routes["base"]]), signs * routes["paid_m"])
        np.add.at(self._vehicles, (group_of, routes["base"], routes["vehicle"]), signs)
        is_scarce = ledger.free_vehicles < len(routes)
        self._vehicles, self._free = self._vehicles[:, is_scarce], ledger.free_vehicles[is_scarce]

    def total(self, is_taken: NDArray[np.bool_], penalty: Penalty) -> float:
        return self.cost[is_taken].sum() + float(penalty(self._paid_with(is_taken)))

    def improved(self, is_taken: NDArray[np.bool_], penalty: Penalty, weight: float) -> NDArray[np.bool_]:
        """Takes the best group, or gives it back, for as long as that gains."""
        is_taken, groups = is_taken.copy(), np.flatnonzero((self.cost != 0) | self._paid_m.any(axis=1))
        while len(groups):
            signs, paid_m = np.where(is_taken[groups], -1, 1), self._paid_with(is_taken)
            penalties = penalty(paid_m + signs[:, None] * self._paid_m[groups]) - penalty(paid_m)
            free = self._free - self._vehicles[is_taken].sum(axis=0)
            has_vehicles = (signs[:, None] * self._vehicles[groups] <= free).all(axis=1)
            added = np.where(has_vehicles, signs * self.cost[groups] + weight * penalties, np.inf)
            if added.min() > -LEAST_GAIN:
                break
            is_taken[groups[added.argmin()]] ^= True
        return is_taken

    def _paid_with(self, is_taken: NDArray[np.bool_]) -> Floats:
        return self._ledger.firms["paid_m"] + self._paid_m[is_taken].sum(axis=0)


def _groups(routes: Records, ride_count: int) -> NDArray[np.intp]:
    """For each route, the number of its group."""
    places, rides = rides_in(routes)
    holds = scipy.sparse.csr_array((np.ones(len(rides)), (places, rides)), (len(routes), ride_count))
    return scipy.sparse.csgraph.connected_components(holds @ holds.T, directed=False)[1]
