"""Puts a new plan together from single routes, by column generation and diving.

The relaxation sees exchanges among many routes at once, which no move does, and gives each ride a dual value. The
threads look for routes that cost less than those, while it is solved again with those that they found before. Later the
surest routes are fixed, a few at a time. The last ones fit badly, so the result needs some annealing. A refit
does the same for the rides of the routes that fit worst.
"""

from collections.abc import Callable

import numpy as np

from routing.search.problem import Records
from routing.search.relaxation import Relaxation
from routing.search.route import ROUTE
from routing.search.threads import SearchThreads

DIVE_POWER = 0.6  # under 1, because a step takes less time as fewer rides are left
FIRST_EFFORT = 15  # the first answer has none to go on from, and decides which of the pool's routes stay
LATER_EFFORT = 3
REFITTED = 0.35, 0.7  # the least and the most of the routes
MISFIT_NOISE = 0.07  # in mean rides
SEARCHES_PER_RIDE, FEWEST_SEARCHES = 2, 100

Progress = Callable[[], float]  # sets the pace, from 0 to 1


class Recombination:
    def __init__(self, relaxation: Relaxation, threads: SearchThreads, routes: Records) -> None:
        """The routes are added to those that the relaxation has."""
        self._relaxation, self._threads = relaxation, threads
        self._found: Records = np.zeros(0, ROUTE)
        self._most_used = np.zeros(0, np.intp)  # the relaxation's routes in that order, and then by reduced cost
        self._solve(routes, effort=LATER_EFFORT if len(relaxation.routes) else FIRST_EFFORT)

    def dive(self, done: Progress) -> Records:
        """Routes that share no ride and hold nearly all."""
        relaxation, fixed = self._relaxation, []
        rides = relaxation.is_open.sum()
        while True:
            time_left = 1 - done()
            fixed.append(self._fix_surest(rides_to_leave=rides * time_left**DIVE_POWER))
            if time_left == 0 or not (len(relaxation.routes) and relaxation.is_open.any()):
                return np.concatenate(fixed, dtype=ROUTE)
            self.improve()

    def improve(self) -> None:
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
        """Long routes go first, since the few rides that are left at the end hardly form any."""
        relaxation, fixed = self._relaxation, []
        left = relaxation.is_open.sum()
        for column in np.argsort(-relaxation.usual_values * relaxation.columns["cost"], kind="stable"):
            if left <= rides_to_leave:
                break
            if relaxation.fix(column):
                fixed.append(column)
                left -= relaxation.routes["ride_count"][column]
        return relaxation.routes[fixed]


def well_fitting(routes: Records, relaxation: Relaxation, random: np.random.Generator) -> Records:
    """The routes that stay in a refit: mostly those that cost least against their rides' dual values."""
    misfit = relaxation.reduced_costs(routes) + MISFIT_NOISE * random.standard_normal(len(routes))
    count = int(len(routes) * (1 - random.uniform(*REFITTED)))
    return routes.take(np.argsort(misfit, kind="stable")[:count])
