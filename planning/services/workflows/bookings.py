"""Changing a booking, and then its plans."""

import datetime as dt
from contextlib import suppress
from typing import Any

from django.utils import timezone

from planning.messages import Conflict
from planning.models import Booking, User
from planning.services.accounts.history import note
from planning.services.bookings import saving
from planning.services.editing.applying import put_back, take_out
from planning.services.imports.outcome import Outcome
from planning.services.plans.figures import recount_unplanned
from routing.errors import InputError, Message


def save_booking(booking: Booking, user: User | None = None, **options: Any) -> Booking:
    earlier_day = Booking.objects.filter(pk=booking.pk).values_list("service_day", flat=True).first()
    saved = saving.save_booking(booking, user, **options)
    follow_booking(saved, user, earlier_day)
    return saved


def cancel_booking(booking: Booking, user: User | None = None) -> None:
    if not Booking.objects.filter(pk=booking.pk, cancelled_at=None).update(cancelled_at=timezone.now()):
        raise Conflict(Message("This booking is already cancelled."))
    booking.refresh_from_db()
    note(user, Message("Cancelled {booking}", booking=booking.reference), date=booking.service_day)
    follow_booking(booking, user)


def restore_booking(booking: Booking, user: User | None = None) -> None:
    Booking.objects.filter(pk=booking.pk).update(cancelled_at=None)
    booking.refresh_from_db()
    note(user, Message("Restored {booking}", booking=booking.reference), date=booking.service_day)
    follow_booking(booking, user)


def follow_import(outcome: Outcome) -> None:
    for date in outcome.days:
        recount_unplanned(date)


def follow_booking(booking: Booking, user: User | None, earlier_day: dt.date | None = None) -> None:
    """A booking that leaves a day is taken out of its route, and one that comes back is put back, in the next version.

    What cannot be done now stays a finding. `earlier_day` is where an edited booking was.
    """
    for date in {booking.service_day, earlier_day or booking.service_day}:
        with suppress(InputError):
            if booking.cancelled_at or date != booking.service_day:
                take_out(booking, date, user)
            elif date != earlier_day:
                put_back(booking, user)
        recount_unplanned(date)
