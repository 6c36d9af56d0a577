"""Where each route that is reported on stands, and how the rest of it is likely to go."""

import datetime as dt
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from django.utils import timezone

from planning.models import Plan, Route
from planning.models.driving import NOT_BOARDED
from planning.services.driving.stops import PlannedStop, StopKey, Times, stop_keys, stops_of, times_of
from routing.model.plan import StopKind
from routing.model.rules import Rules
from routing.punctuality.clock import clock_of
from routing.punctuality.outlook import Prospect, Step, look_ahead
from routing.punctuality.simulation import BOARDS_EARLY_S

AT_RISK = 0.4  # the chance of missing its window from which a ride is shown
SILENT_AFTER = dt.timedelta(minutes=20)  # past the moment at which the next report was due
TRUSTED_FOR = dt.timedelta(minutes=60)  # after that, a driver has more likely stopped reporting than driving
WATCH_STEP = dt.timedelta(minutes=2)


class StopOutlook(NamedTuple):
    stop: PlannedStop
    expected: dt.datetime | None  # when boarding or alighting will start; None for a stop that is made
    late_risk: float
    deadline: dt.datetime | None  # the end of its window

    @property
    def late_s(self) -> float:
        return (self.expected - self.deadline).total_seconds() if self.expected and self.deadline else 0


class Outlook:
    """One of `stops` must have times. A stop before the last that has counts as made, since drivers forget taps."""

    def __init__(
        self, date: dt.date, rules: Rules, stops: Sequence[PlannedStop], times: Sequence[Times | None]
    ) -> None:
        self._rules, self._clock, self._stops, self._now = rules, clock_of(rules, date), stops, timezone.now()
        self.made = max(stop.position for stop, own in zip(stops, times, strict=True) if own) + 1
        self._last = next(filter(None, reversed(times)))
        pairs = zip(stops, times, strict=True)
        self._absent = {stop.order_id for stop, own in pairs if own and own.outcome in NOT_BOARDED and stop.order_id}
        last, *ahead = (self._step(stop, after) for stop, after in pairwise([*stops[self.made - 1 :], None]) if stop)
        self._here = last._replace(arrived=_seconds(self._last.arrived), departed=_seconds(self._last.departed))
        self._ahead = ahead

    @cached_property
    def stops(self) -> list[StopOutlook]:
        """By position."""
        made = [StopOutlook(stop, None, 0, None) for stop in self._stops[: self.made]]
        return made + self._coming(least_risk=0)

    @property
    def at_risk(self) -> list[StopOutlook]:
        return self._coming(least_risk=AT_RISK) if self.is_trusted else []

    def has_passed_pickup_of(self, stop: PlannedStop) -> bool:
        return any(made.order_id == stop.order_id for made in self._stops[: self.made])

    @cached_property
    def due_at(self) -> dt.datetime | None:
        """When the next report should come. None once its last passenger is out: few report being back at the base."""
        ahead = (stop for stop in self._stops[self.made :] if stop.order_id and stop.order_id not in self._absent)
        if (stop := next(ahead, None)) is None:
            return None
        steps = self._ahead[: stop.position - self.made + 1]
        return max(stop.time, _moment(self._look(steps, -math.inf)[-1].starts) or stop.time)

    @property
    def is_silent(self) -> bool:
        return self.due_at is not None and self._now > self.due_at + SILENT_AFTER

    @property
    def is_trusted(self) -> bool:
        return self.due_at is None or self._now <= self.due_at + TRUSTED_FOR

    @property
    def leaves_at(self) -> float:
        """When it would have had to leave its last stop to be at the next as expected, in seconds since 1970."""
        return self._prospects[0].arrives - self._stops[self.made].drive_s if self._prospects else math.inf

    @property
    def last_report(self) -> dt.datetime | None:
        return self._last.departed or self._last.arrived

    def watch_from(self) -> dt.datetime | None:
        """The first moment at which it is at risk or silent, if nothing more is reported. Risks only grow with time."""
        if self.due_at is None:
            return None
        calm, alarmed = min(self.last_report or self._now, self._now), self.due_at + SILENT_AFTER
        while alarmed - calm > WATCH_STEP:
            middle = calm + (alarmed - calm) / 2
            if any(prospect.late_risk >= AT_RISK for prospect in self._look(self._ahead, middle.timestamp())):
                alarmed = middle
            else:
                calm = middle
        return calm

    @cached_property
    def _prospects(self) -> list[Prospect]:
        return self._look(self._ahead, self._now.timestamp())

    def _coming(self, least_risk: float) -> list[StopOutlook]:
        return [
            StopOutlook(stop, _moment(prospect.starts), prospect.late_risk, _moment(step.deadline))
            for stop, step, prospect in zip(self._stops[self.made :], self._ahead, self._prospects, strict=True)
            if prospect.late_risk >= least_risk
        ]

    def _look(self, steps: Sequence[Step], now: float) -> list[Prospect]:
        return look_ahead(self._here, steps, now, self._clock, self._rules)

    def _step(self, stop: PlannedStop, after: PlannedStop | None) -> Step:
        window, opens = stop.window(self._rules), -math.inf
        if stop.kind == StopKind.START:
            opens = stop.time.timestamp()
        elif stop.kind == StopKind.PICKUP:
            opens = max(stop.time.timestamp() - BOARDS_EARLY_S, window.earliest if window else -math.inf)
        if after is None or stop.order_id in self._absent:
            return Step(stop.drive_s, stop.free_s, 0, opens=opens)
        standing_s = (after.time - stop.time).total_seconds() - after.wait_s - after.drive_s
        spread = self._rules.boarding_spread if stop.order else 0
        return Step(stop.drive_s, stop.free_s, standing_s, spread, opens, window.latest if window else None)


def outlook_of(
    date: dt.date, rules: Rules, stops: Sequence[PlannedStop], times: Mapping[StopKey, Times]
) -> Outlook | None:
    """None if none of these stops has been reported on."""
    own = [times.get(key) for key in stop_keys(stops)]
    return Outlook(date, rules, stops, own) if any(own) else None


def outlooks(routes: Iterable[Route], plan: Plan | None = None) -> dict[Route, Outlook]:
    """For those of one plan's routes that have been reported on."""
    if not (routes := list(routes)):
        return {}
    plan = plan or routes[0].plan
    times = times_of(plan.service_day, (route.code for route in routes))
    reported = {route: own for route in routes if (own := times.get((route.subcontractor_id, route.code)))}
    stops = stops_of(route.pk for route in reported)
    found = {route: outlook_of(plan.service_day, plan.rules, stops[route.pk], own) for route, own in reported.items()}
    return {route: outlook for route, outlook in found.items() if outlook}


def _seconds(moment: dt.datetime | None) -> float | None:
    return moment.timestamp() if moment else None


def _moment(seconds: float | None) -> dt.datetime | None:
    return None if seconds is None else dt.datetime.fromtimestamp(round(seconds), dt.UTC)
