"""When the search has a finished plan. Early cycles are short, so that a search is good whenever it is stopped."""

import math

import numpy as np

from routing.search.mix import Strategy

FIRST_COOLING = 0.2  # of the search, at most: enough for a first plan, which shows how long the routes are
FIRST_MOVES_A_RIDE, FEWEST_FIRST_MOVES = 300, 500_000
MOVES_A_RIDE_TO_RECOMBINE = 600
MOVES_A_RIDE_FOR_ONE_CYCLE = 2_000  # with four times as many there are two, each twice as long
GROWTH = 3  # of the time spent, from the end of one early cycle to the next


def most_first_moves(rides: int) -> int:
    return max(FEWEST_FIRST_MOVES, FIRST_MOVES_A_RIDE * rides)


def plan_cycles(spent: float, moves_a_ride: float, strategy: Strategy) -> tuple[list[float], list[float]]:
    """After the first cooling: the parts of the search at which further coolings end, and then the cycles."""
    if moves_a_ride < MOVES_A_RIDE_TO_RECOMBINE:
        return [1.0], []
    count = min(strategy.most_cycles, max(1, int(math.sqrt(moves_a_ride / MOVES_A_RIDE_FOR_ONE_CYCLE))))
    first, *others = np.linspace(max(spent, strategy.cycles_from), 1, count + 1)[1:].tolist()
    earliest = 2 * max(spent, MOVES_A_RIDE_TO_RECOMBINE / moves_a_ride)
    if strategy.cycles_from:
        return _leading_up_to(strategy.cycles_from, earliest), [first, *others]
    return [], [*_leading_up_to(first, earliest), *others]


def _leading_up_to(end: float, earliest: float) -> list[float]:
    ends = [end]
    while ends[0] / GROWTH >= earliest:
        ends.insert(0, ends[0] / GROWTH)
    return ends
