"""The search from start to end: cool slowly, then a few times recombine, reheat and cool again."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import numpy as np

from routing.progress import ShouldStop, never
from routing.search.budget import Budget
from routing.search.building import add_singles
from routing.search.fairness import Fairness
from routing.search.ledger import Ledger, enter_routes
from routing.search.mix import Cooling
from routing.search.problem import Problem, Records
from routing.search.recombining import RoutePool
from routing.search.route import NO_ROUTE, UNSERVED_COST, Solution, costs_of, new_solution
from routing.search.settings import SearchSettings
from routing.search.team import Team
from routing.search.workspace import new_workspace

# How far cooled each cooling starts, from 0 to 1.
REHEAT = 0.3  # hot enough to find other routes for the pool
WARM_START = 0.55  # cool enough to keep what is good in a plan

FIRST_COOLING = 3  # times as long as each later one
MOVES_A_RIDE_TO_RECOMBINE = 20_000
MOST_RECOMBINATIONS = 24
LOOKS_A_COOLING = 375  # at the temperature, the best plan and the clock
FEWEST_LOOKS, FEWEST_ROUNDS_A_LOOK, MOST_ROUNDS_A_LOOK = 30, 200, 20_000
WATCH_EVERY_S = 0.25

Watch = Callable[[float, int], None]  # the part that is done, and the best plan's operating seconds


def _recombinations(moves: float, rides: int) -> int:
    """Each costs more on a large day, where it also has less to gain than a slower cooling has."""
    if moves < MOVES_A_RIDE_TO_RECOMBINE * rides:
        return 0
    return min(MOST_RECOMBINATIONS, max(1, int(math.sqrt(moves) / (2 * rides)) - 1))


class Annealer:
    """Changes `solution` and `ledger` as it runs. The result is `best`."""

    def __init__(
        self,
        problem: Problem,
        ledger: Ledger,
        solution: Solution,
        settings: SearchSettings,
        deadline: float | None = None,
        *,
        warm: bool = False,
    ) -> None:
        self._problem, self._ledger, self._solution = problem, ledger, solution
        self._settings, self._deadline = settings, deadline
        self._had = WARM_START * warm if settings.cooled is None else settings.cooled
        self._rides = np.flatnonzero(solution.route_of != NO_ROUTE)
        self._fairness, self._pool = Fairness(ledger.firms, len(self._rides)), RoutePool(problem, self._rides)
        self.best: Records = solution.routes[solution.live]
        self._best_total = self._total(self.best)
        self.moves = 0

    def run(self, should_stop: ShouldStop = never, watch: Watch = lambda done, operating_s: None) -> None:
        settings, rides = self._settings, len(self._rides)
        if rides <= 1 or 0 in (settings.moves, settings.seconds) or should_stop():
            return
        self._should_stop, self._watch, self._watched = should_stop, watch, -math.inf
        self._cooling, count = Cooling(self._problem), settings.thread_count
        with ThreadPoolExecutor(count) as threads:
            state = self._problem, self._ledger, self._solution
            self._team = Team(*state, self._cooling.mix, threads, count, settings.seed)
            self._budget = Budget(settings, rides, self._deadline)
            repeats = _recombinations(self._budget.expected_moves, rides)
            ends = [(FIRST_COOLING + number) / (FIRST_COOLING + repeats) for number in range(repeats + 1)]
            self._looks = LOOKS_A_COOLING * (FIRST_COOLING + repeats)
            self._cool(min(self._had, WARM_START), until=ends[0])
            for end in ends[1:]:
                if self._spent() < end:
                    self._recombine(latest=(self._spent() + 2 * end) / 3)
                    self._cool(REHEAT if end < 1 else WARM_START, until=end)

    def _spent(self) -> float:
        return 1.0 if self._should_stop() else self._budget.spent(self.moves)

    def _rounds_a_look(self, spent: float) -> float:
        """By the pace so far, since a round costs ten times as much with wide windows as with narrow ones."""
        in_all = self._team.rounds / spent if spent else 0
        return min(max(in_all / self._looks, FEWEST_ROUNDS_A_LOOK), in_all / FEWEST_LOOKS, MOST_ROUNDS_A_LOOK)

    def _cool(self, start: float, until: float) -> None:
        began = self._spent()
        while (spent := self._spent()) < until:
            cooled = start + (1 - start) * (spent - began) / (until - began)
            self._cooling.cool_to(cooled)
            self._fairness.cool_to(cooled)
            batches_before = self._team.batches
            self._team.play(self._rounds_a_look(spent))
            self.moves = self._team.moves
            routes = self._solution.routes[self._solution.live]
            self._pool.add(routes[routes["made_in"] > batches_before])
            if (total := self._total(routes)) < self._best_total:
                self.best, self._best_total = routes, total
            if monotonic() - self._watched > WATCH_EVERY_S:
                self._watch(spent, int(self.best["duration_s"].sum()))
                self._watched = monotonic()

    def _recombine(self, latest: float) -> None:
        """Go on from a plan made of the pool's routes, or from the best one if that takes too long."""
        problem, ledger, solution = self._problem, self._ledger, self._solution
        enter_routes(ledger, solution.routes[solution.live], -1)
        all_free = ledger.copy()
        self._pool.add(self.best)
        routes = self._pool.recombine(ledger, give_up=lambda: self._spent() > latest)
        routes = self.best if routes is None else routes
        enter_routes(ledger, routes)
        solution.routes[:], solution.route_of[:] = new_solution(routes, len(solution.route_of))
        add_singles(problem, ledger, all_free, solution, new_workspace())

    def _total(self, routes: Records) -> float:
        left_out = len(self._rides) - int(routes["ride_count"].sum())
        return costs_of(self._problem, routes).sum() + self._fairness.penalty() + UNSERVED_COST * left_out
