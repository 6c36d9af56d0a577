"""The search from start to end: cool once, then in cycles recombine the routes and cool again."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import numpy as np

from routing.progress import ShouldStop, never
from routing.search.budget import Budget
from routing.search.building import add_singles
from routing.search.cycles import FIRST_COOLING, most_first_moves, plan_cycles
from routing.search.fairness import Fairness
from routing.search.ledger import Ledger, enter_routes
from routing.search.mix import MOST_WAITING, Cooling
from routing.search.pool import RoutePool
from routing.search.problem import Problem, Records
from routing.search.recombining import Recombination
from routing.search.relaxation import Relaxation
from routing.search.risk_prices import RiskPrices
from routing.search.route import NO_ROUTE, UNSERVED_COST, Solution, costs_of, new_solution
from routing.search.settings import SearchSettings
from routing.search.threads import SearchThreads
from routing.search.waiting import make_room, waiting_rides
from routing.search.workspace import new_workspace

WARM_START = 0.55  # how far cooled a search from an earlier plan starts: enough to keep what is good in it
RUSH_S_PER_RIDE, LONGEST_RUSH_S = 0.0006, 5  # after a stop: for the recombining under way, and again for its cooling
SMALL_DAY = 200  # rides; they form so few sets that little is ever pushed out of the cache
CHECKS_PER_COOLING = 300  # of the temperature, the best plan and the clock
FEWEST_CHECKS = 30
FEWEST_ROUNDS_PER_CHECK, MOST_ROUNDS_PER_CHECK = 200, 20_000
RUSHED_ROUNDS_PER_CHECK = 1000
WATCH_EVERY_S = 0.25
MAKING_ROOM = 0.4  # of a cycle, at most

Watch = Callable[[float, int], None]  # the part that is done, and the best plan's operating seconds


def _rounds_per_check(in_all: float) -> float:
    return min(max(in_all / CHECKS_PER_COOLING, FEWEST_ROUNDS_PER_CHECK), in_all / FEWEST_CHECKS, MOST_ROUNDS_PER_CHECK)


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
        self._cooled_before = WARM_START * warm if settings.cooled is None else settings.cooled
        self._rides = np.flatnonzero(solution.route_of != NO_ROUTE)
        self._fairness, self._pool = Fairness(ledger.firms, len(self._rides)), RoutePool(problem, len(self._rides))
        self._risk_prices = RiskPrices(problem.limits)
        self.best: Records = solution.routes[solution.live]
        self._best_total = self._total(self.best)
        self.moves = 0
        self._finished_at = 0.0  # the part of the search at which it last had a finished plan
        self._is_stopping, self._rush_s = False, 0.0

    def run(self, should_stop: ShouldStop = never, watch: Watch = lambda done, operating_s: None) -> None:
        settings, rides = self._settings, len(self._rides)
        if rides <= 1 or 0 in (settings.moves, settings.seconds) or should_stop():
            return
        self._should_stop, self._watch, self._watched = should_stop, watch, -math.inf
        self._cooling, count = Cooling(self._problem), settings.thread_count
        with ThreadPoolExecutor(count) as pool:
            shared = self._problem, self._ledger, self._solution, self._cooling.mix
            self._threads = SearchThreads(*shared, pool, count, settings.seed)
            self._budget = Budget(settings, rides, self._deadline)
            self._search()

    def _search(self) -> None:
        start = min(self._cooled_before, WARM_START)
        by_budget, most_moves = self._progress(FIRST_COOLING), most_first_moves(len(self._rides))
        self._cool(start, lambda: max(by_budget(), self.moves / most_moves))
        self._cooling.choose_strategy(self.best)
        strategy, moves_a_ride = self._cooling.strategy, self._budget.expected_moves(self.moves) / len(self._rides)
        coolings, cycles = plan_cycles(self._spent(), moves_a_ride, strategy)
        only_anneals = False
        for number, end in enumerate([*coolings, *cycles]):
            if self._is_stopping or (begin := self._spent()) == 1:
                return
            self._reprice()
            self._finished_at = begin
            made_room = number > 0 and self._make_room(until=begin + MAKING_ROOM * (end - begin))
            if end in coolings or made_room or only_anneals:
                self._cool(start, self._progress(end))
            else:
                self._cycle(end)
            # In a tight fleet, recombining may lose a ride's place again.
            only_anneals = len(waiting_rides(self._routes())) > len(waiting_rides(self.best))
            if only_anneals:
                self._go_on_from(self.best)

    def _cycle(self, until: float) -> None:
        strategy, begin = self._cooling.strategy, self._spent()
        if len(self._rides) <= SMALL_DAY and not strategy.long_routes:
            self._threads.clear_cache()
        self._recombine(until=begin + strategy.recombining * (until - begin))
        self._cool(strategy.reheat, self._progress(until))

    def _make_room(self, until: float) -> bool:
        """Whether it found a place for a ride that had no vehicle. Where many wait, the fleet is simply too small."""
        if not 0 < len(waiting_rides(self.best)) <= MOST_WAITING:
            return False
        self._cooling.set_for_making_room()
        problem, mix, progress, made_room = self._problem, self._cooling.mix, self._progress(until), False
        roomiest = self._routes()
        while len(waiting_rides(roomiest)) and make_room(problem, self._solution, self._threads, mix, progress):
            roomiest, made_room = self._routes(), True
        self._go_on_from(roomiest)
        return made_room

    def _routes(self) -> Records:
        return self._solution.routes.take(self._solution.live)  # far quicker for records than indexing

    def _go_on_from(self, routes: Records) -> None:
        solution, routes = self._solution, routes.copy()
        routes["made_in"] = self._threads.batches  # or an outline of another order could pass for theirs
        enter_routes(self._ledger, self._routes(), -1)
        enter_routes(self._ledger, routes)
        solution.routes[:], solution.route_of[:] = new_solution(routes, len(solution.route_of))

    def _reprice(self) -> None:
        if self._risk_prices.adjust(self.best):
            self._threads.clear_cache()
            self._best_total = self._total(self.best)

    def _spent(self) -> float:
        self.moves = self._threads.moves
        spent = self._budget.spent(self.moves)
        if monotonic() - self._watched > WATCH_EVERY_S:
            self._watch(spent, int(self.best["duration_s"].sum() + self.best["risk"]["added_s"].sum()))
            self._watched = monotonic()
        if not self._is_stopping and self._should_stop():
            self._is_stopping = True
            if spent > 2 * self._finished_at:  # most of the work is in the plan under way, so that is worth finishing
                self._rush_s = min(RUSH_S_PER_RIDE * len(self._rides), LONGEST_RUSH_S)
        return spent

    def _progress(self, until: float) -> Callable[[], float]:
        """From 0 now to 1 at `until`. Once the search is told to stop, the rest passes within `_rush_s`."""
        began, rush = self._spent(), None

        def done() -> float:
            nonlocal rush
            spent = self._spent()
            part = (spent - began) / (until - began) if spent < until else 1.0
            if not self._is_stopping or part == 1:
                return part
            rushed_at, rushed_from = rush = rush or (monotonic(), part)
            rushed = (monotonic() - rushed_at) / self._rush_s if self._rush_s else 1.0
            return 1.0 if rushed >= 1 else max(part, rushed_from + rushed * (1 - rushed_from))

        return done

    def _cool(self, start: float, progress: Callable[[], float]) -> None:
        threads, rounds_before = self._threads, self._threads.rounds
        while (done := progress()) < 1:
            cooled, batches_before = start + (1 - start) * done, threads.batches
            self._cooling.cool_to(cooled)
            self._fairness.cool_to(cooled)
            rounds = _rounds_per_check(in_all=(threads.rounds - rounds_before) / done if done else 0)
            threads.play(min(rounds, RUSHED_ROUNDS_PER_CHECK) if self._is_stopping else rounds)
            routes = self._routes()
            self._pool.add(routes.compress(routes["made_in"] > batches_before))
            if (total := self._total(routes)) < self._best_total:
                self.best, self._best_total = routes, total

    def _recombine(self, until: float) -> None:
        problem, ledger, solution, progress = self._problem, self._ledger, self._solution, self._progress(until)
        if progress() == 1:
            return
        all_free = ledger.copy()
        enter_routes(all_free, self._routes(), -1)
        self._pool.add(self.best)
        relaxation = Relaxation(problem, all_free, self._rides, self._fairness.most_price)
        recombination = Recombination(relaxation, self._threads, progress)
        self._cooling.set_for_variations()
        ledger.firms["price"] = recombination.generate(self._pool)
        self._go_on_from(recombination.dive())
        add_singles(problem, ledger, all_free, solution, new_workspace())

    def _total(self, routes: Records) -> float:
        left_out = len(self._rides) - int(routes["ride_count"].sum())
        return costs_of(self._problem, routes).sum() + self._fairness.penalty() + UNSERVED_COST * left_out
