from operator import attrgetter
from typing import Any, NoReturn, Self

from django.db import models

from planning.models.booking import Booking, Terms

ORDERED_FIELDS = tuple(field.name for field in Terms._meta.fields)
BOOKING_FIELDS = tuple(field.attname for field in Booking._meta.fields)
ORDERED_VALUES, BOOKING_VALUES = attrgetter(*ORDERED_FIELDS), attrgetter(*BOOKING_FIELDS)


class Order(Terms):
    """A booking as it was when it was planned. Only erasure changes it, and plans share it."""

    booking = models.ForeignKey(Booking, models.CASCADE, related_name="orders")

    @classmethod
    def of(cls, booking: Booking) -> Self:
        return cls(booking_id=booking.pk, **{name: getattr(booking, name) for name in ORDERED_FIELDS})

    def as_booking(self) -> Booking:
        """The booking with the ordered values. Its name, phone and notes are those of now."""
        ordered = Booking.from_db(self._state.db, BOOKING_FIELDS, BOOKING_VALUES(self.booking))
        vars(ordered).update(zip(ORDERED_FIELDS, ORDERED_VALUES(self), strict=True), save=_refuse_to_save)
        return ordered


def _refuse_to_save(**options: Any) -> NoReturn:
    raise TypeError("Saving a booking as it was ordered would undo its later changes.")
