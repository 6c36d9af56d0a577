"""Reading routes' logs under their locks, and storing what is added to them."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import TextField
from django.db.models.functions import Cast
from django.utils import timezone

from planning.models import Actual, CutoffSettings, Event, Progress, PunctualityTally, Route
from planning.prepared import Prepared
from planning.services.driving.outlooks import Outlook
from planning.services.driving.route_log import ActualRow, RouteLog, Version
from planning.services.driving.stops import NAMING_COLUMNS, RouteName, StopKey, stops_of
from routing.model.rules import Rules

_routes = Prepared(
    lambda date, codes: (
        Route.objects.filter(plan__service_day=date, code__in=codes, first_version__gt=0)
        .order_by("first_version")
        .values_list("subcontractor", "code", "pk", "first_version", Cast("plan__settings", TextField()))
    )
)
_locked_progress = Prepared(
    lambda date, codes: (
        Progress.objects.filter(service_day=date, route_code__in=codes)
        .select_for_update()
        .order_by("route_code", "subcontractor_id")  # the same order for all, or two senders could deadlock
        .values_list("subcontractor", "route_code", "pk")
    )
)
_events = Prepared(lambda date, codes: Event.objects.filter(service_day=date, route_code__in=codes).order_by("pk"))
_actuals = Prepared(
    lambda date, codes: Actual.objects.filter(service_day=date, route_code__in=codes).values_list(
        *NAMING_COLUMNS, "pk", *ActualRow._fields
    )
)


class StoredActual(NamedTuple):
    pk: int
    row: ActualRow


@contextmanager
def open_logs(date: dt.date, codes: list[str], firm_id: int | None) -> Iterator[dict[RouteName, RouteLog]]:
    """The logs of these routes, locked. What the block adds to them is stored, with all that follows from it."""
    versions = _versions(date, codes, firm_id)
    with transaction.atomic():
        progress_ids, events = _lock(date, versions.keys()), defaultdict(list)
        for event in _events(date, codes):
            events[event.subcontractor_id, event.route_code].append(event)
        logs = {name: RouteLog(date, name, own, events[name]) for name, own in versions.items()}
        yield logs
        Event.objects.bulk_create(event for log in logs.values() for event in log.events if event.pk is None)
        _store_actuals(date, logs)
        for name, log in logs.items():
            Progress.objects.filter(pk=progress_ids[name]).update(**_progress(log))


def _versions(date: dt.date, codes: list[str], firm_id: int | None) -> dict[RouteName, list[Version]]:
    own = [(owner_id, *rest) for owner_id, *rest in _routes(date, codes) if firm_id in (None, owner_id)]
    stops, versions = stops_of(pk for _, _, pk, *_ in own), defaultdict(list)
    for owner_id, code, pk, first_version, settings in own:
        versions[owner_id, code].append(Version(pk, first_version, _rules(settings), stops[pk]))
    return versions


@lru_cache(maxsize=16)
def _rules(settings: str) -> Rules:
    return Rules.from_dict(json.loads(settings))


def _lock(date: dt.date, names: Collection[RouteName]) -> dict[RouteName, int]:
    """Returns the ids of their `Progress`."""

    def locked() -> dict[RouteName, int]:
        return {(firm_id, code): pk for firm_id, code, pk in _locked_progress(date, [code for _, code in names])}

    if not (missing := sorted(set(names) - (found := locked()).keys())):
        return found
    new = [Progress(service_day=date, subcontractor_id=firm_id, route_code=code) for firm_id, code in missing]
    Progress.objects.bulk_create(new, ignore_conflicts=True)
    return locked()


def _progress(log: RouteLog) -> dict[str, Any]:
    if (course := log.course()) is None:
        return {"route": None, "course": None, "watch_from": None}
    watch_from = Outlook(course, log.date, log.last.rules).watch_from()
    return {"route": log.last.pk, "course": course.to_json(), "watch_from": watch_from}


def _stored_actuals(date: dt.date, codes: list[str]) -> dict[RouteName, dict[StopKey, StoredActual]]:
    stored: dict[RouteName, dict[StopKey, StoredActual]] = defaultdict(dict)
    for firm_id, code, kind, booking_id, repeat, pk, *row in _actuals(date, codes):
        stored[firm_id, code][kind, booking_id, repeat] = StoredActual(pk, ActualRow._make(row))
    return stored


def _store_actuals(date: dt.date, logs: dict[RouteName, RouteLog]) -> None:
    """A closed day's statements keep the outcomes that they had."""
    is_open = date >= timezone.localdate() or date > CutoffSettings.current().last_closed_day
    stored, new, cleared = _stored_actuals(date, [code for _, code in logs]), [], []
    for name, log in logs.items():
        route = {"service_day": date, "subcontractor_id": log.firm_id, "route_code": log.code}
        for (kind, booking_id, repeat), row in log.actuals().items():
            values = row._asdict() | ({"settled_outcome": row.outcome} if is_open else {})
            if (old := stored[name].pop((kind, booking_id, repeat), None)) is None:
                new.append(Actual(**route, kind=kind, booking_id=booking_id, repeat=repeat, **values))
            elif old.row != row:
                if not is_open:
                    del values["order_id"]  # by which a statement finds the outcome
                Actual.objects.filter(pk=old.pk).update(**values)
        cleared += [old.pk for old in stored[name].values()]  # by a correction
    Actual.objects.bulk_create(new)
    if not is_open:
        PunctualityTally.objects.filter(service_day=date).delete()
        Actual.objects.filter(pk__in=cleared).update(
            arrived=None, departed=None, outcome="", late_s=None, over_limit_s=None
        )
    elif cleared:
        Actual.objects.filter(pk__in=cleared).delete()
