"""Adding and changing one booking."""

import secrets
from collections.abc import Iterable

from django.db import IntegrityError, transaction

from planning.models import Booking, CutoffSettings, Position, User
from planning.models.booking import SIDES
from planning.services.accounts.history import note
from planning.services.bookings.addresses import locate_booking
from planning.services.roads.maps import map_bounds
from planning.services.rules.rule_sets import rules_for
from routing.errors import InputError, Message, Problem
from routing.files.bookings import is_same_place
from routing.files.moments import YEARS, clock_change_cause
from routing.files.points import misplaced_cause
from routing.model.booking import service_day
from routing.model.place import Location


def save_booking(booking: Booking, user: User | None = None) -> Booking:
    """Check, locate and store a new or edited booking. A problem's column is the name of its field."""
    stored = Booking.objects.filter(pk=booking.pk).first()
    booking.reference = booking.reference or f"M{booking.date:%m%d}-{secrets.token_hex(3).upper()}"
    for side in SIDES:
        _settle_position(booking, stored, side)
    if problems := _problems(booking):
        raise InputError(problems)
    locate_booking(booking)
    booking.derive()
    if stored is None or stored.service_day != booking.service_day:
        mark_late([booking])
    try:
        with transaction.atomic():
            booking.save()
            _note_saved(booking, stored, user)
    except IntegrityError as error:
        raise InputError(Problem(Message("another booking on this day has this number"), column="reference")) from error
    return booking


def mark_late(bookings: Iterable[Booking]) -> None:
    """For rows that are new on their service day, before they are saved."""
    cutoff = CutoffSettings.current()
    for booking in bookings:
        booking.late = cutoff.has_passed(service_day(booking.date, booking.time))


def _note_saved(booking: Booking, stored: Booking | None, user: User | None) -> None:
    key = booking.reference
    if stored is None and booking.late:
        message = Message("Booked {booking} late", booking=key)
    elif stored is None:
        message = Message("Booked {booking}", booking=key)
    elif stored.terms != booking.terms:
        message = Message("Changed the time, address or needs of {booking}", booking=key)
    else:
        message = Message("Changed the details of {booking}", booking=key)
    for date in {booking.service_day, (stored or booking).service_day}:
        note(user, message, date=date)


def _settle_position(booking: Booking, stored: Booking | None, side: str) -> None:
    """A position that was typed wins. One that belonged to the old address must not stay with the new."""
    now, before = booking.location(side), stored.location(side) if stored else None
    if before is None or now.point != before.point:
        setattr(booking, f"{side}_status", Position.FOUND)
    elif any(_written(before)) and _written(now) != _written(before):
        setattr(booking, f"{side}_lat", None)
        setattr(booking, f"{side}_lon", None)


def _written(location: Location) -> tuple[str, str, str]:
    return location.address, location.postcode, location.place


def _problems(booking: Booking) -> list[Problem]:
    problems = []
    if booking.date.year not in YEARS:
        years = {"first": YEARS[0], "last": YEARS[-1]}
        return [Problem(Message("the year must be from {first} to {last}", **years), column="date")]
    if cause := clock_change_cause(booking.date, booking.time, rules_for(booking.date).zone):
        problems.append(Problem(cause, column="time"))
    for side in SIDES:
        location, lat, lon = booking.location(side), getattr(booking, f"{side}_lat"), getattr(booking, f"{side}_lon")
        if (lat is None) != (lon is None):
            problems.append(Problem(Message("give both latitude and longitude, or neither"), column=f"{side}_lat"))
        elif location.point and (cause := misplaced_cause(location.point, map_bounds())):
            problems.append(Problem(cause, column=f"{side}_lat"))
        elif not (location.point or any(_written(location))):
            problems.append(Problem(Message("give an address or a position"), column=f"{side}_address"))
    if not problems and is_same_place(booking.origin, booking.destination):
        problems.append(Problem(Message("the ride ends where it starts"), column="to_address"))
    return problems
