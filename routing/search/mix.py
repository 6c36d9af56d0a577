"""Which moves the search draws, and how readily it accepts a worse plan, as it cools."""

from dataclasses import dataclass

import numpy as np

from routing.search.problem import Problem, Record, record
from routing.search.trades import KINDS

MIX = record(
    temperature="f8",
    kind_below=("f8", (len(KINDS),)),  # a draw from 0 to 1 picks the first kind whose value is above it
    ruin_chance="f8",  # a round
    most_routes_ruined="i8",
    longest_run_ruined="i8",
    # How far past its budget a join is still worked out. An exact value serves the cache better than a bound does.
    beyond_budget="f8",
)

SIMPLE_SHARE_HOT, SIMPLE_SHARE_COLD = 0.8, 0.5
SIMPLE_SPLIT = np.array([0.2, 0.8])  # of Create and Move
SWAPS_SPLIT = np.array([0.16, 0.42, 0.21, 0.21])  # of the other kinds, in their order


@dataclass(frozen=True)
class Style:
    hottest: float  # temperatures, in mean direct rides
    coldest: float
    ruin_chance: float
    most_routes_ruined: int
    longest_run_ruined: int
    beyond_budget: float


NARROW_WINDOWS = Style(0.36, 0.06, 0.2, 2, 2, beyond_budget=np.inf)
WIDE_WINDOWS = Style(0.8, 0.07, 0.5, 3, 4, beyond_budget=0)


class Cooling:
    def __init__(self, problem: Problem) -> None:
        pickups = problem.stops[0::2]
        wide = np.mean(pickups["latest"] - pickups["earliest"]) > problem.drive_s.diagonal(1)[0::2].mean()
        self._style = WIDE_WINDOWS if wide else NARROW_WINDOWS
        self._mean_ride = problem.drive_cost.diagonal(1)[0::2].mean()
        self.mix: Record = np.zeros(1, MIX)[0]
        for name in ("ruin_chance", "most_routes_ruined", "longest_run_ruined", "beyond_budget"):
            self.mix[name] = getattr(self._style, name)

    def cool_to(self, cooled: float) -> None:
        """From 0, hot, to 1."""
        hottest, coldest = self._style.hottest, self._style.coldest
        self.mix["temperature"] = self._mean_ride * hottest * (coldest / hottest) ** cooled
        simple = SIMPLE_SHARE_HOT + cooled * (SIMPLE_SHARE_COLD - SIMPLE_SHARE_HOT)
        self.mix["kind_below"] = np.cumsum([*simple * SIMPLE_SPLIT, *(1 - simple) * SWAPS_SPLIT])
