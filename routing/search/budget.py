import math
from time import monotonic

from routing.search.settings import SearchSettings

LATER_PACE = 1.5  # of the moves, over that of the first cooling


class Budget:
    """How much of a search is spent: of its seconds or of its moves."""

    def __init__(self, settings: SearchSettings, rides: int, deadline: float | None) -> None:
        self._moves, self._began = settings.moves, monotonic()
        self._seconds = math.inf if settings.moves else settings.seconds_for(rides)
        if deadline is not None:
            self._seconds = max(1e-9, min(self._seconds, deadline - self._began))

    def spent(self, moves: int) -> float:
        """From 0 to 1. With a number of moves, the clock counts only once a deadline has passed."""
        by_clock = (monotonic() - self._began) / self._seconds
        if self._moves and by_clock < 1:
            return min(1.0, moves / self._moves)
        return min(1.0, by_clock)

    def expected_moves(self, moves: int, spent: float) -> float:
        """In all, going by a first cooling that made these moves in this part of the search."""
        return self._moves or LATER_PACE * moves / max(spent, 1e-9)
