"""When the search has a finished plan. Early cycles are short, so that a search is good whenever it is stopped."""

import numpy as np

from routing.search.mix import Strategy

FIRST_COOLING = 0.03  # of the search: enough for a first plan, which shows how long the routes are
MOVES_A_RIDE_TO_RECOMBINE = 2_000
MOVES_A_RIDE_A_CYCLE = 60_000
GROWTH = 4  # of the time spent, from the end of one early cycle to the next


def plan_cycles(moves_a_ride: float, strategy: Strategy) -> tuple[list[float], list[float]]:
    """After the first cooling: the parts of the search at which further coolings end, and then the cycles."""
    if moves_a_ride < MOVES_A_RIDE_TO_RECOMBINE:
        return [1.0], []
    count = min(strategy.most_cycles, max(1, int(moves_a_ride / MOVES_A_RIDE_A_CYCLE)))
    first, *others = np.linspace(max(FIRST_COOLING, strategy.cycles_from), 1, count + 1)[1:].tolist()
    earliest = max(2 * FIRST_COOLING, 2 * MOVES_A_RIDE_TO_RECOMBINE / moves_a_ride)
    if strategy.cycles_from:
        return _leading_up_to(strategy.cycles_from, earliest), [first, *others]
    return [], [*_leading_up_to(first, earliest), *others]


def _leading_up_to(end: float, earliest: float) -> list[float]:
    ends = [end]
    while ends[0] / GROWTH >= earliest:
        ends.insert(0, ends[0] / GROWTH)
    return ends
