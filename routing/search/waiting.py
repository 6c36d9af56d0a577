"""Gets the last rides into a fleet that has no vehicle to spare."""

import numpy as np

from routing.search.problem import Problem, Record, Records
from routing.search.route import NO_BASE

URGENCY_STEP = 0.1
UNTIL_COOLED = 0.8  # the rest of a cooling counts rides alike, and shortens the routes


def urge_waiting_rides(problem: Problem, mix: Record, routes: Records, cooled: float) -> None:
    """A ride that stays without a vehicle costs ever more, until it takes the place of others that fit more easily.

    Where many rides wait, the fleet is simply too small, and urging would only serve fewer.
    """
    waiting = routes["rides"][routes["base"] == NO_BASE, 0]
    if cooled > UNTIL_COOLED or len(waiting) > len(mix["waiting"]):
        waiting = waiting[:0]
        problem.details["urgency"] = 0
    np.add.at(problem.details["urgency"], 2 * waiting, URGENCY_STEP)
    mix["waiting_count"], mix["waiting"][: len(waiting)] = len(waiting), waiting
