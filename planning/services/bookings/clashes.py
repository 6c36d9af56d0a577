"""Double bookings and impossible returns, found before any plan is made."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planning.models import Booking
from planning.services.roads.maps import default_map
from planning.services.rules.rule_sets import rules_for
from routing.day.journeys import find_journeys
from routing.day.sites import Sites
from routing.model import booking as engine
from routing.model.bounds import metres_between
from routing.model.fleet import Fleet
from routing.model.passengers import group_by_passenger, possibly_of
from routing.model.plan import Ride, RideWarning, WarningKind

# No ride is slower than this, so a passenger who could make their rides even so needs no look at the roads.
SLOWEST_METRES_A_SECOND = 10
LONGEST_DELAY_S = 3600


class Clash(NamedTuple):
    other: Booking
    kind: WarningKind
    is_later: bool  # whether the booking that was asked about is the later of the two


def clashes_among(bookings: Iterable[engine.Booking]) -> list[RideWarning]:
    """Those that these bookings have with each other and with the stored ones, which they replace by number."""
    by_day = defaultdict(list)
    for booking in bookings:
        if booking.passenger_id or booking.passenger:
            by_day[booking.service_day].append(booking)
    return [warning for date, given in sorted(by_day.items()) for warning in _clashes_on(date, given)]


def clashes_of(booking: Booking) -> list[Clash]:
    """For the booking's own page."""
    day, clashes = Booking.objects.filter(service_day=booking.service_day), []
    for warning in clashes_among([booking.to_engine()]):
        is_later = warning.booking == booking.reference
        other = day.get(reference=warning.other if is_later else warning.booking)
        clashes.append(Clash(other, warning.kind, is_later))
    return clashes


def _clashes_on(date: dt.date, given: Sequence[engine.Booking]) -> list[RideWarning]:
    stored, rules = Booking.objects.filter(service_day=date), rules_for(date)
    cancelled = set(stored.exclude(cancelled_at=None).values_list("reference", flat=True))
    own = {booking.id for booking in given} - cancelled
    bookings = [*(booking for booking in given if booking.id in own), *_stored_namesakes(date, given)]
    rides = {booking.id: _at_its_slowest(booking) for booking in bookings}
    warnings = find_journeys(bookings, rides, rules)[1]
    if in_doubt := {warning.booking for warning in warnings if warning.kind == WarningKind.OVERLAP}:
        passengers = [rows for rows in group_by_passenger(bookings) if any(row.id in in_doubt for row in rows)]
        timed = [booking for rows in passengers for booking in rows]
        rides |= {booking.id: Ride(0, 0) for booking in timed} | Sites(
            timed, Fleet((), ()), default_map(), rules=rules
        ).rides
        warnings = find_journeys(bookings, rides, rules)[1]
    return [warning for warning in warnings if warning.booking in own or warning.other in own]


def _stored_namesakes(date: dt.date, given: Sequence[engine.Booking]) -> list[engine.Booking]:
    """The day's other bookings that may be of the same passengers."""
    numbers = {booking.id for booking in given}
    day = Booking.objects.active().filter(service_day=date).exclude(passenger_id="", passenger="")
    rows = day.values_list("pk", "reference", "passenger_id", "passenger", "phone", named=True)
    wanted = [row.pk for row in possibly_of(given, rows) if row.reference not in numbers]
    return [booking.to_engine() for booking in day.in_bulk(wanted).values()]


def _at_its_slowest(booking: engine.Booking) -> Ride:
    origin, destination = booking.origin.point, booking.destination.point
    if origin is None or destination is None:
        return Ride(0, 0)
    return Ride(LONGEST_DELAY_S + round(metres_between(origin, destination) / SLOWEST_METRES_A_SECOND), 0)
