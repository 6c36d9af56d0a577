"""What the rules allow each booking, in seconds since 1970."""

import math
from typing import NamedTuple

from routing.model.booking import Booking
from routing.model.plan import Ride
from routing.model.rules import Rules


class Window(NamedTuple):
    """Of the pickup, or for an `arrive_by` booking of the drop-off."""

    earliest: int
    preferred: int
    latest: int


def window_of(booking: Booking, rules: Rules) -> Window:
    booked = round(booking.booked_at(rules.zone).timestamp())
    if booking.arrive_by:
        # Halfway leaves a margin for traffic without a long wait at the door.
        return Window(booked - 60 * rules.arrival_early_minutes, booked - 30 * rules.arrival_early_minutes, booked)
    return Window(booked - 60 * rules.pickup_early_minutes, booked, booked + 60 * rules.pickup_late_minutes)


def most_after_pickup_s(booking: Booking, ride: Ride, rules: Rules) -> int:
    """From the start of boarding to arrival."""
    by_factor_s = math.floor(round(rules.max_ride_factor * ride.direct_s, 7))
    return rules.boarding_s(booking.aid) + max(by_factor_s, ride.direct_s + 60 * rules.ride_allowance_minutes)


def windows_of_ends(booking: Booking, ride: Ride, rules: Rules) -> tuple[tuple[int, int], tuple[int, int]]:
    """From and until when, of the pickup and of the drop-off. The end that has a booked time also bounds the other."""
    first, _, last = window_of(booking, rules)
    least, most = rules.boarding_s(booking.aid) + ride.direct_s, most_after_pickup_s(booking, ride, rules)
    if booking.arrive_by:
        return (first - most, last - least), (first, last)
    return (first, last), (first + least, last + most)
