"""Which moves the search draws, and how readily it accepts a worse plan, as it cools."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from routing.search.problem import Problem, Record, Records, record
from routing.search.route import NO_BASE
from routing.search.trades import KINDS

MOST_IN_FOCUS = 64

MIX = record(
    temperature="f8",
    kind_below=("f8", (len(KINDS),)),  # a draw from 0 to 1 picks the first kind whose value is above it
    long_routes="?",  # then every round is a ruin, as few trades fit and a set of rides has too many orders to cache
    most_routes_ruined="i8",
    longest_run_ruined="i8",
    cross_chance="f8",  # that two ruined routes exchange their tails
    # How far past its budget a join is still worked out. An exact value serves the cache better than a bound does.
    beyond_budget="f8",
    variation_steps="i8",
    focus_chance="f8",  # that a round is played around one of these rides
    focus_count="i8",
    focus=("i4", (MOST_IN_FOCUS,)),
)

SIMPLE_SHARE_HOT, SIMPLE_SHARE_COLD = 0.8, 0.5
SIMPLE_SPLIT = np.array([0.2, 0.8])  # of Create and Move
SWAPS_SPLIT = np.array([0.16, 0.42, 0.21, 0.21])  # of the other kinds, in their order
RIDES_IN_A_LONG_ROUTE = 7.5
MAKING_ROOM = 3  # a temperature at which the hours hardly count
RUINED_FOR_ROOM = 3  # routes, and rides of each
RUIN_SIZES = "most_routes_ruined", "longest_run_ruined"
MENDING_FOCUS = 0.7
QUENCH = 0.05  # the last part of a cooling, in which the temperature falls to zero


@dataclass(frozen=True)
class Strategy:
    """The settings of the search that depend on how long the routes are."""

    hottest: float  # temperatures, in mean direct rides
    coldest: float
    variations: float  # while it searches for variations of routes
    variation_steps: int
    long_routes: bool
    most_routes_ruined: int
    longest_run_ruined: int
    cross_chance: float
    beyond_budget: float
    cycles_from: float  # the part of the search before the cycles of recombining and cooling
    moves_a_ride_for_one_cycle: int
    refitting: float  # of a cycle
    generating: float  # of the rest, which ends with a cooling
    diving: float
    reheat: float  # how far cooled a cycle's cooling starts
    most_cycles: int


SHORT_ROUTES = Strategy(
    hottest=0.36,
    coldest=0.06,
    variations=0.15,
    variation_steps=9,
    long_routes=False,
    most_routes_ruined=2,
    longest_run_ruined=2,
    cross_chance=0,
    beyond_budget=np.inf,
    cycles_from=0,
    moves_a_ride_for_one_cycle=30_000,
    refitting=0.4,
    generating=0.64,
    diving=0.24,
    reheat=0.65,
    most_cycles=24,
)
LONG_ROUTES = Strategy(
    hottest=0.4,
    coldest=0.11,
    variations=0.1,
    variation_steps=12,
    long_routes=True,
    most_routes_ruined=3,
    longest_run_ruined=3,
    cross_chance=0.5,
    beyond_budget=0,
    cycles_from=0.5,
    moves_a_ride_for_one_cycle=2_000,
    refitting=0,
    generating=0.08,
    diving=0.2,
    reheat=0.3,
    most_cycles=12,
)


def are_long(routes: Records) -> bool:
    rides = routes["ride_count"][routes["base"] != NO_BASE]
    return rides.sum() > RIDES_IN_A_LONG_ROUTE * len(rides)


def set_focus(mix: Record, rides: NDArray[np.integer], chance: float) -> None:
    rides = rides[:MOST_IN_FOCUS]
    mix["focus_chance"], mix["focus_count"], mix["focus"][: len(rides)] = chance, len(rides), rides


class Cooling:
    """Keeps `mix`, which the kernels read, in step with the strategy and the temperature."""

    def __init__(self, problem: Problem) -> None:
        self._mean_ride = problem.drive_cost.diagonal(1)[0::2].mean()
        self.mix: Record = np.zeros(1, MIX)[0]
        self._use(SHORT_ROUTES)

    def choose_strategy(self, routes: Records) -> bool:
        """Returns whether it is that for long routes."""
        self._use(LONG_ROUTES if are_long(routes) else SHORT_ROUTES)
        return self.strategy.long_routes

    def _use(self, strategy: Strategy) -> None:
        self.strategy = strategy
        for name in ("long_routes", "cross_chance", "beyond_budget"):
            self.mix[name] = getattr(strategy, name)

    def cool_to(self, cooled: float) -> None:
        """From 0, hot, to 1."""
        hottest, coldest, quench = self.strategy.hottest, self.strategy.coldest, min(1, (1 - cooled) / QUENCH)
        self.mix["temperature"] = self._mean_ride * hottest * (coldest / hottest) ** cooled * quench
        for name in RUIN_SIZES:
            self.mix[name] = getattr(self.strategy, name)
        simple = SIMPLE_SHARE_HOT + cooled * (SIMPLE_SHARE_COLD - SIMPLE_SHARE_HOT)
        self.mix["kind_below"] = np.cumsum([*simple * SIMPLE_SPLIT, *(1 - simple) * SWAPS_SPLIT])

    def set_for_making_room(self) -> None:
        self.cool_to(0)
        self.mix["temperature"] = self._mean_ride * MAKING_ROOM
        for name in RUIN_SIZES:
            self.mix[name] = max(RUINED_FOR_ROOM, self.mix[name])

    def for_mending(self, temperature: float, rides: NDArray[np.integer]) -> Record:
        """A mix of its own, mostly around these rides."""
        mix = self.mix.copy()
        mix["temperature"] = self._mean_ride * temperature
        set_focus(mix, rides, MENDING_FOCUS)
        return mix

    def for_placing(self, waiting: NDArray[np.integer]) -> Record:
        """A move that places a ride is accepted whatever else it spoils, so these take out nothing else."""
        mix = self.for_mending(0, waiting)
        mix["most_routes_ruined"] = mix["longest_run_ruined"] = mix["focus_chance"] = 1
        return mix

    def set_for_variations(self) -> None:
        self.mix["temperature"] = self._mean_ride * self.strategy.variations
        self.mix["variation_steps"] = self.strategy.variation_steps
