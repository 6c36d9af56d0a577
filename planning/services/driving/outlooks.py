"""Where each route that is reported on stands, and how the rest of it is likely to go."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone

from planning.models import Actual, Plan, Route, Stop
from planning.models.booking import Terms
from planning.models.driving import NOT_BOARDED
from routing.model.booking import Aid, Booking
from routing.model.place import Location
from routing.model.plan import StopKind
from routing.model.rules import Rules
from routing.model.windows import window_of
from routing.punctuality.clock import clock_of
from routing.punctuality.outlook import Prospect, Step, look_ahead, stops_made
from routing.punctuality.simulation import BOARDS_EARLY_S

AT_RISK = 0.4  # the chance of missing its window from which a ride is shown
SILENT_AFTER = dt.timedelta(minutes=20)  # past the moment at which the next report was due
TRUSTED_FOR = dt.timedelta(minutes=60)  # after that, a driver has more likely stopped reporting than driving
WATCH_STEP = dt.timedelta(minutes=2)

StopKey = tuple[str, int | None, int]  # as `Actual.stop_key`


class StopOutlook(NamedTuple):
    stop: Stop
    actual: Actual | None
    expected: dt.datetime | None  # when boarding or alighting will start; None for a stop that is made
    late_risk: float
    deadline: dt.datetime | None  # the end of its window

    @property
    def late_s(self) -> float:
        return (self.expected - self.deadline).total_seconds() if self.expected and self.deadline else 0


class Outlook:
    """`stops` must have their orders, and one of them an actual."""

    def __init__(self, plan: Plan, stops: Sequence[Stop], actuals: Mapping[StopKey, Actual]) -> None:
        self._plan, self._stops, self._now = plan, stops, timezone.now()
        self._actuals = [actuals.get(key) for key in stop_keys(stops)]
        self._steps = _steps(stops, self._actuals, plan.rules)
        self.made = stops_made(self._steps)

    @cached_property
    def stops(self) -> list[StopOutlook]:
        """By position."""
        prospects: list[Prospect | None] = [*[None] * self.made, *self._prospects]
        return [
            StopOutlook(
                stop, actual, _moment(ahead and ahead.starts), ahead.late_risk if ahead else 0, _moment(step.deadline)
            )
            for stop, actual, step, ahead in zip(self._stops, self._actuals, self._steps, prospects, strict=True)
        ]

    @property
    def at_risk(self) -> list[StopOutlook]:
        return [one for one in self.stops if one.late_risk >= AT_RISK] if self.is_trusted else []

    @cached_property
    def is_done(self) -> bool:
        """Its last passenger is out. Few drivers report being back at the base."""
        return not self._rides_ahead

    @cached_property
    def due_at(self) -> dt.datetime | None:
        """When the next report should come."""
        if self.is_done:
            return None
        stop, _ = self._rides_ahead[0]
        return max(stop.time, _moment(self._look(-math.inf)[stop.position - self.made].starts) or stop.time)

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
        step = self._steps[self.made - 1]
        return _moment(step.departed or step.arrived)

    def watch_from(self) -> dt.datetime | None:
        """The first moment at which it is at risk or silent, if nothing more is reported. Risks only grow with time."""
        if self.due_at is None:
            return None
        calm, alarmed = min(self.last_report or self._now, self._now), self.due_at + SILENT_AFTER
        while alarmed - calm > WATCH_STEP:
            middle = calm + (alarmed - calm) / 2
            if any(prospect.late_risk >= AT_RISK for prospect in self._look(middle.timestamp())):
                alarmed = middle
            else:
                calm = middle
        return calm

    @cached_property
    def _rides_ahead(self) -> list[tuple[Stop, Step]]:
        """Without the drop-offs of passengers who did not board."""
        absent = _absent(self._stops, self._actuals)
        ahead = zip(self._stops[self.made :], self._steps[self.made :], strict=True)
        return [(stop, step) for stop, step in ahead if stop.order_id and stop.order_id not in absent]

    @cached_property
    def _prospects(self) -> list[Prospect]:
        return self._look(self._now.timestamp())

    def _look(self, now: float) -> list[Prospect]:
        return look_ahead(self._steps, now, clock_of(self._plan.rules, self._plan.service_day), self._plan.rules)


def outlooks(routes: Iterable[Route], plan: Plan | None = None) -> dict[Route, Outlook]:
    """For those of one plan's routes that have been reported on."""
    if not (routes := list(routes)):
        return {}
    plan = plan or routes[0].plan
    reported = _actuals_by_route(routes, plan.service_day)
    stops = stops_of(reported)
    found = {route: Outlook(plan, stops[route.pk], actuals) for route, actuals in reported.items()}
    return {route: outlook for route, outlook in found.items() if outlook.made}


