"""The search from start to end: cool once, then in cycles recombine the routes and cool again, or breed plans."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import numpy as np

from routing.progress import ShouldStop, never
from routing.search.breeding import Population
from routing.search.budget import Budget
from routing.search.cycles import (
    FIRST_COOLING,
    FOUNDING,
    Pass,
    members_for,
    most_first_moves,
    plan_breeding,
    plan_cycles,
    plan_passes,
)
from routing.search.ledger import Ledger
from routing.search.mix import SHORT_ROUTES, Cooling, are_long
from routing.search.pool import RoutePool
from routing.search.problem import Problem, Records
from routing.search.recombining import Progress, Recombination, well_fitting
from routing.search.relaxation import Relaxation
from routing.search.risk_prices import RiskPrices
from routing.search.route import NO_BASE, ROUTE, Solution, costs_of
from routing.search.settings import SearchSettings
from routing.search.threads import SearchThreads
from routing.search.waiting import MOST_WAITING, make_room, waiting_rides
from routing.search.working_plan import WorkingPlan

WARM_START = 0.55  # how far cooled a search from an earlier plan starts: enough to keep what is good in it
RUSH_S_PER_RIDE, LONGEST_RUSH_S = 0.0006, 5  # after a stop: for the dive under way, and again for its cooling
REFIT_REHEAT, REFIT_FAIRNESS = 0.7, 0.8  # how far cooled a refit starts. Softer bands would scramble the shares
SMALL_DAY = 200  # rides; they form so few sets that little is ever pushed out of the cache
CHECKS_PER_COOLING = 150  # of the temperature, the best plan and the clock
FEWEST_CHECKS = 30
FEWEST_ROUNDS_PER_CHECK, MOST_ROUNDS_PER_CHECK = 200, 20_000
RUSHED_ROUNDS_PER_CHECK = 1000
WATCH_EVERY_S = 0.25
MAKING_ROOM = 0.5  # of what is left of the search, at most. One long attempt does far better than many short ones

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
        self._problem, self._plan = problem, WorkingPlan(problem, ledger, solution)
        self._settings, self._deadline, self._rides = settings, deadline, len(self._plan.rides)
        self._start = WARM_START * warm if settings.cooled is None else min(settings.cooled, WARM_START)
        self._pool, self._risk_prices = RoutePool(problem, self._rides), RiskPrices(problem.limits)
        self.best: Records = self._plan.routes()
        self._best_total = self._plan.total()
        self.moves = 0
        self._finished_at = 0.0  # the part of the search at which it last had a finished plan
        self._is_stopping, self._rush_s = False, 0.0
        self._has_tried_making_room = False

    def run(self, should_stop: ShouldStop = never, watch: Watch = lambda done, operating_s: None) -> None:
        settings = self._settings
        if self._rides <= 1 or 0 in (settings.moves, settings.seconds) or should_stop():
            return
        self._should_stop, self._watch, self._watched = should_stop, watch, -math.inf
        self._cooling, count = Cooling(self._problem), settings.thread_count
        with ThreadPoolExecutor(count) as pool:
            shared = self._problem, self._plan.ledger, self._plan.solution, self._cooling.mix
            self._threads = SearchThreads(*shared, pool, count, settings.seed)
            self._new_relaxation().solve()  # compiles its kernels, before the clock starts
            self._budget = Budget(settings, self._rides, self._deadline)
            self._search()

    def _search(self) -> None:
        moves = self._cool_briefly()
        if self._cooling.choose_strategy(self.best):
            moves = self._cool_briefly()
        size = moves, self._rides, self._cooling.strategy
        members = members_for(*size)
        population = Population(self._plan, self._threads, self._cooling) if members else None
        coolings, cycles = plan_breeding(self._spent()) if members else plan_cycles(self._spent(), *size)
        only_anneals = made_room = False
        for number, end in enumerate([*coolings, *cycles]):
            if not self._goes_on():
                return
            made_room = (number > 0 and self._make_room()) or made_room
            if self._spent() >= end:
                continue
            if end in coolings or made_room or only_anneals:
                self._cool(self._start, self._progress(end))
            elif population:
                self._breed(population, members, end)
            else:
                self._cycle(*plan_passes(self._spent(), end, *size))
            made_room = False
            # In a tight fleet, recombining may lose a ride's place again.
            only_anneals = len(waiting_rides(self._plan.routes())) > len(waiting_rides(self.best))
            if only_anneals:
                self._plan.become(self.best, self._threads.batches)

    def _cool_briefly(self) -> float:
        """It ends as soon as the routes call for another strategy. Returns the whole search's moves, at this pace."""
        began, before = self._spent(), self.moves
        by_budget, most_moves = self._progress(began + FIRST_COOLING * (1 - began)), most_first_moves(self._rides)

        def done() -> float:
            if self._cooling.strategy is SHORT_ROUTES and are_long(self.best):
                return 1
            return max(by_budget(), (self.moves - before) / most_moves)

        self._cool(self._start, done)
        return self._budget.expected_moves(self.moves - before, self._spent() - began)

    def _goes_on(self) -> bool:
        """Call it whenever a plan is finished."""
        if self._is_stopping or (spent := self._spent()) == 1:
            return False
        self._finished_at, costs = spent, costs_of(self._problem, self.best).sum()
        if self._risk_prices.adjust(self.best):
            self._threads.clear_cache()
            self._best_total += costs_of(self._problem, self.best).sum() - costs
        return True

    def _cycle(self, whole: Pass, *refits: Pass) -> None:
        plan = self._plan
        if self._rides <= SMALL_DAY and not self._cooling.strategy.long_routes:
            self._threads.clear_cache()
        relaxation = self._new_relaxation()
        self._pool.add(self.best)
        recombination = self._generate(relaxation, self._pool.latest(), whole.generated)
        self._pool.add(relaxation.routes)
        at_first = relaxation.around(self.best[:0])
        self._dive(recombination, self.best[:0], whole)
        for refit in refits:
            if not self._goes_on():
                return
            routes = plan.routes()
            routes = routes.compress(routes["base"] != NO_BASE)
            staying = well_fitting(routes, at_first, self._threads.random)
            self._dive(self._generate(at_first.around(staying), routes, refit.generated), staying, refit)

    def _breed(self, population: Population, members: int, until: float) -> None:
        if not population.size:
            self._found(population, members)
        population.add(self.best)
        population.count_again()
        while (spent := self._spent()) < until and not self._is_stopping:
            population.breed(done=spent)
            self._plan.become(population.best, self._threads.batches)
            self._keep_if_best()

    def _found(self, population: Population, members: int) -> None:
        """Each of many short coolings gives a member."""
        part = FOUNDING * (1 - self._spent()) / members
        while population.size < members and (spent := self._spent()) + part < 1 and not self._is_stopping:
            self._cool(self._start, self._progress(spent + part))
            population.add(self._plan.routes())

    def _new_relaxation(self) -> Relaxation:
        return Relaxation(self._problem, self._plan.all_free(), self._plan.rides, self._plan.fairness.most_price)

    def _generate(self, relaxation: Relaxation, routes: Records, until: float) -> Recombination:
        self._cooling.set_for_variations()
        recombination = Recombination(relaxation, self._threads, routes)
        while self._spent() < until and not self._is_stopping and len(relaxation.routes):
            recombination.improve()
        self._plan.ledger.firms["price"] = relaxation.prices
        return recombination

    def _dive(self, recombination: Recombination, staying: Records, times: Pass) -> None:
        if self._is_stopping and not self._rush_s:
            return
        plan, before = self._plan, self._plan.routes()
        routes = np.concatenate([staying, recombination.dive(self._progress(times.dived))], dtype=ROUTE)
        plan.become(routes, self._threads.batches)
        if not len(staying):
            return self._cool(self._cooling.strategy.reheat, self._progress(times.cooled))
        self._cool(REFIT_REHEAT, self._progress(times.cooled), REFIT_FAIRNESS)
        plan.merge_with(before, self._threads.batches)
        self._keep_if_best()

    def _make_room(self) -> bool:
        """Whether it found a place for a ride that had no vehicle. Where many wait, the fleet is simply too small."""
        if self._has_tried_making_room or not 0 < len(waiting_rides(self.best)) <= MOST_WAITING:
            return False
        self._has_tried_making_room, until = True, self._finished_at + MAKING_ROOM * (1 - self._finished_at)
        self._cooling.set_for_making_room()
        plan, mix, progress, made_room = self._plan, self._cooling.mix, self._progress(until), False
        roomiest = plan.routes()
        while len(waiting_rides(roomiest)) and make_room(self._problem, plan.solution, self._threads, mix, progress):
            roomiest, made_room = plan.routes(), True
        plan.become(roomiest, self._threads.batches)
        self._keep_if_best()
        return made_room

    def _keep_if_best(self) -> None:
        if (total := self._plan.total()) < self._best_total:
            self.best, self._best_total = self._plan.routes(), total

    def _spent(self) -> float:
        self.moves = self._threads.moves
        spent = self._budget.spent(self.moves)
        if monotonic() - self._watched > WATCH_EVERY_S:
            self._watch(spent, int(self.best["duration_s"].sum() + self.best["risk"]["added_s"].sum()))
            self._watched = monotonic()
        if not self._is_stopping and self._should_stop():
            self._is_stopping = True
            if spent > 2 * self._finished_at:  # most of the work is in the plan under way, so that is worth finishing
                self._rush_s = min(RUSH_S_PER_RIDE * self._rides, LONGEST_RUSH_S)
        return spent

    def _progress(self, until: float) -> Progress:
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

    def _cool(self, start: float, progress: Progress, fairness_start: float = 0) -> None:
        threads, rounds_before = self._threads, self._threads.rounds
        while (done := progress()) < 1:
            cooled, batches_before = start + (1 - start) * done, threads.batches
            self._cooling.cool_to(cooled)
            self._plan.fairness.cool_to(max(cooled, fairness_start + (1 - fairness_start) * done))
            rounds = _rounds_per_check(in_all=(threads.rounds - rounds_before) / done if done else 0)
            threads.play(min(rounds, RUSHED_ROUNDS_PER_CHECK) if self._is_stopping else rounds)
            routes = self._plan.routes()
            self._pool.add(routes.compress(routes["made_in"] > batches_before))
            self._keep_if_best()
