"""Writing thousands of bookings at once."""

from collections.abc import Collection, Sequence
from functools import cache, partial
from operator import attrgetter

from django.db import connection
from django.db.models import DateField, TimeField
from django.utils import timezone

from planning.models import Booking


def upsert(bookings: Sequence[Booking], updated: Collection[str]) -> None:
    """As `bulk_create` with `update_conflicts`, which spends five times as long on building its statements."""
    fields = [field for field in Booking._meta.concrete_fields if not field.primary_key]
    names = [connection.ops.quote_name(str(field.column)) for field in fields]
    changes = [f"{name} = excluded.{name}" for name, field in zip(names, fields, strict=True) if field.name in updated]
    statement = (
        f"INSERT INTO {Booking._meta.db_table} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))}) "
        f"ON CONFLICT (service_day, reference) DO UPDATE SET {', '.join(changes)}"
    )
    now = timezone.now()
    for booking in bookings:
        booking.created_at = now
    columns = []
    for field in fields:
        values = map(attrgetter(field.attname), bookings)
        if isinstance(field, DateField | TimeField):  # the others are plain text, numbers and truth values
            values = map(cache(partial(field.get_db_prep_save, connection=connection)), values)
        columns.append(values)
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*columns, strict=True)))
