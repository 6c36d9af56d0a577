"""Whether a new route's legs allow for the traffic of their hour."""

import datetime as dt
from collections.abc import Iterator, Mapping
from itertools import pairwise

from routing.errors import Message
from routing.model.booking import Booking
from routing.model.plan import Ride, Route
from routing.model.rules import Rules
from routing.review.violation import DRIVING_TIME, Violation

ROUNDING_S = 60  # legs are timed for a whole minute


def traffic_violations(
    route: Route, bookings: Mapping[str, Booking], rides: Mapping[str, Ride], rules: Rules
) -> Iterator[Violation]:
    """A leg is timed around the booked time of the ride that it leaves, so the quietest hour there is its floor."""
    if rules.traffic is None:
        return
    driven = [stop for stop in route.stops if stop.booking or stop.drive_s or stop is route.stops[0]]
    for before, stop in pairwise(driven):
        if not (key := before.booking or stop.booking):
            continue
        booking = bookings[key]
        booked, ride_s = booking.booked_at(rules.zone).timestamp(), rides[key].direct_s
        first, last = booked, booked + ride_s
        if booking.arrive_by:
            first, last = booked - ride_s - 60 * rules.arrival_early_minutes, booked
        spare_s = 2 * rules.boarding_s(booking.aid) + ROUNDING_S
        first, last = first - spare_s - stop.drive_s * (not before.booking), last + spare_s + stop.drive_s
        moments = [*range(round(first), round(last), 3600), last]
        factor = min(rules.traffic.factor_at(dt.datetime.fromtimestamp(moment, rules.zone)) for moment in moments)
        short_s = factor * (stop.drive_s if stop.free_s is None else stop.free_s) - stop.drive_s
        if short_s > 1:
            sentence = Message("a leg is {minutes} min quicker than its traffic allows", minutes=f"{short_s / 60:.1f}")
            yield Violation(route.id, stop.booking, DRIVING_TIME, sentence, short_s / 60)
