"""The clock times of a route whose stops, breaks and legs are chosen.

It is the shortest schedule; among those, the one that waits least with a passenger aboard; among those, the one
nearest to the booked times. All constraints are differences of two times, so the linear programme's answer is in
whole seconds.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from routing.day.windows import most_after_pickup_s, window_of
from routing.model.booking import Booking
from routing.model.plan import Ride, Stop, StopKind
from routing.model.rules import Rules

# Costs per second. Each outweighs all that the next can gain on the longest route.
DURATION, LOADED_WAIT, OFF_PREFERRED, LATE_BREAK = 1e6, 1e4, 1e2, 1.0
FREE = highspy.kHighsInf


class Visit(NamedTuple):
    """A stop that has no time yet."""

    kind: StopKind
    drive_s: int = 0
    drive_m: int = 0
    booking: str = ""


class Programme:
    """A linear programme whose constraints each bound the difference of two variables."""

    def __init__(self, size: int) -> None:
        self.cost, self.lower, self.upper = [0.0] * size, [-FREE] * size, [FREE] * size
        self._pairs: list[int] = []
        self._most: list[float] = []

    def at_most(self, one: int, less: int, most: float) -> None:
        self._pairs += [one, less]
        self._most.append(most)

    def charge(self, one: int, less: int, cost: float) -> None:
        self.cost[one] += cost
        self.cost[less] -= cost

    def attract(self, variable: int, value: float, cost: float) -> None:
        """Charge the distance to a value: it is 2 x max(variable, value) - variable, but for a constant."""
        self.cost.append(2 * cost)
        self.lower.append(value)
        self.upper.append(FREE)
        self.cost[variable] -= cost
        self.at_most(variable, len(self.cost) - 1, 0)

    def solve(self) -> list[int] | None:
        solver, rows = highspy.Highs(), len(self._most)
        for option, value in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
            solver.setOptionValue(option, value)
        none = np.empty(0, np.int32)
        solver.addCols(len(self.cost), self.cost, self.lower, self.upper, 0, none, none, np.empty(0))
        solver.addRows(rows, [-FREE] * rows, self._most, 2 * rows, range(0, 2 * rows, 2), self._pairs, [1, -1] * rows)
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return [round(value) for value in solver.getSolution().col_value]


def timetable(
    visits: Sequence[Visit], bookings: Mapping[str, Booking], rides: Mapping[str, Ride], rules: Rules
) -> tuple[Stop, ...] | None:
    """None if no times keep the rules."""
    programme, end = Programme(len(visits)), len(visits) - 1
    zero = window_of(bookings[visits[1].booking], rules).earliest  # small numbers keep the solver exact
    programme.at_most(end, 0, 60 * rules.max_shift_minutes)
    programme.charge(end, 0, DURATION)
    aboard: dict[str, int] = {}
    rested, rest_s, standing_s = 0, 0, 0
    for number, (before, visit) in enumerate(pairwise(visits), 1):
        if visit.kind == StopKind.PICKUP and not aboard and before.kind != StopKind.START:
            standing_s += 60 * rules.cleaning_minutes
        programme.at_most(number - 1, number, -standing_s - visit.drive_s)
        programme.charge(number, number - 1, LOADED_WAIT * bool(aboard))
        if not visit.booking:
            programme.at_most(number, rested, rest_s + 60 * rules.max_work_stretch_minutes)
            programme.charge(number, number - 1, LATE_BREAK)
            rested = number
            rest_s = standing_s = 60 * rules.break_minutes
            continue
        booking = bookings[visit.booking]
        standing_s = rules.boarding_s(booking.aid)
        if visit.kind == StopKind.PICKUP:
            aboard[booking.id] = number
        else:
            programme.at_most(number, aboard.pop(booking.id), most_after_pickup_s(booking, rides[booking.id], rules))
        if booking.arrive_by == (visit.kind == StopKind.DROPOFF):
            window = window_of(booking, rules)
            programme.lower[number], programme.upper[number] = window.earliest - zero, window.latest - zero
            programme.attract(number, window.preferred - zero, OFF_PREFERRED)
    if (times := programme.solve()) is None:
        return None
    return tuple(
        Stop(visit.kind, dt.datetime.fromtimestamp(zero + time, dt.UTC), visit.drive_s, visit.drive_m, visit.booking)
        for visit, time in zip(visits, times, strict=False)
    )
