"""The addresses that wait for a planner, and what the planner decides."""

import datetime as dt
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from planning.messages import Conflict
from planning.models import AddressChoice, Booking, Position, User
from planning.models.booking import SIDES
from planning.services.bookings.addresses import End, ends_of, locate_again, save_ends, typed_key
from planning.services.roads.maps import map_bounds
from routing.addresses.no_door import is_placeholder
from routing.errors import InputError, Message, Problem
from routing.files.points import misplaced_cause
from routing.model.booking import service_day
from routing.model.place import Location

UNRESOLVED = (Position.REVIEW, Position.NOT_FOUND)


@dataclass
class Waiting:
    """One typed address, and the bookings that have it, soonest first."""

    location: Location
    status: str
    day: dt.date
    ends: list[tuple[int, str]] = field(default_factory=list)  # booking and side


def upcoming(bookings: QuerySet[Booking], day: dt.date | None = None) -> QuerySet[Booking]:
    """Those of one day, or else of today and later."""
    now = timezone.localtime()
    days = Q(service_day=day) if day else Q(service_day__gte=service_day(now.date(), now.time()))
    return bookings.filter(days, cancelled_at=None, erased_at=None)


def waiting(bookings: QuerySet[Booking], statuses: tuple[str, ...] = UNRESOLVED) -> list[Waiting]:
    rows = [
        (*row, side)
        for side in SIDES
        for row in bookings.filter(**{f"{side}_status__in": statuses}).values_list(
            "date",
            "time",
            "pk",
            "service_day",
            *(f"{side}_{part}" for part in ("address", "postcode", "place", "status", "typed")),
        )
    ]
    groups: dict[str, Waiting] = {}
    for _, _, pk, day, address, postcode, place, status, typed, side in sorted(rows):
        location = Location(None, address, postcode, place)
        groups.setdefault(typed or typed_key(location), Waiting(location, status, day)).ends.append((pk, side))
    return list(groups.values())


def names_one_door(location: Location) -> bool:
    """A bare "Nes" may be another Nes for the next passenger, so such a choice is not remembered unasked."""
    has_digits = any(char.isdigit() for char in location.address + location.postcode)
    return has_digits and not is_placeholder(location.address)


@transaction.atomic
def choose(end: End, seen: str, location: Location, user: User, *, remember: bool) -> int:
    """Put the end here, and say how many ends moved. `seen` is the key of the address that the planner looked at.

    A remembered choice also goes for the other bookings that wait with this address, and for later ones.
    """
    if location.point and (cause := misplaced_cause(location.point, map_bounds())):
        raise InputError(Problem(cause, column="lat"))
    end = End(Booking.objects.select_for_update().get(pk=end.booking.pk), end.side)
    if end.typed != seen:
        raise Conflict(Message("Somebody has just changed this address. Look at it again."))
    ends = [end]
    if remember:
        _remember(end, location, user)
        ends += [other for other in _ends_typed(seen, end.booking.service_day) if other.booking != end.booking]
    # Without its key, the middle of a town that was chosen for this booking alone is not looked up and doubted again.
    key = "" if location.approximate and not remember else seen
    for moved in ends:
        moved.place(location, key)
    save_ends(ends, user)
    return len(ends)


def forget(choice: AddressChoice, user: User | None = None) -> None:
    """Coming bookings that stand where the choice put them are looked up anew."""
    with transaction.atomic():
        ends = [end for end in _ends_typed(choice.typed) if end.location == choice.location]
        for end in ends:
            end.place(choice.as_typed, choice.typed)
        choice.delete()
        save_ends(ends, user)
    locate_again(Booking.objects.filter(pk__in=[end.booking.pk for end in ends]), pdok_s=0)


def _remember(end: End, location: Location, user: User) -> None:
    lat, lon = location.point or (None, None)
    text = {part: getattr(location, part) for part in ("address", "postcode", "place")}
    values = {**text, "lat": lat, "lon": lon, "approximate": location.approximate, "chosen_by": user}
    as_typed = {f"typed_{part}": getattr(end.location, part) for part in text}
    AddressChoice.objects.update_or_create(typed=end.typed, defaults=values, create_defaults=values | as_typed)


def _ends_typed(key: str, also_on: dt.date | None = None) -> list[End]:
    bookings = Booking.objects.select_for_update().filter(Q(from_typed=key) | Q(to_typed=key))
    coming = upcoming(bookings) | upcoming(bookings, also_on)
    return [end for end in ends_of(coming) if end.typed == key]
