"""Turning the engine's routes into rows."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from planning.inserting import insert_all
from planning.models import Booking, Order, Plan, Route, Stop, Subcontractor
from planning.models.route import charger_to_json
from planning.services.plans.loading import to_engine
from routing.model import plan as engine
from routing.model.booking import Booking as EngineBooking
from routing.model.place import Point
from routing.model.plan import StopKind
from routing.review.battery import range_left_m
from routing.review.timing import second_of, standing_s

BOARDED = {StopKind.PICKUP: 1, StopKind.DROPOFF: -1}
BATCH = 2000


@dataclass(frozen=True)
class PlannedFor:
    """What routes were planned for. It is held from the start, since the database may have moved on by now."""

    bookings: Mapping[str, Booking]  # by the engine's key
    base_points: Mapping[str, Point]  # by the route's code


def create_routes(draft: Plan, plan: engine.Plan, planned_for: PlannedFor) -> tuple[list[Route], list[int]]:
    """Returns the new rows, and the ids of the rows of the draft's basis that are the same and serve instead."""
    bookings = {key: planned_for.bookings[key] for route in plan.routes for key in route.bookings}
    orders, in_engine = _orders_for(bookings), to_engine(bookings)
    firm_ids = dict(Subcontractor.objects.values_list("code", "pk"))
    basis = Route.objects.in_version(draft.service_day, draft.basis).filter(code__in=[r.id for r in plan.routes])
    twins = {(code, digest): pk for code, digest, pk in basis.values_list("code", "fingerprint", "pk")}
    rows, stops, shared = [], [], []
    for route in plan.routes:
        base = planned_for.base_points[route.id]
        digest = fingerprint(route, base, orders)
        if twin := twins.get((route.id, digest)):
            shared.append(twin)
            continue
        row = Route(
            plan=draft,
            code=route.id,
            subcontractor_id=firm_ids[route.subcontractor],
            base_code=route.base,
            base_lat=base.lat,
            base_lon=base.lon,
            vehicle=route.vehicle,
            fee_cents=route.fee_cents,
            overruled=route.overruled,
            fingerprint=digest,
            starts_at=route.stops[0].time,
            ends_at=route.stops[-1].time,
            rides=len(route.bookings),
            paid_m=plan.paid_m(route),
            driven_m=route.driven_m,
            operating_s=route.operating_s,
            driving_s=route.driving_s,
        )
        own_stops = list(_stop_rows(route, plan, in_engine, orders))
        row.empty_m = sum(stop.drive_m for stop in own_stops if not stop.aboard)
        rows.append(row)
        stops.append(own_stops)
    Route.objects.bulk_create(rows, batch_size=BATCH)
    for row, own_stops in zip(rows, stops, strict=True):
        for stop in own_stops:
            stop.route_id = row.pk
    insert_all(Stop, list(chain.from_iterable(stops)))
    return rows, shared


def fingerprint(route: engine.Route, base: Point, orders: Mapping[str, Order]) -> str:
    """It is stored, so what goes into it can change only with a migration."""
    stops = [(str(stop.kind), second_of(stop), orders[stop.booking].pk if stop.booking else 0) for stop in route.stops]
    position = (float(base.lat), float(base.lon))
    offer = (route.subcontractor, route.base, position, route.vehicle, int(route.fee_cents), str(route.overruled))
    charges = [
        (stop.charger.id, *map(float, stop.charger.point), stop.charge_s) for stop in route.stops if stop.charger
    ]
    return hashlib.sha256(repr((offer, stops, *charges)).encode()).hexdigest()[:16]


def _orders_for(bookings: Mapping[str, Booking]) -> dict[str, Order]:
    """A booking gets a new order only if none of its orders has its terms."""
    stored = Order.objects.filter(booking__in=[booking.pk for booking in bookings.values()])
    known = {(order.booking_id, order.terms): order for order in stored.only("booking", "terms").order_by("-pk")}
    orders = {key: known.get((booking.pk, booking.terms)) or Order.of(booking) for key, booking in bookings.items()}
    Order.objects.bulk_create([order for order in orders.values() if order.pk is None], batch_size=BATCH)
    return orders


def _stop_rows(
    route: engine.Route,
    plan: engine.Plan,
    bookings: Mapping[str, EngineBooking],
    orders: Mapping[str, Order],
) -> Iterator[Stop]:
    arrivals = {stop.booking: stop.time.timestamp() for stop in route.stops if stop.kind == StopKind.DROPOFF}
    ride_s: dict[str, int] = {}
    left_m = range_left_m(route, plan.rules)
    aboard, left_at = 0, route.stops[0].time.timestamp()
    for position, stop in enumerate(route.stops):
        wait_s = max(0, round(stop.time.timestamp() - left_at) - stop.drive_s)
        left_at = stop.time.timestamp() + standing_s(stop, bookings, plan.rules)
        stop_row = Stop(position=position, kind=stop.kind.value, time=stop.time, aboard=aboard)
        stop_row.drive_s, stop_row.drive_m, stop_row.wait_s = stop.drive_s, stop.drive_m, wait_s
        stop_row.ferries, stop_row.to_road_m = list(stop.ferries) or None, stop.to_road_m
        stop_row.free_s, stop_row.range_m = stop.free_s, round(left_m[position]) if left_m else None
        stop_row.charger, stop_row.charge_s = stop.charger and charger_to_json(stop.charger), stop.charge_s
        if forecast := stop.forecast:
            stop_row.early_s, stop_row.late_s = forecast.early_s, forecast.late_s
            stop_row.late_risk, stop_row.long_risk = forecast.late_risk, forecast.long_risk
        if stop.booking:
            ride, order = plan.rides[stop.booking], orders[stop.booking]
            stop_row.booking_id, stop_row.order_id = order.booking_id, order.pk
            stop_row.direct_s, stop_row.paid_m, stop_row.direct_free_s = ride.direct_s, ride.paid_m, ride.free_s
            stop_row.ride_s = ride_s.setdefault(stop.booking, round(arrivals[stop.booking] - left_at))
        aboard += BOARDED.get(stop.kind, 0)
        yield stop_row
