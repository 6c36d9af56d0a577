from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from routing.search.batches import new_counters, play_batches
from routing.search.cache import new_cache
from routing.search.drafts import ThreadState
from routing.search.ledger import Ledger
from routing.search.neighbours import find_neighbours
from routing.search.problem import Problem, Record, Records
from routing.search.route import Solution
from routing.search.variations import Duals, vary
from routing.search.workspace import PROPOSAL, new_workspace

RIDES_PER_ROUND = 25  # sizes the batch, so that about a tenth of its proposals meet a changed route
FEWEST_ROUNDS = 4
CACHE_SLOTS_PER_RIDE = 1000

Result = TypeVar("Result")
Task = Callable[[], None]


class SearchThreads:
    """Plays the batches of moves, and searches for variations of routes, on every thread."""

    def __init__(
        self, problem: Problem, ledger: Ledger, solution: Solution, mix: Record, pool: Executor, threads: int, seed: int
    ) -> None:
        rides = len(solution.route_of)
        neighbours, cache = find_neighbours(problem, pool), new_cache(CACHE_SLOTS_PER_RIDE * rides)
        # The size of a batch follows from the day alone, never from the threads, or the plan would too.
        self._proposals = np.zeros(max(FEWEST_ROUNDS, rides // RIDES_PER_ROUND), PROPOSAL)
        self._states = [
            ThreadState(problem, neighbours, solution, cache, ledger.copy(), new_workspace(), mix)
            for _ in range(min(threads, len(self._proposals)))
        ]
        self._ledger, self._pool, self._counters = ledger, pool, new_counters()
        self.random = np.random.default_rng(seed)
        self._seed = int(self.random.integers(1 << 62))
        self.batches = 0
        # These compile the kernels, before any clock starts.
        self._play_on()
        self.vary(solution.routes[:0], np.zeros(0), ledger, meanwhile=lambda: None)

    @property
    def moves(self) -> int:
        """Tried so far, leaving out the draws that would have changed nothing."""
        return sum(int(state.work["moves"]) for state in self._states)

    @property
    def rounds(self) -> int:
        return self.batches * len(self._proposals)

    def play(self, rounds: float) -> None:
        self.batches += max(1, int(rounds / len(self._proposals)))
        self._play_on()

    def vary(self, routes: Records, duals: Duals, ledger: Ledger, meanwhile: Task) -> Records:
        """What a search from each of these routes finds. One thread does `meanwhile` first, and then joins in."""
        by_time = np.argsort(routes["rides"][:, 0], kind="stable")  # so that a search finds its rides in cache
        routes = routes.take(by_time)
        states = [state._replace(ledger=ledger) for state in self._states]
        seed = int(self.random.integers(1 << 62))
        self._run(vary, states, routes, duals, new_counters(), seed, first=meanwhile)
        return routes.compress(routes["ride_count"] > 0)

    def each(self, job: Callable[[ThreadState, np.random.Generator], Result], count: int) -> list[Result]:
        """Does the job so many times, each on any one thread and with random numbers of its own."""
        turns, results = enumerate(self.random.spawn(count)), {}

        def take_turns(state: ThreadState) -> None:
            for number, random in turns:
                _forget_outlines(state)
                results[number] = job(state, random)
            _forget_outlines(state)

        self._run(take_turns, self._states)
        return [results[number] for number in range(count)]

    def clear_cache(self) -> None:
        """A set's cached cost is that of the first orders tried, so it may hide a better one until it is pushed out."""
        self._states[0].cache.fill(0)

    def _play_on(self) -> None:
        self._run(play_batches, self._states, self._ledger, self._proposals, self._counters, self.batches, self._seed)

    def _run(
        self, kernel: Callable[..., None], states: list[ThreadState], *shared: object, first: Task = lambda: None
    ) -> None:
        helpers = [self._pool.submit(kernel, state, *shared) for state in states[1:]]
        first()
        kernel(states[0], *shared)
        for helper in helpers:
            helper.result()


class SoleThread:
    """Plays rounds on a plan that no other thread sees."""

    def __init__(self, state: ThreadState, solution: Solution, ledger: Ledger, random: np.random.Generator) -> None:
        self._state, self._ledger, self._seed = state._replace(solution=solution), ledger, int(random.integers(1 << 62))
        self._proposals, self._counters, self._rounds = np.zeros(1, PROPOSAL), new_counters(), 0

    def play(self, rounds: int, mix: Record) -> None:
        self._rounds += rounds
        state = self._state._replace(mix=mix)
        play_batches(state, self._ledger, self._proposals, self._counters, self._rounds, self._seed)


def _forget_outlines(state: ThreadState) -> None:
    """They are known by the batch that made their route, and another plan has its own batches."""
    state.work["outlines"]["key"] = 0
