"""Gives stored bookings their positions: by a planner's remembered choice, or else by the geocoder."""

import datetime as dt
import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet

from planning.models import AddressChoice, Booking, Position, User
from planning.models.booking import END_FIELDS, SIDES
from planning.services.bookings.changes import changing_bookings
from routing.addresses.geocoder import open_geocoder
from routing.addresses.locate import locate
from routing.files.text import squeeze, words
from routing.model.place import Location

PARTS = (*END_FIELDS, "status", "typed")
PDOK_WHILE_WAITING_S = 15  # somebody is looking at a page; a run looks up the rest
PDOK_IN_A_RUN_S = 600

_locate_once = lru_cache(maxsize=40_000)(locate)


class End(NamedTuple):
    booking: Booking
    side: str

    @property
    def location(self) -> Location:
        return self.booking.location(self.side)

    @property
    def status(self) -> str:
        return str(getattr(self.booking, f"{self.side}_status"))

    @property
    def typed(self) -> str:
        return getattr(self.booking, f"{self.side}_typed") or typed_key(self.location)

    @property
    def is_open(self) -> bool:
        """Whether looking it up again could improve it. Coordinates from a file are never replaced."""
        was_looked_up = bool(getattr(self.booking, f"{self.side}_typed"))
        return self.location.point is None or (was_looked_up and self.status == Position.APPROXIMATE)

    def place(self, location: Location, typed: str, status: str = "") -> None:
        self.booking.set_location(self.side, location)
        setattr(self.booking, f"{self.side}_typed", typed)
        if status:
            setattr(self.booking, f"{self.side}_status", status)


def ends_of(bookings: Iterable[Booking]) -> list[End]:
    return [End(booking, side) for booking in bookings for side in SIDES]


def digest(*parts: object) -> str:
    return hashlib.sha256("\x1f".join(map(str, parts)).encode()).hexdigest()[:32]


def typed_key(location: Location) -> str:
    """Equal for addresses that differ only in case, accents and punctuation. It is stored, so it must not change."""
    return digest(" ".join(words(location.address)), squeeze(location.postcode), squeeze(location.place))


def locate_booking(booking: Booking) -> None:
    """For forms and the API: clear the position of an end whose address has changed, call this, and then save."""
    ends = [end for end in ends_of([booking]) if end.location.point is None]
    for end in ends:
        end.place(end.location, typed_key(end.location))
    locate_ends(ends)


def locate_day(day: dt.date) -> int:
    """Before a run, since addresses may have been imported after the bookings."""
    return locate_again(Booking.objects.active().filter(service_day=day), PDOK_IN_A_RUN_S)


def locate_again(bookings: QuerySet[Booking], pdok_s: float = PDOK_WHILE_WAITING_S) -> int:
    """Look up the ends that are not yet found, and say how many changed."""
    unsure = bookings.filter(~Q(from_status=Position.FOUND) | ~Q(to_status=Position.FOUND))
    before = {end: (end.location, end.status) for end in ends_of(unsure) if end.is_open}
    locate_ends(list(before), pdok_s)
    changed = [end for end, was in before.items() if (end.location, end.status) != was]
    with transaction.atomic():
        # Looking up can take minutes, and what a planner has changed meanwhile must stay.
        now = bookings.select_for_update().in_bulk({end.booking.pk for end in changed})
        saved = []
        for end in changed:
            if (booking := now.get(end.booking.pk)) and booking.location(end.side) == before[end][0]:
                saved.append(End(booking, end.side))
                saved[-1].place(end.location, end.typed, end.status)
        save_ends(saved)
    return len(saved)


def locate_ends(ends: Sequence[End], pdok_s: float = PDOK_WHILE_WAITING_S) -> None:
    if not ends:
        return
    geocoder = open_geocoder()
    # A preview, its pages and the import all ask the same. PDOK has a cache of its own, and may fail for a while.
    look_up = partial(locate, geocoder.within(pdok_s)) if geocoder.pdok else partial(_locate_once, geocoder)
    keys = [end.typed for end in ends]
    remembered = set(keys).intersection(AddressChoice.objects.values_list("typed", flat=True))
    choices = AddressChoice.objects.in_bulk(remembered, field_name="typed")
    for end, key in zip(ends, keys, strict=True):
        if key in choices:
            end.place(choices[key].location, key)
        else:
            asked = end.location
            location, status = look_up(asked.address, asked.postcode, asked.place)
            end.place(location, key, status.value)


def save_ends(ends: Sequence[End], user: User | None = None) -> None:
    with changing_bookings(user, Booking.objects.filter(pk__in=[end.booking.pk for end in ends])):
        for booking, side in ends:
            booking.save(update_fields=[f"{side}_{part}" for part in PARTS])
