"""Taking in actual times, from whatever source. What names one of the sender's routes is always kept."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils import timezone

from planning.messages import Conflict, pack
from planning.models import Event, EventSource, EventState, Route, Subcontractor, User
from planning.services.accounts.history import note
from planning.services.driving.log_storage import open_logs
from planning.services.driving.route_log import OTHER_END, RouteLog
from planning.services.driving.stops import stop_keys, stops_of
from routing.errors import InputError, Message, Problem

CLOCKS_DIFFER = dt.timedelta(minutes=2)
FURTHEST_FROM_PLAN = dt.timedelta(hours=12)
ROUTES_AT_ONCE = 100  # in one transaction, so that a file of a whole day keeps no driver waiting
DUPLICATE, REFUSED = "duplicate", "refused"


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
    codes, taken = sorted(by_code), {}
    for first in range(0, len(codes), ROUTES_AT_ONCE):
        part = codes[first : first + ROUTES_AT_ONCE]
        with open_logs(date, part, firm and firm.pk) as logs:
            own = defaultdict(list)
            for (_, code), log in logs.items():
                own[code].append(log)
            for number in (number for code in part for number in by_code[code]):
                taken[number] = _take(reports[number], own[reports[number].route], source, user)
            for log in logs.values():
                _release(log)
    return [_receipt(taken[number]) for number in range(len(reports))]


def correct(route: Route, position: int, user: User, *, reason: str, **values: Any) -> None:
    """Set a stop's `arrived`, `departed` and `outcome`, whatever was or will be reported. No times at all clear it."""
    date = route.plan.service_day
    with open_logs(date, [route.code], route.subcontractor_id) as logs:
        log, stops = logs[route.subcontractor_id, route.code], stops_of([route.pk])[route.pk]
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
    with open_logs(event.service_day, [event.route_code], event.subcontractor_id) as logs:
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


def _take(report: Report, logs: Sequence[RouteLog], source: str, user: User | None) -> Event | Receipt:
    """`logs` are those of the subcontractors that have had the route. The last one that had this stop gets it."""
    if not logs:
        return Receipt(REFUSED, Message("There is no route {route} of yours on that day.", route=report.route))
    if not (report.arrived or report.departed):
        return Receipt(REFUSED, Message("A report needs a time of arrival or of departure."))
    log = max(logs, key=lambda log: (log.find(report.kind, report.booking, None) is not None, log.last.first_version))
    event = _event(report, log, source, user)
    if earlier := log.repeated(event):
        return earlier if earlier.state == EventState.HELD else Receipt(DUPLICATE)
    if cause := _impossible(event, log):
        event.state, event.packed_cause = EventState.HELD, pack(cause)
    log.events.append(event)
    return event


def _receipt(taken: Event | Receipt) -> Receipt:
    if isinstance(taken, Receipt):
        return taken
    return Receipt(taken.state, taken.cause if taken.state == EventState.HELD else "")


def _release(log: RouteLog) -> None:
    """Apply what was held only because it came before the report that explains it."""
    for event in log.events:
        if event.state == EventState.HELD and not _impossible(event, log, event.received_at):
            event.state = EventState.APPLIED
            if event.pk:
                event.save(update_fields=["state"])


def _event(report: Report, log: RouteLog, source: str, user: User | None) -> Event:
    event = Event(
        service_day=log.date,
        subcontractor_id=log.firm_id,
        route_code=log.code,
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


def _impossible(event: Event, log: RouteLog, now: dt.datetime | None = None) -> Message | None:
    if (stop := log.stops.get(event.stop_key)) is None:
        return Message("No version of this route has had that stop.")
    times = [time for time in (event.arrived, event.departed) if time]
    if any(time > (now or timezone.now()) + CLOCKS_DIFFER for time in times):
        return Message("That time was still to come when it was reported.")
    if any(abs(time - stop.time) > FURTHEST_FROM_PLAN for time in times):
        return Message("That time is over 12 hours from the planned one.")
    return log.contradiction(event)
