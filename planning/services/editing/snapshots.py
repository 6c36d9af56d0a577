"""The rows that an edit replaces, kept as they were so that undoing is exact."""

import json
from collections.abc import Collection
from typing import Any

from django.core import serializers
from django.db.models import QuerySet

from planning.messages import Conflict
from planning.models import Booking, Figures, Plan, Route, Stop, Unplanned
from planning.services.plans.storage import carry_over
from routing.errors import Message
from routing.model.plan import Mode

FORMAT = 1


def take(draft: Plan, codes: Collection[str]) -> dict[str, Any]:
    routes, *others = _replaced(draft, codes)
    rows = [*routes, *Stop.objects.filter(route__in=routes), *(row for table in others for row in table)]
    return {"format": FORMAT, "codes": sorted(codes), "rows": json.loads(serializers.serialize("json", rows))}


def restore(draft: Plan, snapshot: dict[str, Any]) -> None:
    rows: list[Any] = [
        row.object for row in serializers.deserialize("python", snapshot["rows"], ignorenonexistent=True)
    ]
    bookings = {key for row in rows if (key := getattr(row, "booking_id", None))}
    if Booking.objects.filter(pk__in=bookings).count() < len(bookings):
        raise Conflict(Message("A booking of that edit no longer exists, so it cannot be undone."))
    for table in _replaced(draft, snapshot["codes"]):
        table.delete()
    tables: list[Any] = [Route, Stop, Unplanned, Figures]
    for model in tables:
        model.objects.bulk_create(row for row in rows if type(row) is model)
    if published := Plan.objects.published().filter(service_day=draft.service_day).first():
        routes = [row for row in rows if isinstance(row, Route)]  # their firms may have answered meanwhile
        carry_over(routes, list(published.routes.filter(code__in=snapshot["codes"])), pins=False)


def _replaced(draft: Plan, codes: Collection[str]) -> list[QuerySet[Any]]:
    return [draft.routes.filter(code__in=codes), draft.unplanned.all(), draft.figures.filter(mode=Mode.OPTIMISED.value)]
