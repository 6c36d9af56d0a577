from collections.abc import Sequence
from operator import attrgetter
from typing import Any, NoReturn, Self

from django.db import DEFAULT_DB_ALIAS, models

from planning.models.booking import Booking, Terms
from routing.model.booking import DETAILS

ORDERED_FIELDS = tuple(field.name for field in Terms._meta.fields)
PRESENT_FIELDS = (
    *("id", "service_day", "late", "cancelled_at", "erased_at"),
    *(name for name in DETAILS if name not in ORDERED_FIELDS),
)
AS_BOOKING = (*ORDERED_FIELDS, *(f"booking__{name}" for name in PRESENT_FIELDS))  # what `ordered_booking` takes
_values_as_booking = attrgetter(*(name.replace("__", ".") for name in AS_BOOKING))


class Order(Terms):
    """A booking as it was when it was planned. Only erasure changes it, and plans share it."""

    booking = models.ForeignKey(Booking, models.CASCADE, related_name="orders")

    @classmethod
    def of(cls, booking: Booking) -> Self:
        return cls(booking_id=booking.pk, **{name: getattr(booking, name) for name in ORDERED_FIELDS})

    def as_booking(self) -> Booking:
        return ordered_booking(_values_as_booking(self))


def ordered_booking(values: Sequence[Any]) -> Booking:
    """The booking with an order's values. Its name, phone and notes are those of now."""
    return Booking.from_db(DEFAULT_DB_ALIAS, (*ORDERED_FIELDS, *PRESENT_FIELDS, "save"), (*values, _refuse_to_save))


def _refuse_to_save(**options: Any) -> NoReturn:
    raise TypeError("Saving a booking as it was ordered would undo its later changes.")
