"""Adding and changing one booking."""

import secrets
from collections.abc import Iterable
from copy import copy

from django.db import IntegrityError, transaction

from planning.messages import Conflict
from planning.models import Booking, CutoffSettings, Position, User
from planning.models.booking import SIDES, TYPED_FIELDS
from planning.services.accounts.history import note
from planning.services.bookings.addresses import locate_booking
from planning.services.bookings.changes import changing_bookings
from planning.services.roads.maps import map_bounds
from planning.services.rules.rule_sets import rules_for
from routing.errors import InputError, Message, Problem
from routing.files.bookings import is_same_place
from routing.files.moments import YEARS, clock_change_cause
from routing.files.points import misplaced_cause
from routing.model.booking import service_day
from routing.model.place import Location


def save_booking(
    booking: Booking, user: User | None = None, *, before: Booking | None = None, overwrite: bool = False
) -> Booking:
    """Check, locate and store a new or edited booking. A problem's column is the name of its field.

    Only the fields that differ from `before`, the row as the edit began, are written. If somebody else has changed one
    of those since, that is a `Conflict`, unless `overwrite` is set.
    """
    booking.reference = booking.reference or f"M{booking.date:%m%d}-{secrets.token_hex(3).upper()}"
    try:
        if booking.pk is None:
            _add(booking, user)
        else:
            _change(booking, before or Booking.objects.get(pk=booking.pk), user, overwrite)
    except IntegrityError as error:
        raise InputError(Problem(Message("another booking on this day has this number"), column="reference")) from error
    return booking


def mark_late(bookings: Iterable[Booking]) -> None:
    """For rows that are new on their service day, before they are saved."""
    cutoff = CutoffSettings.current()
    for booking in bookings:
        booking.late = cutoff.has_passed(service_day(booking.date, booking.time))


def _add(booking: Booking, user: User | None) -> None:
    _prepare(booking, None)
    key = booking.reference
    message = (
        Message("Booked {booking} late", booking=key) if booking.late else Message("Booked {booking}", booking=key)
    )
    with transaction.atomic():
        booking.save()
        note(user, message, date=booking.service_day, booking=booking)


def _change(booking: Booking, before: Booking, user: User | None, overwrite: bool) -> None:
    """An address is looked up with no lock held. If the row changes meanwhile, the edit is made anew on top of that."""
    typed = {name: getattr(booking, name) for name in _differing(before, booking) if name in TYPED_FIELDS}
    row = Booking.objects.filter(pk=booking.pk)
    while True:
        stored = row.get()
        clashes = any(getattr(stored, name) not in (getattr(before, name), value) for name, value in typed.items())
        if stored.erased_at or (clashes and not overwrite):
            raise Conflict(Message("Somebody has just changed this booking. Nothing was saved: look at it again."))
        edited = copy(stored)
        vars(edited).update(typed)
        _prepare(edited, stored)
        with changing_bookings(user, row):
            if not _differing(stored, row.get()):
                edited.save(update_fields=_differing(stored, edited))
                break
    booking.refresh_from_db()


def _differing(one: Booking, other: Booking) -> list[str]:
    names = [field.attname for field in Booking._meta.concrete_fields]
    return [name for name in names if getattr(one, name) != getattr(other, name)]


def _prepare(booking: Booking, stored: Booking | None) -> None:
    if stored:
        for side in SIDES:
            _settle_position(booking, stored, side)
    if problems := _problems(booking, stored):
        raise InputError(problems)
    locate_booking(booking)
    booking.derive()
    if stored is None or stored.service_day != booking.service_day:
        mark_late([booking])


def _settle_position(booking: Booking, stored: Booking, side: str) -> None:
    """A position that was typed wins. One that belonged to the old address must not stay with the new."""
    now, before = booking.location(side), stored.location(side)
    if now.point != before.point:
        setattr(booking, f"{side}_status", Position.FOUND)
    elif any(_written(before)) and _written(now) != _written(before):
        setattr(booking, f"{side}_lat", None)
        setattr(booking, f"{side}_lon", None)


def _written(location: Location) -> tuple[str, str, str]:
    return location.address, location.postcode, location.place


def _problems(booking: Booking, stored: Booking | None) -> list[Problem]:
    problems = []
    if booking.date.year not in YEARS:
        years = {"first": YEARS[0], "last": YEARS[-1]}
        return [Problem(Message("the year must be from {first} to {last}", **years), column="date")]
    if cause := clock_change_cause(booking.date, booking.time, rules_for(booking.date).zone):
        problems.append(Problem(cause, column="time"))
    for side in SIDES:
        location, lat, lon = booking.location(side), getattr(booking, f"{side}_lat"), getattr(booking, f"{side}_lon")
        if stored and location.point and location.point == stored.location(side).point:
            continue  # it passed once, and another default map must not block other changes
        if (lat is None) != (lon is None):
            problems.append(Problem(Message("give both latitude and longitude, or neither"), column=f"{side}_lat"))
        elif location.point and (cause := misplaced_cause(location.point, map_bounds())):
            problems.append(Problem(cause, column=f"{side}_lat"))
        elif not (location.point or any(_written(location))):
            problems.append(Problem(Message("give an address or a position"), column=f"{side}_address"))
    if not problems and is_same_place(booking.origin, booking.destination):
        problems.append(Problem(Message("the ride ends where it starts"), column="to_address"))
    return problems
