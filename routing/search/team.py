"""The threads that play the batches of moves."""

from concurrent.futures import Executor

import numpy as np

from routing.search.batches import new_counters, play_batches
from routing.search.cache import new_cache
from routing.search.drafts import Scene
from routing.search.ledger import Ledger
from routing.search.neighbours import find_neighbours
from routing.search.problem import Problem, Record
from routing.search.route import Solution
from routing.search.workspace import PROPOSAL, new_workspace

RIDES_PER_ROUND = 25  # sizes the batch, so that about a tenth of its proposals meet a changed route
FEWEST_ROUNDS = 4
CACHE_SLOTS_PER_RIDE = 256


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
        self._seed = int(np.random.default_rng(seed).integers(1 << 62))
        self.batches = 0
        self._play_on()  # compiles the kernels, before any clock starts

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

    def _play_on(self) -> None:
        shared = self._ledger, self._proposals, self._counters, self.batches, self._seed
        helpers = [self._pool.submit(play_batches, scene, *shared) for scene in self._scenes[1:]]
        play_batches(self._scenes[0], *shared)
        for helper in helpers:
            helper.result()
