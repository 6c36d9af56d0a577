"""Taking in actual times, from whatever source. What names one of the sender's routes is always kept."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from planning.messages import Conflict, pack
from planning.models import (
    Actual,
    CutoffSettings,
    Event,
    EventSource,
    EventState,
    Progress,
    PunctualityTally,
    Route,
    Subcontractor,
    User,
)
from planning.services.accounts.history import note
from planning.services.driving.outlooks import Outlook, StopKey, stop_keys, stops_of
from planning.services.driving.route_log import OTHER_END, RouteLog
from routing.errors import InputError, Message, Problem

CLOCKS_DIFFER = dt.timedelta(minutes=2)
FURTHEST_FROM_PLAN = dt.timedelta(hours=12)
ROUTES_AT_ONCE = 100  # in one transaction, so that a file of a whole day keeps no driver waiting
DUPLICATE, REFUSED = "duplicate", "refused"
FOLDED = ("arrived", "departed", "outcome", "route_id", "order_id", "planned", "corrected", "late_s", "over_limit_s")

RouteName = tuple[int, str]  # the subcontractor's id and the route's code


class Report(NamedTuple):
    route: str  # its code
    kind: str  # a `StopKind`
    booking: str = ""  # its number, in any version of that route
    arrived: dt.datetime | None = None
    departed: dt.datetime | None = None
    outcome: str = ""  # a `RideOutcome`


class Receipt(NamedTuple):
    state: str  # applied, held, duplicate or refused
    cause: str = ""  # a `Message`, for one that is held or refused


def record(
    date: dt.date,
    reports: Sequence[Report],
    *,
    source: str,
    user: User | None = None,
    firm: Subcontractor | None = None,
) -> list[Receipt]:
    """A receipt for each report, in order. With `firm`, only that subcontractor's routes of any version count."""
    by_code = defaultdict(list)
    for number, report in enumerate(reports):
        by_code[report.route].append(number)
    codes, receipts = sorted(by_code), {}
    for first in range(0, len(codes), ROUTES_AT_ONCE):
        part = codes[first : first + ROUTES_AT_ONCE]
        with _logs(date, part, firm) as logs:
            own = defaultdict(list)
            for (_, code), log in logs.items():
                own[code].append(log)
            for number in (number for code in part for number in by_code[code]):
                receipts[number] = _take(reports[number], own[reports[number].route], source, user)
    return [receipts[number] for number in range(len(reports))]


def correct(route: Route, position: int, user: User, *, reason: str, **values: Any) -> None:
    """Set a stop's `arrived`, `departed` and `outcome`, whatever was or will be reported. No times at all clear it."""
    date = route.plan.service_day
    with _logs(date, [route.code], route.subcontractor) as logs:
        log, stops = logs[route.subcontractor_id, route.code], stops_of([route])[route.pk]
        stop, key = stops[position], stop_keys(stops)[position]
        reference = stop.order.reference if stop.order else ""
        event = _event(Report(route.code, stop.kind, reference, **values), log, EventSource.PLANNER, user)
        event.kind, event.booking_id, event.repeat = key
        if cause := _impossible(event, log):
            raise InputError(Problem(cause))
        log.events.append(event)
        words = {"route": route.code, "stop": f"{stop.kind} {reference}".strip()}
        note(user, Message("Corrected the actual times of {route}, {stop}", **words), date=date, reason=reason)


def settle(event: Event, user: User, *, apply: bool) -> None:
    """Dismiss a held event, or apply it now that what stood in its way is corrected or past."""
    with _logs(event.service_day, [event.route_code], event.subcontractor) as logs:
        log = logs[event.subcontractor_id, event.route_code]
        held = next(row for row in log.events if row == event)
        if held.state != EventState.HELD:
            raise Conflict(Message("Somebody has already dealt with this report."))
        if apply and (cause := _impossible(held, log)):
            raise InputError(Problem(cause))
        held.state = EventState.APPLIED if apply else EventState.DISMISSED
        held.save(update_fields=["state"])
        if apply:
            note(user, Message("Applied a held report of {route}", route=held.route_code), date=held.service_day)
        else:
            note(user, Message("Dismissed a held report of {route}", route=held.route_code), date=held.service_day)


def _take(report: Report, logs: Sequence[RouteLog], source: str, user: User | None) -> Receipt:
    """`logs` are those of the subcontractors that have had the route. The last one that had this stop gets it."""
    if not logs:
        return Receipt(REFUSED, Message("There is no route {route} of yours on that day.", route=report.route))
    if not (report.arrived or report.departed):
        return Receipt(REFUSED, Message("A report needs a time of arrival or of departure."))
    log = max(logs, key=lambda log: (log.find(report.kind, report.booking, None) is not None, log.route.first_version))
    event = _event(report, log, source, user)
    if earlier := log.repeated(event):
        return Receipt(EventState.HELD, earlier.cause) if earlier.state == EventState.HELD else Receipt(DUPLICATE)
    if cause := _impossible(event, log):
        event.state, event.packed_cause = EventState.HELD, pack(cause)
    log.events.append(event)
    return Receipt(event.state, cause or "")


