"""Writing thousands of bookings at once."""

from collections.abc import Collection, Sequence

from django.db import connection
from django.utils import timezone

from planning.inserting import insert_all
from planning.models import Booking


def upsert(bookings: Sequence[Booking], updated: Collection[str]) -> None:
    """A booking that is there already gets the `updated` fields."""
    fields = [field for field in Booking._meta.concrete_fields if field.name in updated and not field.primary_key]
    names = [connection.ops.quote_name(str(field.column)) for field in fields]
    changes = ", ".join(f"{name} = excluded.{name}" for name in names)
    now = timezone.now()
    for booking in bookings:
        booking.created_at = now
    insert_all(Booking, bookings, f"ON CONFLICT (service_day, reference) DO UPDATE SET {changes}")
