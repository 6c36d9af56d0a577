"""A day as arrays. Stop `2 * ride` is a ride's pickup, and the next one its drop-off.

Rules that are not here can only make a plan longer, so the bound holds without them: which base has which vehicles,
cleaning, fairness and the order of a passenger's rides.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from routing.day.sites import Sites
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s, window_of


def record(fields: list[Any]) -> np.dtype[Any]:
    """Its fields are attributes in plain Python too, so the kernels can be tested without compiling them."""
    return np.dtype((np.record, fields))


NEVER = 10**8
STOP = record([(name, "i4") for name in ("earliest", "latest", "service_s")])
RIDE = record([(name, "i4") for name in ("limit_s", "paid_m", "seats", "places", "front_seats", "solos")])

# These kernels call themselves, and numba cannot keep such code on disk.
recursive_kernel: Any = numba.njit(_nrt=False)
inlined: Any = numba.njit(_nrt=False, forceinline=True)


class BoundDay(NamedTuple):
    stops: NDArray[Any]
    rides: NDArray[Any]
    drive_s: NDArray[np.int32]  # between stops
    out_s: NDArray[np.int32]  # by base and ride
    back_s: NDArray[np.int32]
    seats_beside: NDArray[np.int32]  # the most seats of any layout, by the wheelchair places in use
    shift_s: int
    stretch_s: int
    break_s: int
    allowed_s_a_metre: float  # of paid distance, by the hourly threshold


def encode_day(bookings: Sequence[Booking], bases: Sequence[Base], rules: Rules, sites: Sites) -> BoundDay:
    """The rules must have an hourly threshold."""
    stops, rides = [], []
    zero = min(window_of(booking, rules).earliest for booking in bookings)
    for booking in bookings:
        ride, service_s = sites.rides[booking.id], rules.boarding_s(booking.aid)
        opens, _, closes = (time - zero for time in window_of(booking, rules))
        least_s, limit_s = service_s + ride.direct_s, most_after_pickup_s(booking, ride, rules)
        if booking.arrive_by:
            stops += [(opens - limit_s, closes - least_s, service_s), (opens, closes, service_s)]
        else:
            stops += [(opens, closes, service_s), (opens + least_s, closes + limit_s, service_s)]
        is_solo = booking.solo or not rules.pooling
        rides.append(
            (limit_s, ride.paid_m, booking.seats, booking.wheelchair_places, booking.needs_front_seat, is_solo)
        )

    ends, homes = sites.of_stops(bookings), sites.of_bases(bases)
    layouts = [layout for layouts in rules.vehicles.values() for layout in layouts]
    most_places = max(places for places, _ in layouts)
    seats_beside = [max(seats for places, seats in layouts if places >= used) for used in range(most_places + 1)]
    day = BoundDay(
        stops=np.array(stops, STOP),
        rides=np.array(rides, RIDE),
        drive_s=sites.travel.seconds(ends, ends).astype(np.int32),
        out_s=sites.travel.seconds(homes, ends[0::2]).astype(np.int32),
        back_s=sites.travel.seconds(ends[1::2], homes).T.astype(np.int32, order="C"),
        seats_beside=np.array(seats_beside, np.int32),
        shift_s=60 * rules.max_shift_minutes,
        stretch_s=60 * rules.max_work_stretch_minutes,
        break_s=60 * rules.break_minutes,
        allowed_s_a_metre=3.6 / rules.min_hourly_paid_km,
    )
    _require_no_shortcuts(day)
    return day


def _require_no_shortcuts(day: BoundDay) -> None:
    for via, service_s in enumerate(day.stops["service_s"]):
        if (day.drive_s[:, via, None] + (day.drive_s[via] + service_s) < day.drive_s).any():
            raise ValueError(
                "The proof needs travel times in which calling at a stop is never quicker than passing it."
            )
