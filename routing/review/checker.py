"""Holds a finished plan against every rule. It shares no logic with the search, so one mistake cannot hide in both."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from routing.errors import Message
from routing.model.booking import Booking
from routing.model.fleet import Base, Fleet
from routing.model.plan import Plan, Ride, Route, StopKind
from routing.model.rules import Rules
from routing.review.battery import battery_violations, charger_violations
from routing.review.load import load_violations
from routing.review.passenger_order import passenger_order_violations
from routing.review.prices import route_fee_cents, under_threshold
from routing.review.timing import timing_violations
from routing.review.traffic import traffic_violations
from routing.review.violation import BASE, BOOKINGS, FEE, STOPS, VEHICLE_LIMITS, Violation

__all__ = ["Violation", "check_plan", "check_route"]


def check_plan(plan: Plan, bookings: Sequence[Booking], fleet: Fleet, *, kept: bool = False) -> list[Violation]:
    """All that is wrong, but for what a planner overruled. `kept` allows routes under the hourly threshold."""
    by_id = {booking.id: booking for booking in bookings}
    violations = [*_coverage(plan, by_id), *_vehicle_limits(plan, fleet), *passenger_order_violations(plan, by_id)]
    for route in plan.routes:
        if route.base not in fleet.base_by_id:
            violations.append(Violation(route.id, "", BASE, Message("base {base} does not exist", base=route.base)))
            continue
        found = check_route(route, by_id, fleet.base_by_id[route.base], plan.rides, plan.rules, kept=kept)
        if not any(fault.rule in (STOPS, BOOKINGS) for fault in found):
            found += [*_fee(route, plan), *charger_violations(route, fleet)]
        violations += [fault for fault in found if not (route.overruled and fault.can_be_overruled)]
    return violations


def check_route(
    route: Route,
    bookings: Mapping[str, Booking],
    base: Base,
    rides: Mapping[str, Ride],
    rules: Rules,
    *,
    kept: bool = False,
) -> list[Violation]:
    """Every rule that one route breaks, overruled or not. The route need not be priced yet."""
    if unsound := [*_stop_order(route), *_unknown_rides(route, bookings, rides)]:
        return unsound  # the other rules mean nothing for such a route
    violations = [
        *timing_violations(route, bookings, base, rides, rules),
        *load_violations(route, bookings, base, rules),
    ]
    violations += battery_violations(route, rules)
    if (route.base, route.subcontractor) != (base.id, base.subcontractor):
        sentence = Message("base {base} does not belong to {firm}", base=route.base, firm=route.subcontractor)
        violations.append(Violation(route.id, "", BASE, sentence))
    if not kept:
        violations += [*_threshold(route, rides, rules), *traffic_violations(route, bookings, rides, rules)]
    return violations


def _stop_order(route: Route) -> Iterator[Violation]:
    kinds = [stop.kind for stop in route.stops]
    with_booking = (StopKind.PICKUP, StopKind.DROPOFF)
    if (
        kinds[:1] + kinds[-1:] != [StopKind.START, StopKind.END]
        or not set(kinds[1:-1]) <= {*with_booking, StopKind.BREAK, StopKind.CHARGE}
        or any((stop.charger is not None) != (stop.kind == StopKind.CHARGE) for stop in route.stops)
        or not route.bookings
        or any(bool(stop.booking) != (stop.kind in with_booking) for stop in route.stops)
        or any(min(stop.drive_s, stop.drive_m) < 0 for stop in route.stops)
    ):
        yield Violation(route.id, "", STOPS, Message("the stops are not a start, one or more rides and an end"))
        return
    visits: dict[str, list[StopKind]] = {}
    for stop in route.stops:
        if stop.booking:
            visits.setdefault(stop.booking, []).append(stop.kind)
    for key, seen in visits.items():
        if tuple(seen) != with_booking:
            sentence = Message("{booking} is not picked up once and then dropped off once", booking=key)
            yield Violation(route.id, key, STOPS, sentence)


def _unknown_rides(route: Route, bookings: Mapping[str, Booking], rides: Mapping[str, Ride]) -> Iterator[Violation]:
    for key in route.bookings:
        if key not in bookings:
            yield Violation(route.id, key, BOOKINGS, Message("{booking} is not a booking of this day", booking=key))
        elif key not in rides:
            yield Violation(route.id, key, BOOKINGS, Message("{booking} has no direct time or paid km", booking=key))


def _threshold(route: Route, rides: Mapping[str, Ride], rules: Rules) -> Iterator[Violation]:
    paid_m = sum(rides[key].paid_m for key in route.bookings)
    if len(route.bookings) > 1 and under_threshold(rules, paid_m=paid_m, operating_s=route.operating_s):
        short = rules.min_hourly_paid_km - 3.6 * paid_m / route.operating_s
        sentence = Message(
            "it has several rides, but is {short} paid km an hour under the threshold of {threshold}",
            short=f"{short:.3g}",
            threshold=f"{rules.min_hourly_paid_km:g}",
        )
        yield Violation(route.id, "", "min_hourly_paid_km", sentence, short)


def _fee(route: Route, plan: Plan) -> Iterator[Violation]:
    if route.fee_cents != (due := route_fee_cents(route, plan)):
        sentence = Message("its fee is {stated} cents, but should be {due}", stated=route.fee_cents, due=due)
        yield Violation(route.id, "", FEE, sentence, abs(route.fee_cents - due))


def _coverage(plan: Plan, bookings: Mapping[str, Booking]) -> Iterator[Violation]:
    places = Counter(key for route in plan.routes for key in route.bookings)
    places.update(entry.booking for entry in plan.unplanned)
    for key in bookings:
        if places[key] == 0:
            yield Violation("", key, BOOKINGS, Message("{booking} is neither planned nor unplanned", booking=key))
        elif places[key] > 1:
            sentence = Message("{booking} is in the plan {count} times", booking=key, count=places[key])
            yield Violation("", key, BOOKINGS, sentence, places[key] - 1)
    for entry in plan.unplanned:
        if entry.booking not in bookings:
            sentence = Message("{booking} is not a booking of this day", booking=entry.booking)
            yield Violation("", entry.booking, BOOKINGS, sentence)
    for name, count in Counter(route.id for route in plan.routes).items():
        if count > 1:
            yield Violation(name, "", STOPS, Message("{count} routes have this id", count=count), count - 1)


def _vehicle_limits(plan: Plan, fleet: Fleet) -> Iterator[Violation]:
    in_use = Counter((route.base, route.vehicle) for route in plan.routes if not route.overruled)
    for base in fleet.bases:
        for vehicle, limit in base.vehicle_limits.items():
            if (count := in_use[base.id, vehicle]) > limit:
                sentence = Message(
                    "base {base} has {count} routes by {vehicle}, over its limit of {limit}",
                    base=base.id,
                    count=count,
                    vehicle=vehicle,
                    limit=limit,
                )
                yield Violation("", "", VEHICLE_LIMITS, sentence, count - limit)
