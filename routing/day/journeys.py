"""One passenger's rides on a day: when each can take place, and which of them cannot follow the one before."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Self

from routing.errors import Message
from routing.model.booking import Booking
from routing.model.bounds import metres_between
from routing.model.passengers import namesakes, with_several_rides
from routing.model.place import Location
from routing.model.plan import Ride, RideWarning, Route, StopKind, WarningKind
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s, window_of
from routing.review.timing import second_of

SAME_DOOR_M = 100
SAME_TRIP_WITHIN_S = 3600


class Span(NamedTuple):
    """When a ride's boarding can start, and when its passenger can be out again. In seconds since 1970."""

    first_boarding: float
    last_boarding: float
    first_out: float
    last_out: float
    least_s: float  # from boarding to being out

    @classmethod
    def of(cls, booking: Booking, ride: Ride, rules: Rules) -> Self:
        window, boarding_s = window_of(booking, rules), rules.boarding_s(booking.aid)
        least_s, most_s = ride.direct_s + 2 * boarding_s, most_after_pickup_s(booking, ride, rules) + boarding_s
        if booking.arrive_by:
            first_out, last_out = window.earliest + boarding_s, window.latest + boarding_s
            return cls(first_out - most_s, last_out - least_s, first_out, last_out, least_s)
        return cls(window.earliest, window.latest, window.earliest + least_s, window.latest + most_s, least_s)

    @classmethod
    def fixed(cls, boarding: float, out: float) -> Self:
        return cls(boarding, boarding, out, out, out - boarding)

    def soonest_out(self, ready: float) -> float:
        """If boarding cannot start before `ready`."""
        return max(self.first_out, ready + self.least_s)

    def latest_boarding(self, out_by: float) -> float:
        return min(self.last_boarding, out_by - self.least_s)


class OtherRide(NamedTuple):
    """A ride in a route that a search or an edit has not been given."""

    booking: Booking
    ride: Ride
    span: Span


Journey = list[Booking]  # one passenger's rides in order, each of which can follow the one before
Spans = Mapping[str, Span]


def planned_spans(routes: Iterable[Route], bookings: Mapping[str, Booking], rules: Rules) -> dict[str, Span]:
    """The times that these routes give those of their rides that are among `bookings`."""
    boarding, spans = {}, {}
    for stop in (stop for route in routes for stop in route.stops if stop.booking in bookings):
        if stop.kind == StopKind.PICKUP:
            boarding[stop.booking] = second_of(stop)
        else:
            out = second_of(stop) + rules.boarding_s(bookings[stop.booking].aid)
            spans[stop.booking] = Span.fixed(boarding[stop.booking], out)
    return spans


def find_journeys(
    bookings: Iterable[Booking], rides: Mapping[str, Ride], rules: Rules
) -> tuple[list[Journey], list[RideWarning]]:
    """The journeys of several rides, and a warning for each ride that no plan could fit into its passenger's."""
    driven = [booking for booking in bookings if booking.id in rides]
    journeys, warnings = [], []
    for own in with_several_rides(driven):
        distinct, duplicates = _without_duplicates(own, rules)
        journey, overlaps = without_overlaps(distinct, {b.id: Span.of(b, rides[b.id], rules) for b in distinct}, rules)
        warnings += duplicates + overlaps
        if len(journey) > 1:
            journeys.append(journey)
    for own in namesakes(driven):
        warnings += _without_duplicates(own, rules)[1]
    return journeys, warnings


def without_overlaps(own: Sequence[Booking], spans: Spans, rules: Rules) -> tuple[Journey, list[RideWarning]]:
    journey: Journey = []
    warnings, out = [], -math.inf
    for booking in own:
        span = spans[booking.id]
        # Of two rides booked for one moment, nothing says which is the first.
        if journey and (out > span.last_boarding or _closes(booking, rules) == _closes(journey[-1], rules)):
            warnings.append(overlap(booking, journey[-1]))
        else:
            journey.append(booking)
            out = span.soonest_out(out)
    return journey, warnings


def overlap(booking: Booking, earlier: Booking) -> RideWarning:
    sentence = Message("The passenger cannot be out of {earlier} in time for this ride.", earlier=earlier.id)
    return RideWarning(booking.id, WarningKind.OVERLAP, sentence, earlier.id)


def _closes(booking: Booking, rules: Rules) -> float:
    return booking.booked_at(rules.zone).timestamp() + (0 if booking.arrive_by else 60 * rules.pickup_late_minutes)


def _without_duplicates(own: Sequence[Booking], rules: Rules) -> tuple[list[Booking], list[RideWarning]]:
    distinct: list[Booking] = []
    warnings = []
    for booking in sorted(own, key=lambda booking: (_closes(booking, rules), booking.id)):
        if distinct and _is_same_trip(distinct[-1], booking, rules):
            sentence = Message("The passenger has also booked this ride as {other}.", other=distinct[-1].id)
            warnings.append(RideWarning(booking.id, WarningKind.DUPLICATE, sentence, distinct[-1].id))
        else:
            distinct.append(booking)
    return distinct, warnings


def _is_same_trip(first: Booking, then: Booking, rules: Rules) -> bool:
    soon_after = _closes(then, rules) - _closes(first, rules) <= SAME_TRIP_WITHIN_S
    same_ends = _is_same_door(first.origin, then.origin) and _is_same_door(first.destination, then.destination)
    return soon_after and same_ends


def _is_same_door(one: Location, other: Location) -> bool:
    if one.point and other.point and not (one.approximate and other.approximate):
        return metres_between(one.point, other.point) <= SAME_DOOR_M
    return one.point == other.point and one.address.casefold() == other.address.casefold()
