"""One passenger's data. A booking need not have a passenger number, so an administrator chooses among the matches."""

import json
from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Q
from django.utils import timezone

from planning.models import Booking, Event, HistoryEntry, Order, PlanStatus, Stop, ToldTime, User
from planning.models.order import ORDERED_FIELDS
from planning.services.accounts.audit import record_export
from routing.errors import InputError, Message

MOST_BOOKINGS = 3000
MOST_PASSENGERS = 100
EXPORT_FORMAT = 1
DIGESTS = ("terms", "imported", "from_typed", "to_typed")  # they follow from the rest, and tell a reader nothing


def find_passengers(text: str) -> list[list[Booking]]:
    """The bookings that match, by passenger number, or else by name and phone number, or else by address."""
    kept = Booking.objects.filter(erased_at=None)
    matches = kept.search(text)
    same_number = Q(passenger_id__in=matches.exclude(passenger_id="").values("passenger_id"))  # under any spelling
    found = kept.filter(Q(pk__in=matches) | same_number).order_by("service_day", "pk")[: MOST_BOOKINGS + 1]
    groups = defaultdict(list)
    for booking in found:
        named = booking.passenger.casefold(), booking.phone
        groups[booking.passenger_id or (named if any(named) else booking.origin)].append(booking)
    if len(found) > MOST_BOOKINGS or len(groups) > MOST_PASSENGERS:
        raise InputError(Message("Too many bookings match. Add a word, such as the town or the phone number."))
    return sorted(groups.values(), key=lambda bookings: bookings[0].passenger.casefold())


def export_passenger(booking_ids: Collection[int], by: User) -> bytes:
    """All that is stored about these bookings, as JSON."""
    columns = [field.attname for field in Booking._meta.concrete_fields if field.name not in DIGESTS]
    chosen = Booking.objects.filter(pk__in=booking_ids, erased_at=None).order_by("service_day", "pk")
    bookings: dict[int, dict[str, Any]] = {
        row["id"]: {**row, "planned": [], "changes": []} for row in chosen.values(*columns)
    }
    for entry in HistoryEntry.objects.filter(booking__in=chosen).order_by("pk"):
        changes = [{"at": timezone.localtime(entry.at), **change} for change in entry.changes]
        bookings[entry.booking_id or 0]["changes"] += changes
    stops = Stop.objects.filter(booking__in=chosen).exclude(route__plan__status=PlanStatus.DRAFT)
    for stop in stops.select_related("route__plan", "route__subcontractor").order_by("route__plan__version", "time"):
        route = stop.route
        bookings[stop.booking_id or 0]["planned"].append(
            {
                "first_version": route.first_version,
                "version": route.plan.version,
                "route": route.code,
                "subcontractor": route.subcontractor.name,
                "stop": stop.kind,
                "time": timezone.localtime(stop.time),
            }
        )
    ordered = [name for name in ORDERED_FIELDS if name not in DIGESTS]
    for order in Order.objects.filter(booking__in=chosen).order_by("pk").values("booking", *ordered):
        bookings[order.pop("booking")].setdefault("planned_as", []).append(order)
    for name, rows, shown in (
        ("reported", Event.objects.all(), ("route_code", "kind", "arrived", "departed", "outcome", "source", "state")),
        ("told", ToldTime.objects.all(), ("time", "told_at", "sent_time")),
    ):
        for row in rows.filter(booking__in=chosen).order_by("pk").values("booking", *shown):
            bookings[row.pop("booking")].setdefault(name, []).append(row)
    record_export(by, "one passenger's data", len(bookings))
    content = {"format": EXPORT_FORMAT, "exported_at": timezone.localtime(), "bookings": list(bookings.values())}
    return json.dumps(content, cls=DjangoJSONEncoder, ensure_ascii=False, indent=2).encode()
