"""Which bookings are one passenger's."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Protocol, TypeVar

SUBSCRIBER_DIGITS = 9  # what 06-12345678, +31 6 12345678 and Excel's 612345678 have in common
NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


class Named(Protocol):
    @property
    def passenger_id(self) -> str: ...
    @property
    def passenger(self) -> str: ...
    @property
    def phone(self) -> str: ...


Item = TypeVar("Item", bound=Named)


def group_by_passenger(bookings: Iterable[Item]) -> list[list[Item]]:
    """A passenger is known by their id, or else by name and phone together. Bookings with neither are left out.

    A booking without an id joins the one id that has its name and phone, as when a return is added by hand.
    """
    known = [(one, (_plain(one.passenger), _digits(one.phone))) for one in bookings if one.passenger_id or one.phone]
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


def possibly_of(bookings: Iterable[Named], others: Iterable[Item]) -> list[Item]:
    """Those of `others` that have the id or the name of one of `bookings`."""
    keys = [(booking.passenger_id.casefold(), _plain(booking.passenger)) for booking in bookings]
    ids, names = {number for number, _ in keys} - {""}, {name for _, name in keys} - {""}
    return [other for other in others if other.passenger_id.casefold() in ids or _plain(other.passenger) in names]


def namesakes(bookings: Iterable[Item]) -> list[list[Item]]:
    """Those with only a name. It does not tell passengers apart, but it does give away a trip that is booked twice."""
    groups = defaultdict(list)
    for booking in bookings:
        if booking.passenger and not booking.passenger_id and not _digits(booking.phone):
            groups[_plain(booking.passenger)].append(booking)
    return [own for own in groups.values() if len(own) > 1]


def with_several_rides(bookings: Iterable[Item]) -> list[list[Item]]:
    return [own for own in group_by_passenger(bookings) if len(own) > 1]


def _plain(name: str) -> str:
    """Without the case, spaces and punctuation in which two typists differ."""
    return NOT_ALPHANUMERIC.sub("", name.casefold())


def _digits(phone: str) -> str:
    return "".join(filter(str.isdigit, phone))[-SUBSCRIBER_DIGITS:]
