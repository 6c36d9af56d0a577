"""Bookings, bases and rules as the search's arrays."""

from collections.abc import Sequence

import numpy as np

from routing.day.electric import with_charging
from routing.day.leg_tables import tables_around, tables_between
from routing.day.sites import Sites
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s, window_of
from routing.progress import Report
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
    Record,
    Records,
    new_limits,
    new_problem,
)

UNBOUND_S = 10**7  # the window of the end that has no booked time
LATE_AIM, LONG_AIM = 1.09, 1.08  # of what the target allows: the search's estimate of a risk is rough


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
        last_in_first_out=rules.wheelchairs_last_in_first_out,
        route_cost=60 * rules.route_cost_minutes,
        time_weight=not by_distance,
        drive_weight=by_distance,
    )
    stops, homes, with_lengths = sites.of_stops(bookings), sites.of_bases(bases), by_distance or bool(rules.electric)
    between = tables_between(sites, stops, stops, with_lengths=with_lengths, report=report)
    with_bases = tables_around(sites, stops[0::2], stops[1::2], homes, with_lengths=with_lengths)
    seconds, lengths = Legs(between.seconds, with_bases.seconds), Legs(between.lengths, with_bases.lengths)
    zero = min((window_of(booking, rules).earliest for booking in bookings), default=0)
    if bookings and bases:
        _encode_hours(limits, [base.open_hours(bookings[0].service_day, rules.zone) for base in bases], zero)
    problem = new_problem(
        _encode_stops(bookings, rules, sites, zero), limits, seconds, lengths if by_distance else seconds
    )
    if rules.electric and bookings:
        problem = with_charging(problem, stops, bases, rules, sites, lengths)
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


def _encode_hours(limits: Record, hours: Sequence[tuple[float, float]], zero: int) -> None:
    opens, closes = (np.transpose(hours) - zero).clip(-NEVER, NEVER)
    limits["base_opens"][: len(hours)], limits["base_closes"][: len(hours)] = opens, closes
    limits["opens"], limits["closes"], limits["bases_differ"] = opens.min(), closes.max(), len(set(hours)) > 1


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
        "long_price": price.long_s,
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
    problem.details["due"] = NEVER
    for number, booking in enumerate(bookings):
        problem.details["due"][2 * number + booking.arrive_by] = window_of(booking, rules).latest - zero
    if sites.hours:
        problem.details["leaves"] = sites.hours.leaves[sites.of_stops(bookings)] - zero
