"""Erasure. A booking's row stays, empty, so that plans, figures, shares and statements stay as they were."""

import datetime as dt
import re
from collections.abc import Collection

from django.db import connection, transaction
from django.db.models import Case, Exists, OuterRef, Q, QuerySet, Value, When
from django.utils import timezone

from planning.models import (
    Action,
    AddressChoice,
    Booking,
    Correction,
    Event,
    HistoryEntry,
    Order,
    Plan,
    PlanStatus,
    Retention,
    Route,
    Stop,
    Submission,
    ToldTime,
    Unplanned,
    Upload,
    User,
)
from planning.models.order import ORDERED_FIELDS
from planning.services.accounts.audit import record
from routing.addresses.pdok_cache import forget_replies
from routing.errors import InputError, Message
from routing.model.booking import service_day

# Every other column is emptied, so that a column added later is erased without anyone thinking of it.
KEPT = ("id", "reference", "service_day", "date", "time", "arrive_by", "persons", "late", "cancelled_at", "created_at")
ERASED = "[erased]"
EARLIER_TERMS = "earlier"


def erase_passenger(booking_ids: Collection[int], by: User | None) -> int:
    with transaction.atomic():
        chosen = Booking.objects.filter(pk__in=booking_ids, erased_at=None)
        count = len(chosen.select_for_update().values_list("pk"))
        _refuse_coming_rides(chosen)
        _erase(chosen, Route.objects.filter(pk__in=Stop.objects.filter(booking__in=chosen).values("route")))
        Upload.objects.filter(kind="bookings").delete()  # nobody knows who is in a file that waits in its preview
        Submission.objects.update(answer="")
        record(by, Action.ERASE, bookings=count)
    forget_replies(older_than_s=0)
    _overwrite_journal()
    return count


def erase_again(booking_ids: Collection[int]) -> list[str]:
    """For bookings that a restore has brought back. Returns the numbers of those that must first leave their day."""
    back = Booking.objects.filter(pk__in=booking_ids, erased_at=None)
    coming = dict(_still_to_be_driven(back).values_list("pk", "reference"))
    if past := list(back.exclude(pk__in=coming).values_list("pk", flat=True)):
        erase_passenger(past, None)
    return sorted(coming.values())


def erase_expired() -> int:
    """A day at a time, so that other writers never wait long."""
    period = dt.timedelta(days=Retention.current().days)
    expired = Booking.objects.filter(service_day__lt=timezone.localdate() - period, erased_at=None)
    total = 0
    for day in sorted(set(expired.values_list("service_day", flat=True).distinct())):
        with transaction.atomic():
            routes = Route.objects.filter(plan__service_day=day)
            routes.exclude(driver="", licence_plate="").update(driver="", licence_plate="")
            if count := _erase(expired.filter(service_day=day), routes):  # another worker may have been first
                record(None, Action.EXPIRE, str(day), count)
        total += count
    _forget_unused(AddressChoice.objects.filter(chosen_at__lt=timezone.now() - period))
    forget_replies(older_than_s=period.total_seconds())
    if total:
        _overwrite_journal()
    return total


def _still_to_be_driven(bookings: QuerySet[Booking]) -> QuerySet[Booking]:
    now = timezone.localtime()
    needed = Q(cancelled_at=None) | Q(stops__route__plan__status=PlanStatus.PUBLISHED)
    return bookings.filter(needed, service_day__gte=service_day(now.date(), now.time()))


def _refuse_coming_rides(bookings: QuerySet[Booking]) -> None:
    """A driver would be left with a stop and no address, and the passenger with no ride."""
    if coming := _still_to_be_driven(bookings).first():
        raise InputError(
            Message(
                "Booking {booking} of {date} is still to be driven. Cancel it, and publish the day without it, first.",
                booking=coming.reference,
                date=coming.date,
            )
        )


def _erase(bookings: QuerySet[Booking], routes: QuerySet[Route]) -> int:
    """The bookings go last, because the queries for the rest select by them."""
    for column in ("rejection_reason", "overruled"):  # free text, which may well name a passenger
        routes.exclude(**{column: ""}).update(**{column: ERASED})
    noted = Q(ferries__isnull=False) | Q(to_road_m__gt=0)  # they hint at where somebody lives
    Stop.objects.filter(noted, route__in=routes).update(ferries=None, to_road_m=0)
    Plan.objects.filter(service_day__in=bookings.values("service_day")).exclude(name="").update(name="")
    history = HistoryEntry.objects.filter(service_day__in=bookings.values("service_day"))
    history.exclude(reason="").update(reason=ERASED)  # an entry does not say whose ride its reason is about
    history.update(snapshot=None, broken_rules=[])
    HistoryEntry.objects.filter(booking__in=bookings).update(changes=[])
    Unplanned.objects.filter(booking__in=bookings).update(message=ERASED)  # it may tell of a wheelchair
    Unplanned.objects.filter(booking__in=bookings).update(booking_terms="")  # a digest of positions and needs
    _erase_from_corrections(bookings)
    ToldTime.objects.filter(booking__in=bookings).delete()
    # A number that matched no booking is free text.
    Event.objects.filter(service_day__in=bookings.values("service_day"), booking=None).update(reference="")
    typed = {key for keys in bookings.values_list("from_typed", "to_typed") for key in keys if key}
    choices = list(AddressChoice.objects.in_bulk(typed, field_name="typed").values())
    blank = {field.name: field.get_default() for field in Booking._meta.concrete_fields if field.name not in KEPT}
    # Whether an order is still its booking's decides what counts as a no-show, and as unplanned.
    is_present = Exists(Booking.objects.filter(pk=OuterRef("booking"), terms=OuterRef("terms")))
    terms = Case(When(is_present, then=Value(blank["terms"])), default=Value(EARLIER_TERMS))
    emptied = {name: blank[name] for name in blank.keys() & ORDERED_FIELDS}
    Order.objects.filter(booking__in=bookings).update(**emptied | {"terms": terms})
    count = bookings.update(**blank | {"erased_at": timezone.now()})
    _forget_unused(AddressChoice.objects.filter(pk__in=[choice.pk for choice in choices]))
    return count


def _erase_from_corrections(bookings: QuerySet[Booking]) -> None:
    """A statement must keep its reasons, so only the names and phone numbers in them go."""
    for correction in Correction.objects.filter(service_day__in=bookings.values("service_day")):
        rows = bookings.filter(service_day=correction.service_day).values_list("passenger", "phone")
        for text in sorted({text for row in rows for text in row if text}, key=len, reverse=True):
            correction.reason = re.sub(rf"(?<!\w){re.escape(text)}(?!\w)", ERASED, correction.reason, flags=re.I)[:500]
        correction.save(update_fields=["reason"])


def _forget_unused(choices: QuerySet[AddressChoice]) -> None:
    """A remembered address goes with the last booking that has it."""
    if not choices.exists():
        return
    for column in ("from_typed", "to_typed"):
        choices = choices.exclude(typed__in=Booking.objects.exclude(**{column: ""}).values(column))
    AddressChoice.objects.filter(pk__in=list(choices.values_list("pk", flat=True))).delete()


def _overwrite_journal() -> None:
    """SQLite's write-ahead log still has the pages as they were."""
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
