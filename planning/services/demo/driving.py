"""Made-up actual times for the demo's days. They are stored with the source "Made up"."""

import datetime as dt
import random
from collections.abc import Iterator, Sequence

from django.db.models import F
from django.utils import timezone

from planning.models import Actual, Event, EventSource, Route, Run, RunKind, User
from planning.models.driving import RideOutcome
from planning.services.driving.recording import Report, record
from planning.services.driving.stops import PlannedStop, stops_of
from planning.services.plans.days import today
from routing.model.booking import Aid
from routing.model.plan import StopKind
from routing.punctuality.simulation import BOARDS_EARLY_S

UNREPORTED, HELD_UP, NO_SHOW = 0.05, 0.06, 0.015  # of the routes, of the routes, and of the rides
HOLD_UP_S = (900, 2100)


def drive_day(date: dt.date) -> None:
    """Report all that has happened by now. A route that a user has changed or reported on is left to that user."""
    events = Event.objects.filter(service_day=date)
    routes = Route.objects.published().filter(plan__service_day=date, first_version=1).select_related("plan")
    routes = routes.exclude(code__in=events.exclude(source=EventSource.DEMO).values("route_code"))
    known = set(events.values_list("route_code", "kind", "reference"))
    stops, now = stops_of(route.pk for route in routes), timezone.now()
    reports = [report for route in routes for report in _reports(route, stops[route.pk])]
    due = [one for one in reports if one.departed and one.departed <= now and one[:3] not in known]
    record(date, due, source=EventSource.DEMO)
    # A day of the history closes as it is published, which would keep its no-shows off the statements.
    Actual.objects.filter(service_day=date, route_code__in={one.route for one in due}).update(
        settled_outcome=F("outcome")
    )


def keep_driving() -> None:
    """The demo's day under way goes on for as long as the demo is served."""
    is_demo_day = Run.objects.filter(kind=RunKind.DEMO_HISTORY, settings__under_way=str(today())).exists()
    if is_demo_day and User.objects.filter(is_demo=True, is_active=True).exists():
        drive_day(today())


def _reports(route: Route, stops: Sequence[PlannedStop]) -> Iterator[Report]:
    """The same every time, so that a day can be reported bit by bit."""
    chance, rules = random.Random(f"{route.plan.service_day} {route.code}"), route.plan.rules
    if chance.random() < UNREPORTED:
        return
    pace, absent = chance.gauss(1, rules.route_spread), set()
    held_up_at = chance.randrange(1, len(stops)) if chance.random() < HELD_UP else None
    time = stops[0].time
    yield Report(route.code, StopKind.START, departed=time)
    for stop in stops[1:]:
        leg_s = max(chance.gauss(pace * stop.drive_s, rules.leg_spread * stop.drive_s**0.5), stop.drive_s / 2)
        time += dt.timedelta(seconds=round(leg_s + (chance.uniform(*HOLD_UP_S) if stop.position == held_up_at else 0)))
        if stop.kind == StopKind.BREAK:
            time += dt.timedelta(minutes=rules.break_minutes)
        if stop.order is None or stop.order_id in absent:
            continue
        outcome = RideOutcome.DONE
        if stop.kind == StopKind.PICKUP:
            time = max(time, stop.time - dt.timedelta(seconds=BOARDS_EARLY_S))
            if chance.random() < NO_SHOW:
                outcome = RideOutcome.NO_SHOW
                absent.add(stop.order_id)
        boarding_s = rules.boarding_s(Aid(stop.order.aid)) * chance.lognormvariate(0, rules.boarding_spread)
        arrived, time = time, time + dt.timedelta(seconds=round(boarding_s))
        yield Report(route.code, stop.kind, stop.order.reference, arrived, time, outcome)
