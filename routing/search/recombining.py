"""Puts a new plan together from single routes, by column generation and diving.

The relaxation sees exchanges among many routes at once, which no move does, and gives each ride a dual value. The
threads look for routes that cost less than those, while it is solved again with those that they found before. Later the
surest routes are fixed, a few at a time. The last ones fit badly, so the result needs some annealing.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from routing.search.pool import RoutePool
from routing.search.problem import Records
from routing.search.relaxation import Relaxation
from routing.search.route import ROUTE
from routing.search.threads import SearchThreads

DIVE_FROM = 0.42  # of the time
DIVE_POWER = 0.55  # under 1, because a step takes less time as fewer rides are left
FIRST_EFFORT = 15  # the first answer has none to go on from, and decides which of the pool's routes stay
SEARCHES_PER_RIDE, FEWEST_SEARCHES = 1.3, 100


class Recombination:
    def __init__(self, relaxation: Relaxation, threads: SearchThreads, done: Callable[[], float]) -> None:
        """`done` sets the pace, from 0 to 1."""
        self._relaxation, self._threads, self._done = relaxation, threads, done
        self._found: Records = np.zeros(0, ROUTE)
        self._most_used = np.zeros(0, np.intp)  # the relaxation's routes in that order, and then by reduced cost

    def generate(self, pool: RoutePool) -> NDArray[np.float64]:
        """Add better routes to the pool. Returns the firms' prices at which the relaxation keeps to the shares."""
        relaxation = self._relaxation
        self._solve(pool.latest(), FIRST_EFFORT)
        while self._done() < DIVE_FROM and len(relaxation.routes):
            self._improve()
        pool.add(relaxation.routes)
        return relaxation.prices

    def dive(self) -> Records:
        """Routes that share no ride and hold nearly all."""
        relaxation, fixed = self._relaxation, []
        rides = relaxation.is_open.sum()
        while True:
            time_left = max(0, 1 - self._done()) / (1 - DIVE_FROM)
            fixed.append(self._fix_surest(rides_to_leave=rides * time_left**DIVE_POWER))
            if time_left == 0 or not (len(relaxation.routes) and relaxation.is_open.any()):
                return np.concatenate(fixed, dtype=ROUTE)
            self._improve()

    def _improve(self) -> None:
        """The searches start from the routes that are most used, and from those that were found last."""
        relaxation, ledger = self._relaxation, self._relaxation.ledger.copy()
        ledger.firms["price"] = relaxation.prices
        half = max(FEWEST_SEARCHES, int(SEARCHES_PER_RIDE * relaxation.is_open.sum())) // 2
        best = relaxation.routes.take(np.resize(self._most_used, half))
        starts = np.concatenate([best, self._found[:half]], dtype=ROUTE)
        starts = starts.compress(relaxation.can_choose(starts))
        self._found = self._threads.vary(starts, relaxation.duals, ledger, meanwhile=lambda: self._solve(self._found))

    def _solve(self, new_routes: Records, effort: int = 1) -> None:
        relaxation = self._relaxation
        relaxation.add(new_routes)
        relaxation.solve(effort)
        self._most_used = np.argsort(relaxation.columns["reduced"] - relaxation.columns["value"], kind="stable")

    def _fix_surest(self, rides_to_leave: float) -> Records:
        relaxation, fixed = self._relaxation, []
        left = relaxation.is_open.sum()
        for column in np.argsort(-relaxation.usual_values, kind="stable"):
            if left <= rides_to_leave:
                break
            if relaxation.fix(column):
                fixed.append(column)
                left -= relaxation.routes["ride_count"][column]
        return relaxation.routes[fixed]
