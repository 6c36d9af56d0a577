"""The annealing loop."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import numpy as np

from routing.progress import ShouldStop, never
from routing.search import fairness
from routing.search.groups import deal, gather, group_count
from routing.search.ledger import Ledger
from routing.search.moves import make_moves
from routing.search.neighbours import find_neighbours
from routing.search.problem import Problem, Records
from routing.search.route import NO_BASE, NO_ROUTE, UNSERVED_COST, Solution
from routing.search.settings import SearchSettings
from routing.search.tuning import K
from routing.search.workspace import new_workspace

WARM_START = 0.5
WATCH_EVERY_S = 0.25


class Annealer:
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
        self.problem, self.ledger, self.solution, self.settings, self.deadline = (
            problem,
            ledger,
            solution,
            settings,
            deadline,
        )
        self.best: Records = solution.routes[solution.live]
        self.moves = 0
        self.cooled = settings.cooled if settings.cooled is not None else WARM_START * warm

    def _total(self, rides: int) -> float:
        routes, live, limits = self.solution.routes, self.solution.live, self.problem.limits
        costs = limits["time_weight"] * routes["duration_s"][live] + limits["drive_weight"] * routes["drive_cost"][live]
        total = np.where(routes["base"][live] == NO_BASE, UNSERVED_COST, costs).sum()
        if fairness.counts(self.ledger):
            firms = self.ledger.firms.copy()
            fairness.tighten(firms, 1.0, rides)
            total += fairness.total_penalty(firms)
        return total

    def run(self, should_stop: ShouldStop = never, watch: Callable[[float, int], None] | None = None) -> None:
        problem, ledger, solution, settings = self.problem, self.ledger, self.solution, self.settings
        rides = int(np.sum(solution.route_of != NO_ROUTE))
        if rides == 0 or 0 in (settings.moves, settings.seconds) or should_stop():
            return
        random = np.random.default_rng(settings.seed)
        count, fair = int(K["P"]) or group_count(rides), fairness.counts(ledger)
        self.works = works = [new_workspace(int(random.integers(1 << 62))) for _ in range(count)]
        knobs = np.array(list(K.values())[:20], float)
        knobs[:6] = np.cumsum(knobs[:6]) / knobs[:6].sum()
        knobs[5] = 2
        scale = float(problem.drive_cost.diagonal(1)[0::2].mean())
        best_total = self._total(rides)
        with ThreadPoolExecutor(settings.thread_count) as pool:
            neighbours = find_neighbours(problem, pool, int(K["KP"]), int(K["KL"]))
            group, part = deal(solution, ledger, 1, False, random)[0]
            make_moves(problem, neighbours, part, solution, group, works[0], 0, 1.0, knobs)
            clock = K.get("clock", monotonic)
            began = watched = clock()
            seconds = settings.seconds_for(rides)
            if self.deadline is not None:
                seconds = max(1e-9, min(seconds, self.deadline - began))
            while not should_stop():
                done = self.moves / settings.moves if settings.moves else (clock() - began) / seconds
                if done >= 1:
                    break
                cooled = self.cooled + done * (1 - self.cooled)
                temperature = scale * K["T0"] * (K["T1"] / K["T0"]) ** cooled
                if fair:
                    fairness.tighten(ledger.firms, cooled, rides)
                dealt = deal(solution, ledger, count, fair, random)
                rounds = max(100, int(K["epoch"] * rides / count))
                tasks = [
                    pool.submit(
                        make_moves, problem, neighbours, part, solution, group, work, rounds, temperature, knobs
                    )
                    for (group, part), work in zip(dealt, works, strict=True)
                    if len(group.rides)
                ]
                for task in tasks:
                    task.result()
                gather(ledger, [part for _, part in dealt])
                self.moves = sum(int(work["moves"]) for work in works)
                if (total := self._total(rides)) < best_total:
                    best_total, self.best = total, solution.routes[solution.live]
                if watch and clock() - watched > WATCH_EVERY_S:
                    watched = clock()
                    watch(done, int(solution.routes["duration_s"][solution.live].sum()))
