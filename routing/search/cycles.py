"""When the search has a finished plan. Early cycles are short, so that a search is good whenever it is stopped.

Times are parts of the search, from 0 to 1.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing.search.mix import Strategy

FIRST_COOLING = 0.2  # at most: enough for a first plan, which shows how long the routes are
FIRST_MOVES_A_RIDE, FEWEST_FIRST_MOVES = 300, 500_000
MOVES_A_RIDE_TO_RECOMBINE = 600
GROWTH = 4  # of the time spent, from the end of one early cycle to the next
MOVES_A_RIDE_TO_REFIT = 10_000  # in a cycle. A shorter one gains more by generating routes for longer
REFIT_MOVES_A_RIDE, FEWEST_REFIT_MOVES = 600, 100_000
REFIT_GENERATING, REFIT_DIVING = 0.2, 0.4  # of a refit
FEWEST_MEMBERS, MOST_MEMBERS, MEMBERS_FACTOR = 16, 48, 0.32
BREEDING_FROM, BREEDING_CYCLES = 0.08, 4
FOUNDING = 0.08  # of the time for breeding


class Pass(NamedTuple):
    """The times at which its three steps end."""

    generated: float
    dived: float
    cooled: float

    @classmethod
    def between(cls, begin: float, end: float, generating: float, diving: float) -> "Pass":
        return cls(begin + generating * (end - begin), begin + (generating + diving) * (end - begin), end)


def most_first_moves(rides: int) -> int:
    return max(FEWEST_FIRST_MOVES, FIRST_MOVES_A_RIDE * rides)


def plan_cycles(spent: float, moves: float, rides: int, strategy: Strategy) -> tuple[list[float], list[float]]:
    """After the first cooling: the times at which further coolings end, and then the cycles. `moves` is in all."""
    if moves < MOVES_A_RIDE_TO_RECOMBINE * rides:
        return [1.0], []
    # With four times the moves there are twice as many, each twice as long.
    count = min(strategy.most_cycles, max(1, int(math.sqrt(moves / rides / strategy.moves_a_ride_for_one_cycle))))
    first, *others = np.linspace(max(spent, strategy.cycles_from), 1, count + 1)[1:].tolist()
    earliest = 2 * max(spent, MOVES_A_RIDE_TO_RECOMBINE * rides / moves)
    if strategy.cycles_from:
        return _leading_up_to(strategy.cycles_from, earliest), [first, *others]
    return [], [*_leading_up_to(first, earliest), *others]


def members_for(moves: float, rides: int, strategy: Strategy) -> int:
    """The size of the population, or 0 where annealing does better: on a large day, or in a short search."""
    members = min(MOST_MEMBERS, int(MEMBERS_FACTOR * math.sqrt(moves) / rides))
    return members if strategy.long_routes and members >= FEWEST_MEMBERS else 0


def plan_breeding(spent: float) -> tuple[list[float], list[float]]:
    """As `plan_cycles`. A population takes long to get good, so coolings come first, for a search that is stopped."""
    coolings = _leading_up_to(BREEDING_FROM, 2 * spent) if 2 * spent < BREEDING_FROM else []
    return coolings, np.linspace(max(spent, BREEDING_FROM), 1, BREEDING_CYCLES + 1)[1:].tolist()


def plan_passes(begin: float, end: float, moves: float, rides: int, strategy: Strategy) -> list[Pass]:
    """Of one cycle: a pass over the whole day, and then the refits."""
    refitting = strategy.refitting * (end - begin) if moves * (end - begin) >= MOVES_A_RIDE_TO_REFIT * rides else 0
    refits = int(refitting * moves / max(FEWEST_REFIT_MOVES, REFIT_MOVES_A_RIDE * rides))
    ends = np.linspace(end - refitting if refits else end, end, refits + 1).tolist()
    whole = Pass.between(begin, ends[0], strategy.generating, strategy.diving)
    return [whole, *(Pass.between(start, stop, REFIT_GENERATING, REFIT_DIVING) for start, stop in pairwise(ends))]


def _leading_up_to(end: float, earliest: float) -> list[float]:
    ends = [end]
    while ends[0] / GROWTH >= earliest:
        ends.insert(0, ends[0] / GROWTH)
    return ends
