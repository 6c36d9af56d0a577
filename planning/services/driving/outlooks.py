"""Where each route that is reported on stands, and how the rest of it is likely to go."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone

from planning.models import Plan, Progress, Route
from planning.prepared import Prepared
from planning.services.driving.course import ComingStop, Course, course_of
from planning.services.driving.stops import stops_of, times_of
from routing.model.rules import Rules
from routing.punctuality.clock import clock_of
from routing.punctuality.outlook import Prospect, Step, look_ahead

AT_RISK = 0.4  # the chance of missing its window from which a ride is shown
SILENT_AFTER = dt.timedelta(minutes=20)  # past the moment at which the next report was due
TRUSTED_FOR = dt.timedelta(minutes=60)  # after that, a driver has more likely stopped reporting than driving
WATCHED_FOR = 2 * TRUSTED_FOR  # after a route's planned end
WATCH_STEP = dt.timedelta(minutes=2)

_courses = Prepared(
    lambda date, codes: Progress.objects.filter(service_day=date, route_code__in=codes).values_list(
        "subcontractor", "route_code", "route", "course"
    )
)


class StopOutlook(NamedTuple):
    stop: ComingStop
    expected: dt.datetime  # when boarding or alighting will start
    late_risk: float
    deadline: dt.datetime | None  # the end of its window

    @property
    def late_s(self) -> float:
        return (self.expected - self.deadline).total_seconds() if self.deadline else 0


class Outlook:
    """A course, seen from now."""

    def __init__(self, course: Course, date: dt.date, rules: Rules) -> None:
        self._course, self._rules, self._clock, self._now = course, rules, clock_of(rules, date), timezone.now()
        self.made = course.made

    @cached_property
    def coming(self) -> dict[int, StopOutlook]:
        """The stops that the driver has yet to go to, by position."""
        return {one.stop.position: one for one in self._with_risk(0)}

    @property
    def at_risk(self) -> list[StopOutlook]:
        return self._with_risk(AT_RISK) if self.is_trusted else []

    @cached_property
    def due_at(self) -> dt.datetime | None:
        """When the next report should come. None once its last passenger is out: few report being back at the base."""
        for count, stop in enumerate(self._course.stops, start=1):
            if stop.booking_id and not stop.is_skipped:
                return _moment(max(stop.planned, self._look(self._course.steps[:count], -math.inf)[-1].starts))
        return None

    @property
    def is_silent(self) -> bool:
        return self.due_at is not None and self._now > self.due_at + SILENT_AFTER

    @property
    def is_trusted(self) -> bool:
        return self.due_at is None or self._now <= self.due_at + TRUSTED_FOR

    @property
    def leaves_at(self) -> float:
        """When it would have had to leave its last stop to be at the next as expected, in seconds since 1970."""
        return self._prospects[0].arrives - self._course.steps[0].drive_s if self._prospects else math.inf

    @property
    def last_report(self) -> dt.datetime:
        return _moment(self._course.last.departed or self._course.last.arrived or 0)

    def watch_from(self) -> dt.datetime | None:
        """The first moment at which it is at risk or silent, if nothing more is reported. Risks only grow with time."""
        if self.due_at is None:
            return None
        calm, alarmed = min(self.last_report, self._now), self.due_at + SILENT_AFTER
        while alarmed - calm > WATCH_STEP:
            middle = calm + (alarmed - calm) / 2
            if any(prospect.late_risk >= AT_RISK for prospect in self._look(self._course.steps, middle.timestamp())):
                alarmed = middle
            else:
                calm = middle
        return calm

    @cached_property
    def _prospects(self) -> list[Prospect]:
        return self._look(self._course.steps, self._now.timestamp())

    def _with_risk(self, least: float) -> list[StopOutlook]:
        return [
            StopOutlook(stop, _moment(ahead.starts), ahead.late_risk, _moment(step.deadline) if step.deadline else None)
            for stop, step, ahead in zip(self._course.stops, self._course.steps, self._prospects, strict=True)
            if ahead.late_risk >= least and not stop.is_skipped
        ]

    def _look(self, steps: Sequence[Step], now: float) -> list[Prospect]:
        return look_ahead(self._course.last, steps, now, self._clock, self._rules)


def outlooks(routes: Iterable[Route], plan: Plan | None = None) -> dict[Route, Outlook]:
    """For those of one plan's routes that have been reported on."""
    if not (routes := list(routes)):
        return {}
    plan = plan or routes[0].plan
    by_name = {(route.subcontractor_id, route.code): route for route in routes}
    courses: dict[Route, Course | None] = {}
    for firm_id, code, route_id, stored in _courses(plan.service_day, [route.code for route in routes]):
        if route := by_name.get((firm_id, code)):
            courses[route] = Course.from_json(stored) if route_id == route.pk else None
    if edited := [route for route, course in courses.items() if course is None]:  # since their latest report
        times, stops = times_of(plan.service_day, (one.code for one in edited)), stops_of(one.pk for one in edited)
        courses |= {one: course_of(stops[one.pk], times[one.subcontractor_id, one.code], plan.rules) for one in edited}
    return {route: Outlook(course, plan.service_day, plan.rules) for route in routes if (course := courses.get(route))}


def _moment(seconds: float) -> dt.datetime:
    return dt.datetime.fromtimestamp(round(seconds), dt.UTC)
