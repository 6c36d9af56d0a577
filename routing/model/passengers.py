"""Which bookings are one passenger's."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Protocol, TypeVar

SUBSCRIBER_DIGITS = 9  # what 06-12345678, +31 6 12345678 and Excel's 612345678 have in common


class Named(Protocol):
    @property
    def passenger_id(self) -> str: ...
    @property
    def passenger(self) -> str: ...
    @property
    def phone(self) -> str: ...


Item = TypeVar("Item", bound=Named)


def name_and_phone(booking: Named) -> tuple[str, str]:
    """Without the case, spaces and punctuation in which two typists differ."""
    return re.sub(r"\W", "", booking.passenger.casefold()), re.sub(r"\D", "", booking.phone)[-SUBSCRIBER_DIGITS:]


def group_by_passenger(bookings: Iterable[Item]) -> list[list[Item]]:
    """A passenger is known by their id, or else by name and phone together. Bookings with neither are left out.

    A booking without an id joins the one id that has its name and phone, as when a return is added by hand.
    """
    known = [(booking, name_and_phone(booking)) for booking in bookings if booking.passenger_id or booking.phone]
    ids: dict[tuple[str, str], set[str]] = defaultdict(set)
    for booking, contact in known:
        if booking.passenger_id:
            ids[contact].add(booking.passenger_id.casefold())
    groups: dict[Hashable, list[Item]] = defaultdict(list)
    for booking, contact in known:
        if booking.passenger_id:
            groups[booking.passenger_id.casefold()].append(booking)
        elif all(contact):
            groups[min(ids[contact]) if len(ids[contact]) == 1 else contact].append(booking)
    return list(groups.values())


def with_several_rides(bookings: Iterable[Item]) -> list[list[Item]]:
    return [own for own in group_by_passenger(bookings) if len(own) > 1]
