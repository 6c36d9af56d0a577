"""The record of what a booking held before each change."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from planning.models import Booking, HistoryEntry, User
from planning.models.booking import TYPED_FIELDS
from planning.services.accounts.history import differences, entry
from routing.errors import Message

RECORDED = (*TYPED_FIELDS, "terms", "service_day")


@contextmanager
def changing_bookings(user: User | None, bookings: QuerySet[Booking]) -> Iterator[None]:
    """Lock these bookings, and record what the block changes in them. They must still match the query after it."""
    with transaction.atomic():
        before = {row["pk"]: row for row in bookings.select_for_update().order_by("pk").values("pk", *RECORDED)}
        yield
        if not before:
            return
        pairs = [(before[row["pk"]], row) for row in bookings.values("pk", *RECORDED) if row["pk"] in before]
        HistoryEntry.objects.bulk_create(made for old, new in pairs if old != new for made in _entries(user, old, new))


def _entries(user: User | None, old: Mapping[str, Any], new: Mapping[str, Any]) -> list[HistoryEntry]:
    """One for each day that it concerns."""
    if old["terms"] != new["terms"]:
        message = Message("Changed the time, address or needs of {booking}", booking=new["reference"])
    else:
        message = Message("Changed the details of {booking}", booking=new["reference"])
    changes = [change for change in differences(old, new) if change["field"] in TYPED_FIELDS]
    about = {"subject": "booking", "booking_id": new["pk"], "changes": changes}
    return [entry(user, message, date=date, **about) for date in sorted({old["service_day"], new["service_day"]})]
