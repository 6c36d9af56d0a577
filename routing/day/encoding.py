"""Bookings, bases and rules as the search's arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routing.day.sites import Sites
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S
from routing.model.windows import most_after_pickup_s, window_of
from routing.progress import Progress, Report, silent
from routing.punctuality.clock import clock_of
from routing.punctuality.price import RiskPrice
from routing.punctuality.simulation import BOARDS_EARLY_S, RIDE_GRACE_S
from routing.search.ledger import FIRM, UNLIMITED, Ledger
from routing.search.problem import (
    LOAD_LIMIT,
    NEVER,
    STOP,
    WHOLE_VEHICLE,
    Legs,
    Problem,
    Records,
    new_limits,
    new_problem,
)

UNBOUND_S = 10**7  # the window of the end that has no booked time
METRES_PER_COST = 20  # about a second's drive, so that one temperature and one penalty suit both objectives
LATE_AIM, LONG_AIM = 1.0, 0.95  # of what the target allows: the search's estimate of a risk is rough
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
    between = _tables(sites, stops, stops, by_distance, report)
    out = _tables(sites, homes, stops[0::2], by_distance, silent)
    back = _tables(sites, stops[1::2], homes, by_distance, silent)
    seconds, cost = (
        Legs(inner, np.stack([outward.T, homeward], axis=1).reshape(len(stops), len(homes)).copy())
        for inner, outward, homeward in zip(between, out, back, strict=True)
    )
    zero = min((window_of(booking, rules).earliest for booking in bookings), default=0)
    problem = new_problem(_encode_stops(bookings, rules, sites, zero), limits, seconds, cost)
    if rules.on_time_target and bookings:
        _encode_risk(problem, bookings, rules, sites, zero)
    return problem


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


def _encode_stops(bookings: Sequence[Booking], rules: Rules, sites: Sites, zero: int) -> Records:
    stops = np.zeros(2 * len(bookings), STOP)
    stops["earliest"], stops["latest"] = -UNBOUND_S, UNBOUND_S
    windows = [window_of(booking, rules) for booking in bookings]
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


def _encode_risk(problem: Problem, bookings: Sequence[Booking], rules: Rules, sites: Sites, zero: int) -> None:
    price, clock = RiskPrice.of(rules), clock_of(rules, bookings[0].service_day)
    settings = {
        "late_aim": LATE_AIM * (1 - rules.on_time_target),
        "long_aim": LONG_AIM * (1 - rules.on_time_target),
        "late_price": price.late_s,
        "long_price": price.late_s,
        "high_risk_price": price.high_s,
        "high_risk_from": price.high_from,
        "safe_deviations": price.safe_deviations,
        "leg_spread": rules.leg_spread,
        "route_spread": rules.route_spread,
        "boarding_spread": rules.boarding_spread,
        "boards_early_s": BOARDS_EARLY_S,
        "ride_grace_s": RIDE_GRACE_S,
        "clock_starts": clock.starts - zero,
        "pace": 1 / clock.factors,
        "free_flow_s": clock.free_flow_s[:-1],
    }
    for name, value in settings.items():
        problem.limits[name] = value
    problem.timings["due"] = NEVER
    for number, booking in enumerate(bookings):
        problem.timings["due"][2 * number + booking.arrive_by] = window_of(booking, rules).latest - zero
    if sites.hours:
        problem.timings["leaves"] = sites.hours.leaves[sites.of_stops(bookings)] - zero


def _tables(
    sites: Sites, sources: list[int], targets: list[int], by_distance: bool, report: Report
) -> tuple[NDArray[np.uint16], NDArray[np.uint16]]:
    """The seconds and the cost of each leg."""
    if not by_distance:
        seconds = cost = sites.travel.seconds(sources, targets, report)
    else:
        seconds, cost = np.empty((2, len(sources), len(targets)), np.uint16)
        for first in range(0, len(sources), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            seconds[rows], metres = sites.travel.seconds_and_metres(sources[rows], targets)
            cost[rows] = np.minimum((metres + METRES_PER_COST // 2) // METRES_PER_COST, UNREACHABLE_S)
            report(Progress("matrix", min(1, rows.stop / len(sources))))
    if sites.hours:
        sites.hours.slow_down(seconds, sources, targets)
    return seconds, cost
