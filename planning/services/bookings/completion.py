"""What the booking form offers while a planner types."""

from typing import Any, NamedTuple

from django.db.models import QuerySet

from planning.models import Booking
from planning.models.booking import SIDES, BookingQuerySet
from planning.services.bookings.addresses import End, typed_key
from planning.wording import address
from routing.addresses.completion import complete
from routing.addresses.geocoder import open_geocoder
from routing.files.text import squeeze
from routing.model.booking import LONGEST_PARTS

MOST_SUGGESTIONS = 6
LATEST_BOOKINGS = 200  # of those that match; enough to fill the list
OF_THE_PASSENGER = ("passenger", "phone", "passenger_id", "aid", "guide_dog", "front_seat", "solo")


class Suggestion(NamedTuple):
    label: str
    detail: str
    values: dict[str, Any]  # by the form's field
    if_empty: dict[str, Any]  # filled in together, where none of them has been typed


def end_values(side: str, earlier: End) -> dict[str, str]:
    """`like` names the earlier end, whose position holds for as long as the address is left as it is."""
    written = {f"{side}_{part}": getattr(earlier.location, part) for part in LONGEST_PARTS}
    return written | {f"{side}_like": f"{earlier.booking.pk} {earlier.side}"}


def earlier_passengers(bookings: BookingQuerySet, text: str) -> list[Suggestion]:
    """Each with the needs of their latest day, and the place where that day began."""
    first_rides: dict[object, Booking] = {}
    for booking in _latest(bookings.exclude(passenger="").search(text, ("passenger", "passenger_id", "phone"))):
        first_rides.setdefault(booking.passenger_id or (squeeze(booking.passenger), squeeze(booking.phone)), booking)
    return [
        Suggestion(
            ride.passenger,
            " · ".join(map(str, filter(None, (ride.phone, address(ride.origin), *ride.needs)))),
            {name: getattr(ride, name) for name in OF_THE_PASSENGER},
            end_values("from", End(ride, "from")),
        )
        for ride in list(first_rides.values())[:MOST_SUGGESTIONS]
    ]


def addresses(bookings: BookingQuerySet, text: str, town: str, side: str) -> list[Suggestion]:
    """Those of earlier bookings come first, and then those of the register."""
    found: dict[str, Suggestion] = {}
    for earlier_side in SIDES:
        fields = [f"{earlier_side}_{part}" for part in LONGEST_PARTS]
        located = bookings.exclude(**{f"{earlier_side}_lat": None}).exclude(**{f"{earlier_side}_address": ""})
        for booking in _latest(located.search(f"{text} {town}", fields)):
            end = End(booking, earlier_side)
            found.setdefault(typed_key(end.location), Suggestion(address(end.location), "", end_values(side, end), {}))
    suggestions = list(found.values())[: MOST_SUGGESTIONS // 2]
    for door in complete(open_geocoder(), text, town, MOST_SUGGESTIONS):
        written = {"address": f"{door.street} {door.house}", "postcode": door.postcode, "place": door.town, "like": ""}
        values = {f"{side}_{part}": value for part, value in written.items()}
        if squeeze(door.label) not in (squeeze(other.label) for other in suggestions):
            suggestions.append(Suggestion(door.label, "", values, {}))
    return [*suggestions, *list(found.values())[MOST_SUGGESTIONS // 2 :]][:MOST_SUGGESTIONS]


def _latest(bookings: QuerySet[Booking]) -> QuerySet[Booking]:
    return bookings.order_by("-service_day", "date", "time")[:LATEST_BOOKINGS]
