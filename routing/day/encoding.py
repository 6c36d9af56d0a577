"""Bookings, bases and rules as the search's arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routing.day.sites import Sites
from routing.day.windows import most_after_pickup_s, window_of
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S, Travel
from routing.progress import Progress, Report, silent
from routing.search.ledger import FIRM, UNLIMITED, Ledger
from routing.search.problem import LOAD_LIMIT, STOP, WHOLE_VEHICLE, Legs, Problem, Records, new_limits, new_problem

UNBOUND_S = 10**7  # the window of the end that has no booked time
METRES_PER_COST = 20  # about a second's drive, so that one temperature and one penalty suit both objectives
ROWS_AT_ONCE = 2048  # lengths come as int32, and only this many rows of them are held


def encode_problem(
    bookings: Sequence[Booking], bases: Sequence[Base], rules: Rules, sites: Sites, report: Report
) -> Problem:
    by_distance = rules.objective == "distance"
    limits = new_limits(
        list(rules.vehicles.values()),
        shift_s=60 * rules.max_shift_minutes,
        stretch_s=60 * rules.max_work_stretch_minutes,
        break_s=60 * rules.break_minutes,
        cleaning_s=60 * rules.cleaning_minutes,
        min_hourly_paid_km=rules.min_hourly_paid_km,
        time_weight=not by_distance,
        drive_weight=by_distance,
    )
    stops, homes = sites.of_stops(bookings), sites.of_bases(bases)
    between = _tables(sites.travel, stops, stops, by_distance, report)
    out = _tables(sites.travel, homes, stops[0::2], by_distance, silent)
    back = _tables(sites.travel, stops[1::2], homes, by_distance, silent)
    seconds, cost = (
        Legs(inner, np.stack([outward.T, homeward], axis=1).reshape(len(stops), len(homes)).copy())
        for inner, outward, homeward in zip(between, out, back, strict=True)
    )
    return new_problem(_encode_stops(bookings, rules, sites), limits, seconds, cost)


def encode_ledger(bases: Sequence[Base], firms: Sequence[str], rules: Rules) -> Ledger:
    vehicles = [
        [base.vehicle_limits.get(name, UNLIMITED) if name in base.vehicles else 0 for name in rules.vehicles]
        for base in bases
    ]
    return Ledger(
        np.zeros(len(firms), FIRM),
        np.array([firms.index(base.subcontractor) for base in bases], np.int32),
        np.array(vehicles, np.int32).clip(max=UNLIMITED).reshape(len(bases), len(rules.vehicles)),
    )


def _encode_stops(bookings: Sequence[Booking], rules: Rules, sites: Sites) -> Records:
    stops = np.zeros(2 * len(bookings), STOP)
    stops["earliest"], stops["latest"] = -UNBOUND_S, UNBOUND_S
    windows = [window_of(booking, rules) for booking in bookings]
    zero = min((window.earliest for window in windows), default=0)
    for booking, window, pickup, dropoff in zip(bookings, windows, stops[0::2], stops[1::2], strict=True):
        timed, ride = dropoff if booking.arrive_by else pickup, sites.rides[booking.id]
        timed["earliest"], timed["latest"] = window.earliest - zero, window.latest - zero
        pickup["earliest"] = max(pickup["earliest"], ride.turn.boards_from - zero)
        dropoff["latest"] = min(dropoff["latest"], ride.turn.arrives_by - zero)
        pickup["service_s"] = dropoff["service_s"] = rules.boarding_s(booking.aid)
        dropoff["most_after_pickup_s"] = most_after_pickup_s(booking, ride, rules)
        pickup["paid_m"] = ride.paid_m
        pickup["seats"], pickup["places"] = min(booking.seats, LOAD_LIMIT - 1), booking.wheelchair_places
        pickup["front_seats"] = booking.needs_front_seat
        pickup["sharing"] = WHOLE_VEHICLE if booking.solo or not rules.pooling else 1
    return stops


def _tables(
    travel: Travel, sources: list[int], targets: list[int], by_distance: bool, report: Report
) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
    """The seconds and the cost of each leg."""
    if not by_distance:
        seconds = travel.seconds(sources, targets, report)
        return seconds, seconds
    seconds, cost = np.empty((2, len(sources), len(targets)), np.uint16)
    for first in range(0, len(sources), ROWS_AT_ONCE):
        rows = slice(first, first + ROWS_AT_ONCE)
        seconds[rows], metres = travel.seconds_and_metres(sources[rows], targets)
        cost[rows] = np.minimum((metres + METRES_PER_COST // 2) // METRES_PER_COST, UNREACHABLE_S)
        report(Progress("matrix", min(1, rows.stop / len(sources))))
    return seconds, cost
