import numpy as np
from numpy.typing import NDArray

from routing.search.problem import Problem, Records
from routing.search.route import NO_BASE, ROUTE, costs_of

ROUTES_PER_RIDE = 8


class RoutePool:
    """The routes that the search has passed through."""

    def __init__(self, problem: Problem, rides: int) -> None:
        self._problem, self._most = problem, ROUTES_PER_RIDE * rides
        self._parts, self._size = [np.zeros(0, ROUTE)], 0

    def add(self, routes: Records) -> None:
        self._parts.append(routes.compress(routes["base"] != NO_BASE))
        self._size += len(routes)
        if self._size > 2 * self._most:
            self.latest()

    def latest(self) -> Records:
        """As many as the pool holds. The older ones are forgotten."""
        routes = np.concatenate(self._parts[::-1], dtype=ROUTE)
        self._parts = [routes.take(cheapest_of_each(routes, costs_of(self._problem, routes))[: self._most])]
        self._size = len(self._parts[0])
        return self._parts[0]


def cheapest_of_each(routes: Records, costs: NDArray[np.floating]) -> NDArray[np.intp]:
    """The places, rising, of the first cheapest route for each set of rides, base and vehicle."""
    names = routes["key"] ^ (routes["base"].astype(np.uint64) << 8 | routes["vehicle"].astype(np.uint64))
    by_cost = np.argsort(costs, kind="stable")
    return np.sort(by_cost[np.unique(names[by_cost], return_index=True)[1]])
