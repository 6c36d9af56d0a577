"""Gets the last rides into a fleet that has no vehicle to spare."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from routing.search.mix import set_focus
from routing.search.problem import Problem, Record, Records
from routing.search.route import NO_BASE, Solution
from routing.search.threads import SearchThreads

MOST_WAITING, WAITING_FOCUS = 8, 0.3
URGENCY_STEP, ROUNDS_A_STEP = 0.03, 500


def waiting_rides(routes: Records) -> NDArray[np.int32]:
    """Those that have no vehicle."""
    return routes["rides"][routes["base"] == NO_BASE, 0]


def make_room(
    problem: Problem, solution: Solution, threads: SearchThreads, mix: Record, progress: Callable[[], float]
) -> bool:
    """Play around the waiting rides until fewer wait, and say whether that came about in time.

    A ride costs more for as long as it waits, until it takes the place of others that fit in more easily.
    """
    waiting = waiting_rides(solution.routes.take(solution.live))
    at_first = len(waiting)
    while len(waiting) >= at_first and progress() < 1:
        waiting = waiting[:MOST_WAITING]
        set_focus(mix, waiting, WAITING_FOCUS)
        problem.details["urgency"][2 * waiting] += URGENCY_STEP
        threads.play(ROUNDS_A_STEP)
        waiting = waiting_rides(solution.routes.take(solution.live))
    mix["focus_count"] = problem.details["urgency"] = 0
    return len(waiting) < at_first