def _event(report: Report, log: RouteLog, source: str, user: User | None) -> Event:
    event = Event(
        service_day=log.route.plan.service_day,
        subcontractor_id=log.route.subcontractor_id,
        route_code=log.route.code,
        kind=report.kind,
        reference=report.booking if report.kind in OTHER_END else "",
        arrived=report.arrived,
        departed=report.departed,
        outcome=report.outcome if report.kind in OTHER_END else "",
        source=source,
        username=user.get_username() if user else "",
    )
    if key := log.find(report.kind, report.booking, report.arrived or report.departed):
        event.kind, event.booking_id, event.repeat = key
    return event


def _impossible(event: Event, log: RouteLog) -> Message | None:
    if (stop := log.stops.get(event.stop_key)) is None:
        return Message("No version of this route has had that stop.")
    times = [time for time in (event.arrived, event.departed) if time]
    if any(time > timezone.now() + CLOCKS_DIFFER for time in times):
        return Message("That time was still to come when it was reported.")
    if any(abs(time - stop.time) > FURTHEST_FROM_PLAN for time in times):
        return Message("That time is over 12 hours from the planned one.")
    return log.contradiction(event)


@contextmanager
def _logs(date: dt.date, codes: Collection[str], firm: Subcontractor | None) -> Iterator[dict[RouteName, RouteLog]]:
    """The logs of these routes, locked. What the block adds to them is stored, with all that follows from it."""
    rows = Route.objects.filter(plan__service_day=date, code__in=codes, first_version__gt=0)
    routes = list(
        (rows.filter(subcontractor=firm) if firm else rows).prefetch_related("plan").order_by("first_version")
    )
    stops, versions = stops_of(routes), defaultdict(list)
    for route in routes:
        versions[route.subcontractor_id, route.code].append((route, stops[route.pk]))
    here = {"service_day": date, "route_code__in": codes}
    with transaction.atomic():
        progress = _locked(date, versions.keys())
        events = defaultdict(list)
        for event in Event.objects.filter(**here).order_by("pk"):
            events[event.subcontractor_id, event.route_code].append(event)
        logs = {name: RouteLog(own, events[name]) for name, own in versions.items()}
        yield logs
        Event.objects.bulk_create(event for log in logs.values() for event in log.events if event.pk is None)
        stored = {(row.subcontractor_id, row.route_code, row.stop_key): row for row in Actual.objects.filter(**here)}
        _store_actuals(date, logs, progress, {key: row for key, row in stored.items() if key[:2] in logs})


def _locked(date: dt.date, names: Collection[RouteName]) -> dict[RouteName, Progress]:
    rows = Progress.objects.filter(service_day=date, route_code__in=[code for _, code in names])
    rows = rows.select_for_update().order_by("route_code", "subcontractor")
    found = {(row.subcontractor_id, row.route_code): row for row in rows}
    if missing := sorted(set(names) - found.keys()):
        new = [Progress(service_day=date, subcontractor_id=firm_id, route_code=code) for firm_id, code in missing]
        Progress.objects.bulk_create(new, ignore_conflicts=True)
        found = {(row.subcontractor_id, row.route_code): row for row in rows.all()}
    return found


def _store_actuals(
    date: dt.date,
    logs: dict[RouteName, RouteLog],
    progress: dict[RouteName, Progress],
    stored: dict[tuple[int, str, StopKey], Actual],
) -> None:
    is_open = date > CutoffSettings.current().last_closed_day
    new = []
    for name, log in logs.items():
        actuals = log.actuals()
        for key, actual in actuals.items():
            old = stored.pop((*name, key), None)
            actual.settled_outcome = actual.outcome if is_open else (old or Actual()).settled_outcome
            if old is None:
                new.append(actual)
            elif any(getattr(old, field) != getattr(actual, field) for field in FOLDED):
                actual.pk = old.pk
                actual.save(force_update=True)
        outlook = Outlook(log.route.plan, log.last_stops, actuals)
        watch = {"route": log.route, "watch_from": outlook.watch_from()} if outlook.made else {"route": None}
        Progress.objects.filter(pk=progress[name].pk).update(**watch)
    Actual.objects.bulk_create(new)
    if not is_open:
        PunctualityTally.objects.filter(service_day=date).delete()
    if cleared := [row.pk for row in stored.values()]:  # by a correction; a closed day's statement keeps its outcome
        rows = Actual.objects.filter(pk__in=cleared)
        if is_open:
            rows.delete()
        else:
            rows.update(arrived=None, departed=None, outcome="", late_s=None, over_limit_s=None)
