"""Gives bookings their positions."""

from collections.abc import Sequence
from dataclasses import replace

from routing.addresses.geocoder import Geocoder, open_geocoder
from routing.addresses.no_door import is_placeholder
from routing.addresses.parse import TypedAddress
from routing.addresses.result import Candidate, Result, Status
from routing.errors import MOST_PROBLEMS_SHOWN
from routing.files.notices import Notice, tell
from routing.files.text import words
from routing.model.booking import Booking
from routing.model.place import Location
from routing.progress import Progress, Report, silent

ENDS_A_REPORT = 200


def locate_bookings(
    bookings: Sequence[Booking], geocoder: Geocoder | None = None, report: Report = silent
) -> list[Booking]:
    """Coordinates that are given stay. An end that is not resolved keeps `point` None, and a notice says why."""
    ends = dict.fromkeys(end for booking in bookings for end in (booking.origin, booking.destination) if not end.point)
    if not ends:
        return list(bookings)
    geocoder = geocoder or open_geocoder()
    located, unresolved = {}, []
    for done, end in enumerate(ends):
        if done % ENDS_A_REPORT == 0:
            report(Progress("addresses", done / len(ends)))
        typed = geocoder.parse(end.address, end.postcode, end.place)
        result = geocoder.look_up(typed)
        if result.match:
            located[end] = _matched(typed, result.match)
        else:
            unresolved.append(_why_unresolved(end, result))
    tell(unresolved[:MOST_PROBLEMS_SHOWN])
    if len(unresolved) > MOST_PROBLEMS_SHOWN:
        tell([Notice(f"{len(unresolved) - MOST_PROBLEMS_SHOWN} more addresses are not resolved", serious=True)])
    return [
        replace(b, origin=located.get(b.origin, b.origin), destination=located.get(b.destination, b.destination))
        for b in bookings
    ]


def _why_unresolved(end: Location, result: Result) -> Notice:
    typed = ", ".join(filter(None, (end.address, end.postcode, end.place)))
    likeliest = f" The likeliest is {result.candidates[0].label}." if result.candidates else ""
    return Notice(f"{result.reason}{likeliest}", column=f'"{typed}"', serious=True)


def locate_address(typed: Location) -> Location:
    """For the few addresses of bases."""
    return locate(open_geocoder(), typed.address, typed.postcode, typed.place)[0]


def locate(geocoder: Geocoder, address: str, postcode: str, place: str) -> tuple[Location, Status]:
    typed = geocoder.parse(address, postcode, place)
    result = geocoder.look_up(typed)
    return _matched(typed, result.match) if result.match else Location(None, address, postcode, place), result.status


def _matched(typed: TypedAddress, match: Candidate) -> Location:
    """The driver gets the street and number as typed, and from the register what was left out."""
    town = typed.towns[0] if typed.towns else ""
    if match.approximate:
        return Location(match.point, typed.line, typed.postcode, town, approximate=True)
    address = f"{match.street} {typed.line}" if typed.is_only_a_house else typed.line
    return Location(match.point, address, match.postcode or typed.postcode, town or match.town)


def chosen(typed: TypedAddress, choice: Candidate) -> Location:
    """A person's choice overrules what was typed, but what the driver was meant to read stays."""
    if choice.approximate:
        postcode = typed.postcode if choice.postcode and typed.postcode.startswith(choice.postcode) else choice.postcode
        return Location(choice.point, typed.line, postcode, choice.town, approximate=True)
    return Location(choice.point, _line_for(typed, choice), choice.postcode, choice.town)


def _line_for(typed: TypedAddress, choice: Candidate) -> str:
    if f" {' '.join(words(choice.address))} " in f" {' '.join(words(typed.line))} ":
        return typed.line
    kept = typed.remark if typed.splits and not choice.name else typed.line
    says_more = not set(words(kept)) <= set(words(choice.label)) and not is_placeholder(kept)
    return f"{choice.address} ({kept})" if says_more else choice.address
