"""How punctual a route is likely to be."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from routing.model.booking import Booking
from routing.model.plan import Forecast, Plan, Ride, Route, StopKind
from routing.model.rules import Rules
from routing.model.windows import window_of
from routing.punctuality.clock import Seconds, clock_of
from routing.punctuality.simulation import BOARDS_EARLY_S, RIDE_GRACE_S, drive

DAYS = 1000
LIKELY_FROM, LIKELY_UNTIL = DAYS // 10, DAYS - DAYS // 10  # a likely range holds on eight days out of ten
ROUNDING_S = 0.5


def with_forecasts(plan: Plan, bookings: Mapping[str, Booking]) -> Plan:
    return replace(plan, routes=tuple(with_forecast(route, bookings, plan.rides, plan.rules) for route in plan.routes))


def with_forecast(route: Route, bookings: Mapping[str, Booking], rides: Mapping[str, Ride], rules: Rules) -> Route:
    """The same route with a `Forecast` on each stop. The same input always gives the same forecast."""
    windows = {key: window_of(bookings[key], rules) for key in route.bookings}
    boards_from = {}
    for stop in route.stops:
        if stop.kind == StopKind.PICKUP:
            opens = -np.inf if bookings[stop.booking].arrive_by else windows[stop.booking].earliest
            boards_from[stop.booking] = max(opens, stop.time.timestamp() - BOARDS_EARLY_S)
    passages = drive(route.stops, bookings, rules, boards_from, route.stops[0].time.timestamp(), DAYS)
    stops, seated = [], {}
    for stop, (_, starts, leaves) in zip(route.stops, passages, strict=True):
        late_risk = long_risk = 0.0
        if stop.booking and bookings[stop.booking].arrive_by == (stop.kind == StopKind.DROPOFF):
            late_risk = _risk(starts, windows[stop.booking].latest)
        if stop.kind == StopKind.PICKUP:
            seated[stop.booking] = leaves
        elif stop.kind == StopKind.DROPOFF:
            limit = _ride_limit(seated[stop.booking], bookings[stop.booking], rides[stop.booking], rules)
            long_risk = _risk(starts, limit)
        off_plan_s = np.sort(starts) - stop.time.timestamp()
        forecast = Forecast(round(off_plan_s[LIKELY_FROM]), round(off_plan_s[LIKELY_UNTIL]), late_risk, long_risk)
        stops.append(replace(stop, forecast=forecast))
    return replace(route, stops=tuple(stops))


def _ride_limit(seated: Seconds, booking: Booking, ride: Ride, rules: Rules) -> Seconds:
    """Against the direct time at the moment at which the passenger is really seated."""
    free_s = ride.direct_s if ride.free_s is None else ride.free_s
    direct_s = clock_of(rules, booking.service_day).leaving_at(seated, free_s)
    return (
        seated
        + np.maximum(rules.max_ride_factor * direct_s, direct_s + 60 * rules.ride_allowance_minutes)
        + RIDE_GRACE_S
    )


def _risk(times: Seconds, limit: Seconds | float) -> float:
    return int(np.count_nonzero(times > limit + ROUNDING_S)) / DAYS
