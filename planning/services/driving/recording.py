"""Taking in actual times, from whatever source. What names one of the sender's routes is always kept."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils import timezone, translation

from planning.messages import Conflict, pack
from planning.models import Event, EventSource, EventState, Route, Subcontractor, User
from planning.models.route import STOP_KINDS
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
        with open_logs(date, part, firm.pk if firm else None) as logs:
            own = defaultdict(list)
            for (_, code), log in logs.items():
                own[code].append(log)
            for number in (number for code in part for number in by_code[code]):
                taken[number] = _take(reports[number], own[reports[number].route], source, user)
            for log in logs.values():
                for held in (event for event in log.events if event.state == EventState.HELD):
                    _release(held, log, held.received_at)  # it may have come before what explains it
    return [_receipt(taken[number]) for number in range(len(reports))]


def correct(route: Route, position: int, user: User, *, reason: str, **values: Any) -> None:
    """Set a stop's `arrived`, `departed` and `outcome`, whatever was or will be reported. No values at all clear it."""
    if values.get("outcome") and not (values.get("arrived") or values.get("departed")):
        raise InputError(Problem(Message("Give a time with that outcome, or clear the outcome too.")))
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
        with translation.override(None):  # so that each reader gets it in their own language
            words = {"route": route.code, "kind": Message(str(dict(STOP_KINDS)[stop.kind])), "booking": reference}
        note(
            user, Message("Corrected the actual times of {route}: {kind} {booking}", **words), date=date, reason=reason
        )


def settle(event: Event, user: User, *, apply: bool) -> None:
    """Dismiss a held event, or apply it now that what stood in its way is corrected or past."""
    with open_logs(event.service_day, [event.route_code], event.subcontractor_id) as logs:
        log = logs[event.subcontractor_id, event.route_code]
        held = next(row for row in log.events if row == event)
        if held.state != EventState.HELD:
            raise Conflict(Message("Somebody has already dealt with this report."))
        if not apply:
            held.state = EventState.DISMISSED
            held.save(update_fields=["state"])
            note(user, Message("Dismissed a held report of {route}", route=held.route_code), date=held.service_day)
        elif cause := _release(held, log, timezone.now()):
            raise InputError(Problem(cause))
        else:
            note(user, Message("Applied a held report of {route}", route=held.route_code), date=held.service_day)


def record_again(events: Sequence[Event]) -> int:
    """Those that came or were settled after a restored backup. Returns how many are of routes that it lacks."""
    by_route = defaultdict(list)
    for old in events:
        by_route[old.service_day, old.subcontractor_id, old.route_code].append(old)
    lost = 0
    for (date, firm_id, code), own in by_route.items():
        with open_logs(date, [code], firm_id) as logs:
            if (log := logs.get((firm_id, code))) is None:
                lost += len(own)
                continue
            stored = {event.pk: event for event in log.events}
            for later in own:
                _put_back(later, stored.get(later.pk), log)
    return lost


def _put_back(later: Event, stored: Event | None, log: RouteLog) -> None:
    if stored and stored.state != EventState.HELD:
        return
    if later.stop_key not in log.stops:  # if it had a stop, that came with a version that is gone
        later.booking_id = None
        if later.state == EventState.APPLIED:
            later.state, later.packed_cause = EventState.HELD, pack(_impossible(later, log))
    later.save_base(raw=True)  # or it would be stamped with the present time
    log.events = [*(event for event in log.events if event != later), later]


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


def _release(held: Event, log: RouteLog, now: dt.datetime | None) -> Message | None:
    """Apply it, or return what still stands in its way. A version that has its stop may have come since."""
    if held.stop_key not in log.stops and (key := log.find(held.kind, held.reference, held.arrived or held.departed)):
        held.kind, held.booking_id, held.repeat = key
    if cause := _impossible(held, log, now):
        return cause
    held.state = EventState.APPLIED
    if held.pk:
        held.save(update_fields=["state", "booking", "repeat"])
    return None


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