def actuals_of(routes: Iterable[Route]) -> dict[Route, dict[int, Actual]]:
    """By the stop's position."""
    return {
        route: {one.stop.position: one.actual for one in outlook.stops if one.actual}
        for route, outlook in outlooks(routes).items()
    }


def stops_of(routes: Iterable[Route]) -> dict[int, list[Stop]]:
    """By the route's id, with their orders."""
    stops = defaultdict(list)
    for stop in Stop.objects.filter(route__in=[route.pk for route in routes]).select_related("order"):
        stops[stop.route_id].append(stop)
    return stops


def stop_keys(stops: Sequence[Stop]) -> list[StopKey]:
    """What names each stop in every version of its route."""
    seen: Counter[tuple[str, int | None]] = Counter()
    keys = []
    for stop in stops:
        keys.append((stop.kind, stop.booking_id, seen[stop.kind, stop.booking_id]))
        seen[stop.kind, stop.booking_id] += 1
    return keys


def deadline_of(stop: Stop, rules: Rules) -> dt.datetime | None:
    """The end of the window, at the end of the ride that has one."""
    if stop.order is None or stop.order.arrive_by != (stop.kind == StopKind.DROPOFF):
        return None
    return _moment(window_of(timing_of(stop.order), rules).latest)


def timing_of(order: Terms) -> Booking:
    """Just what its window and its ride limit depend on."""
    return Booking(order.reference, order.date, order.time, Location(), Location(), order.arrive_by, aid=Aid(order.aid))


def _actuals_by_route(routes: Sequence[Route], date: dt.date) -> dict[Route, dict[StopKey, Actual]]:
    by_name = {(route.subcontractor_id, route.code): route for route in routes}
    found: dict[Route, dict[StopKey, Actual]] = defaultdict(dict)
    day = Actual.objects.filter(service_day=date)
    for actual in day.filter(route_code__in=[route.code for route in routes]):
        if route := by_name.get((actual.subcontractor_id, actual.route_code)):
            found[route][actual.stop_key] = actual
    return {route: found[route] for route in routes if route in found}


def _steps(stops: Sequence[Stop], actuals: Sequence[Actual | None], rules: Rules) -> list[Step]:
    absent, steps = _absent(stops, actuals), []
    for stop, after, actual in zip(stops, [*stops[1:], None], actuals, strict=True):
        step = Step(stop.drive_s, stop.free_s, (after.leg_starts_at - stop.time).total_seconds() if after else 0)
        if stop.order_id in absent:
            step = step._replace(standing_s=0)
        elif stop.order:
            deadline = deadline_of(stop, rules)
            step = step._replace(
                standing_spread=rules.boarding_spread, deadline=deadline.timestamp() if deadline else None
            )
        if stop.kind in (StopKind.START, StopKind.PICKUP):
            step = step._replace(opens=_opens(stop, rules))
        if actual:
            arrived, departed = (time.timestamp() if time else None for time in (actual.arrived, actual.departed))
            step = step._replace(arrived=arrived, departed=departed)
        steps.append(step)
    return steps


def _absent(stops: Sequence[Stop], actuals: Sequence[Actual | None]) -> set[int | None]:
    pairs = zip(stops, actuals, strict=True)
    return {stop.order_id for stop, actual in pairs if actual and actual.outcome in NOT_BOARDED and stop.order_id}


def _opens(stop: Stop, rules: Rules) -> float:
    if stop.order is None:
        return stop.time.timestamp()
    earliest = -math.inf if stop.order.arrive_by else window_of(timing_of(stop.order), rules).earliest
    return max(stop.time.timestamp() - BOARDS_EARLY_S, earliest)


def _moment(seconds: float | None) -> dt.datetime | None:
    return None if seconds is None else dt.datetime.fromtimestamp(round(seconds), dt.UTC)
