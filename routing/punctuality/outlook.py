"""How the rest of a route is likely to go, from the last that its driver reported. Times are in seconds since 1970."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

from routing.model.rules import Rules
from routing.punctuality.clock import TrafficClock

NORMAL = NormalDist()
FAR_TAIL = 5  # standard deviations; beyond this a normal distribution's figures drown in rounding


class Step(NamedTuple):
    """A stop, with the leg that leads to it."""

    drive_s: float  # as planned
    free_s: float | None  # on empty roads, in a plan with traffic
    standing_s: float
    standing_spread: float = 0  # as a part
    opens: float = 0  # the driver waits for this
    deadline: float | None = None  # for arriving, at the end of a ride that has a window
    arrived: float | None = None
    departed: float | None = None


class Prospect(NamedTuple):
    arrives: float
    starts: float
    late_risk: float


class Moment(NamedTuple):
    """An uncertain time, taken to be normally distributed."""

    mean: float
    variance: float = 0

    def after(self, seconds: float, variance: float) -> "Moment":
        return Moment(self.mean + seconds, self.variance + variance)

    def chance_after(self, time: float) -> float:
        if not self.variance:
            return float(self.mean > time)
        return NORMAL.cdf((self.mean - time) / math.sqrt(self.variance))

    def waiting_for(self, time: float) -> "Moment":
        """The later of the two (Clark, 1961)."""
        sd = math.sqrt(self.variance)
        if abs(self.mean - time) >= FAR_TAIL * sd:
            return self if self.mean >= time else Moment(time)
        z = (self.mean - time) / sd
        mean = z * NORMAL.cdf(z) + NORMAL.pdf(z)
        square = (z * z + 1) * NORMAL.cdf(z) + z * NORMAL.pdf(z)
        return Moment(time + sd * mean, self.variance * max(0, square - mean * mean))

    def not_yet_at(self, now: float) -> "Moment":
        """Given that it has not happened. What is overdue stays as uncertain as it was: delays have long tails."""
        sd = math.sqrt(self.variance)
        if abs(now - self.mean) >= FAR_TAIL * sd:
            return Moment(max(self.mean, now + sd / FAR_TAIL), self.variance)
        z = (now - self.mean) / sd
        return Moment(self.mean + sd * NORMAL.pdf(z) / NORMAL.cdf(-z), self.variance)


def look_ahead(last: Step, steps: Sequence[Step], now: float, clock: TrafficClock, rules: Rules) -> list[Prospect]:
    """For each of the `steps` that follow the `last` one reported."""
    leaves = _leaving(last, now)
    prospects: list[Prospect] = []
    driven_s = 0.0
    for step in steps:
        drive_s = step.drive_s if step.free_s is None else float(clock.leaving_at(leaves.mean, step.free_s))
        together = rules.route_spread**2 * ((driven_s + drive_s) ** 2 - driven_s**2)
        driven_s += drive_s
        arrives = leaves.after(drive_s, rules.leg_spread**2 * drive_s + together)
        if not prospects:
            arrives = arrives.not_yet_at(now)
        starts = arrives.waiting_for(step.opens)
        risk = 0 if step.deadline is None else arrives.chance_after(step.deadline)
        prospects.append(Prospect(arrives.mean, starts.mean, 1 if step.deadline and now > step.deadline else risk))
        leaves = _standing(starts, step)
    return prospects


def _leaving(step: Step, now: float) -> Moment:
    if step.departed is not None:
        return Moment(step.departed)
    assert step.arrived is not None
    return _standing(Moment(max(step.arrived, step.opens)), step).not_yet_at(now)


def _standing(starts: Moment, step: Step) -> Moment:
    return starts.after(step.standing_s, (step.standing_spread * step.standing_s) ** 2)
