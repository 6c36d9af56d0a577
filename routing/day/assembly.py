"""Makes a named, priced, checked and forecast plan of the routes that a search found."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.plan import Plan, Route
from routing.punctuality.forecast import with_forecasts
from routing.review.checker import check_plan
from routing.review.prices import priced


class UnsoundPlan(RuntimeError):
    """The checker refused what the search made. It is a fault of ours, and the plan must reach nobody."""


def name_routes(routes: Sequence[Route], earlier: Sequence[Route] = ()) -> list[Route]:
    """By firm and time of leaving. A route with an earlier one's rides and base keeps its id; no other id returns."""
    ids = {(route.base, frozenset(route.bookings)): route.id for route in earlier}
    numbers = [int(key[1:]) for key in ids.values() if key[1:].isdecimal()]
    fresh = (f"R{number:04}" for number in count(max(numbers, default=0) + 1))
    ordered = sorted(routes, key=lambda route: (route.subcontractor, route.stops[0].time, route.bookings))
    return [replace(route, id=ids.get((route.base, frozenset(route.bookings))) or next(fresh)) for route in ordered]


def checked(plan: Plan, bookings: Sequence[Booking], fleet: Fleet, *, kept: bool) -> Plan:
    plan = priced(plan)
    if violations := check_plan(plan, bookings, fleet, kept=kept):
        raise UnsoundPlan(f"{len(violations)} violation(s), the first: {violations[0]}")
    return with_forecasts(plan, {booking.id: booking for booking in bookings})
