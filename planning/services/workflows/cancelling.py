"""Cancelling a booking, and then repairing its route."""

from contextlib import suppress

from django.utils import timezone

from planning.messages import Conflict
from planning.models import Booking, User
from planning.services.accounts.history import note
from planning.services.editing.applying import repair_for
from routing.errors import InputError, Message


def cancel_booking(booking: Booking, user: User | None = None) -> None:
    """Its route is repaired in the day's next version. If that cannot be done now, the plan's page offers it."""
    if not Booking.objects.filter(pk=booking.pk, cancelled_at=None).update(cancelled_at=timezone.now()):
        raise Conflict(Message("This booking is already cancelled."))
    booking.refresh_from_db()
    note(user, Message("Cancelled {booking}", booking=booking.reference), date=booking.service_day)
    with suppress(InputError):
        repair_for(booking, user)


def restore_booking(booking: Booking, user: User | None = None) -> None:
    Booking.objects.filter(pk=booking.pk).update(cancelled_at=None)
    booking.refresh_from_db()
    note(user, Message("Restored {booking}", booking=booking.reference), date=booking.service_day)
