"""Gives bookings their positions."""

from collections.abc import Sequence
from dataclasses import replace

from routing.addresses.geocoder import Geocoder, open_geocoder
from routing.addresses.parse import TypedAddress
from routing.addresses.result import Candidate
from routing.model.booking import Booking
from routing.model.place import Location
from routing.progress import Progress, Report, silent

ENDS_A_REPORT = 200


def locate_bookings(
    bookings: Sequence[Booking], geocoder: Geocoder | None = None, report: Report = silent
) -> list[Booking]:
    """Coordinates that are given stay. An end that is not found, or needs review, keeps `point` None."""
    ends = dict.fromkeys(end for booking in bookings for end in (booking.origin, booking.destination) if not end.point)
    if not ends:
        return list(bookings)
    geocoder = geocoder or open_geocoder()
    located = {}
    for done, end in enumerate(ends):
        if done % ENDS_A_REPORT == 0:
            report(Progress("addresses", done / len(ends)))
        typed = geocoder.parse(end.address, end.postcode, end.place)
        if match := geocoder.look_up(typed).match:
            located[end] = matched(typed, match)
    return [
        replace(b, origin=located.get(b.origin, b.origin), destination=located.get(b.destination, b.destination))
        for b in bookings
    ]


def matched(typed: TypedAddress, match: Candidate) -> Location:
    """The driver gets the street and number as typed, with whatever the register adds."""
    address = f"{match.street} {typed.line}".strip() if typed.is_only_a_house else typed.line
    postcode = max(match.postcode, typed.postcode, key=len)
    return Location(match.point, address, postcode, typed.towns[0] if typed.towns else match.town, match.approximate)
