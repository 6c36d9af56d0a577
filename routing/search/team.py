"""The threads that play the batches of moves, and search for variations of routes."""

from collections.abc import Callable
from concurrent.futures import Executor

import numpy as np

from routing.search.batches import new_counters, play_batches
from routing.search.cache import new_cache
from routing.search.drafts import Scene
from routing.search.ledger import Ledger
from routing.search.neighbours import find_neighbours
from routing.search.problem import Problem, Record, Records
from routing.search.route import Solution
from routing.search.variations import Worths, learn, vary
from routing.search.workspace import PROPOSAL, VARIATION, new_workspace

RIDES_PER_ROUND = 25  # sizes the batch, so that about a tenth of its proposals meet a changed route
FEWEST_ROUNDS = 4
CACHE_SLOTS_PER_RIDE = 1000


def _nothing() -> None:
    pass


class Team:
    def __init__(
        self, problem: Problem, ledger: Ledger, solution: Solution, mix: Record, pool: Executor, threads: int, seed: int
    ) -> None:
        rides = len(solution.route_of)
        neighbours, cache = find_neighbours(problem, pool), new_cache(CACHE_SLOTS_PER_RIDE * rides)
        # The size of a batch follows from the day alone, never from the threads, or the plan would too.
        self._proposals = np.zeros(max(FEWEST_ROUNDS, rides // RIDES_PER_ROUND), PROPOSAL)
        self._scenes = [
            Scene(problem, neighbours, solution, cache, ledger.copy(), new_workspace(), mix)
            for _ in range(min(threads, len(self._proposals)))
        ]
        self._ledger, self._pool, self._counters = ledger, pool, new_counters()
        self._random = np.random.default_rng(seed)
        self._seed = int(self._random.integers(1 << 62))
        self.batches = 0
        # These compile the kernels, before any clock starts.
        self._play_on()
        self.vary(solution.routes[:0], np.zeros(0), ledger, _nothing)

    @property
    def moves(self) -> int:
        """Tried so far, leaving out the draws that would have changed nothing."""
        return sum(int(scene.work["moves"]) for scene in self._scenes)

    @property
    def rounds(self) -> int:
        return self.batches * len(self._proposals)

    def play(self, rounds: float) -> None:
        self.batches += max(1, int(rounds / len(self._proposals)))
        self._play_on()

    def vary(self, routes: Records, worths: Worths, ledger: Ledger, meanwhile: Callable[[], None]) -> Records:
        """What a search from each of these routes finds. One thread does `meanwhile` first, and then joins in."""
        variations = np.zeros(len(routes), VARIATION)
        variations["route"] = routes
        scenes = [scene._replace(ledger=ledger) for scene in self._scenes]
        queue = np.argsort(routes["rides"][:, 0], kind="stable")  # by time, so that a search finds its rides in cache
        seed = int(self._random.integers(1 << 62))
        self._run(vary, scenes, (variations, queue, worths, new_counters(), seed), meanwhile)
        learn(scenes[0].cache, variations)
        found = variations["route"]
        return found.compress(found["ride_count"] > 0)

    def forget(self) -> None:
        """A set's cached cost is that of the first orders tried, so it may hide a better one until it is pushed out."""
        self._scenes[0].cache.fill(0)

    def _play_on(self) -> None:
        self._run(play_batches, self._scenes, (self._ledger, self._proposals, self._counters, self.batches, self._seed))

    def _run(
        self,
        kernel: Callable[..., None],
        scenes: list[Scene],
        shared: tuple[object, ...],
        first: Callable[[], None] = _nothing,
    ) -> None:
        helpers = [self._pool.submit(kernel, scene, *shared) for scene in scenes[1:]]
        first()
        kernel(scenes[0], *shared)
        for helper in helpers:
            helper.result()
