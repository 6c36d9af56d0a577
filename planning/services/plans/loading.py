"""A stored plan in the engine's terms."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from django.db.models import Q, QuerySet

from planning.models import Booking, Order, Plan, Stop
from planning.models.booking import BookingQuerySet
from planning.models.route import charger_from_json
from planning.prepared import Prepared
from planning.services.plans.state import PlanState
from routing.day.warnings import with_warnings
from routing.model import plan as engine
from routing.model.booking import Aid
from routing.model.booking import Booking as EngineBooking
from routing.model.place import Location

STOP_COLUMNS = (
    *("route", "kind", "time", "drive_s", "drive_m", "free_s", "order", "booking__reference"),
    *("direct_s", "paid_m", "direct_free_s", "early_s", "late_s", "late_risk", "long_risk", "ferries", "to_road_m"),
    *("charger", "charge_s"),
)
TIMING_COLUMNS = ("order", "booking__reference", "order__date", "order__time", "order__arrive_by", "order__aid")

# By lists of ids: with outdated statistics, PostgreSQL would join all five tables in nested loops, for many seconds.
_stops = Prepared(lambda routes: Stop.objects.filter(route__in=routes).values_list(*STOP_COLUMNS, named=True))
_order_ids = Prepared(lambda routes: _pickups(routes).values_list("order", flat=True))
_orders = Prepared(lambda ids: Order.objects.filter(pk__in=ids).select_related("booking").order_by("booking", "pk"))
_timings = Prepared(lambda routes: _pickups(routes).values_list(*TIMING_COLUMNS))


def load_plan(stored: Plan) -> engine.Plan:
    unplanned = tuple(
        engine.Unplanned(row.booking.reference, engine.Cause(row.cause), row.reason)
        for row in stored.unplanned.select_related("booking").order_by("pk")
    )
    return replace(load_routes(PlanState(stored)), unplanned=unplanned)


def load_with_warnings(stored: Plan) -> engine.Plan:
    state = PlanState(stored)
    return with_warnings(load_plan(stored), as_ridden(state, ordered_bookings(state)))


def load_routes(state: PlanState, codes: Collection[str] | None = None) -> engine.Plan:
    """The routes with these codes, or all, as a plan without unplanned rides."""
    stored, rows = state.plan, state.routes(codes)
    stops, rides = defaultdict(list), {}
    for stop in _stops([row.pk for row in rows]):
        key = state.key_of(stop.order, stop.booking__reference or "")
        stops[stop.route].append(_stop(stop, key))
        if stop.kind == engine.StopKind.PICKUP:
            rides[key] = engine.Ride(stop.direct_s, stop.paid_m, stop.direct_free_s)
    routes = tuple(
        engine.Route(
            row.code,
            row.subcontractor.code,
            row.base_code,
            row.vehicle,
            tuple(stops[row.pk]),
            row.fee_cents,
            row.overruled,
        )
        for row in rows
    )
    return engine.Plan(stored.service_day, routes, rides, (), stored.rules, stored.shares, map=stored.map)


def ordered_bookings(state: PlanState, codes: Collection[str] | None = None) -> dict[str, Booking]:
    """The bookings of these routes as they were ordered, by the engine's key."""
    orders = _orders(_order_ids([route.pk for route in state.routes(codes)]))
    return {state.key_of(order.pk, order.booking.reference): order.as_booking() for order in orders}


def ordered_timings(state: PlanState, codes: Collection[str]) -> dict[str, EngineBooking]:
    """Like `ordered_bookings`, but with just what times depend on, which is far quicker to read."""
    nowhere, timings = Location(), {}
    for order_id, reference, date, time, arrive_by, aid in _timings([route.pk for route in state.routes(codes)]):
        key = state.key_of(order_id, reference)
        timings[key] = EngineBooking(key, date, time, nowhere, nowhere, arrive_by, aid=Aid(aid))
    return timings


def to_engine(bookings: Mapping[str, Booking]) -> dict[str, EngineBooking]:
    converted = {key: booking.to_engine() for key, booking in bookings.items()}
    return {key: booking if booking.id == key else replace(booking, id=key) for key, booking in converted.items()}


def as_ridden(state: PlanState, bookings: Mapping[str, Booking]) -> list[EngineBooking]:
    """A no-show's ride stays in its route, but its passenger is not in it and so is free for another."""
    absent = set(state.keys(state.no_shows))
    converted = to_engine(bookings).values()
    return [replace(one, passenger_id="", passenger="") if one.id in absent else one for one in converted]


def bookings_of(stored: Plan) -> BookingQuerySet:
    """The bookings that a plan has in a route or lists as unplanned, as they are now."""
    in_route = stored.stops.filter(kind=engine.StopKind.PICKUP).values("booking")
    return Booking.objects.filter(Q(pk__in=in_route) | Q(pk__in=stored.unplanned.values("booking")))


def _stop(row: Any, key: str) -> engine.Stop:
    forecast = None if row.late_s is None else engine.Forecast(row.early_s, row.late_s, row.late_risk, row.long_risk)
    return engine.Stop(
        engine.StopKind(row.kind),
        row.time,
        row.drive_s,
        row.drive_m,
        key,
        free_s=row.free_s,
        forecast=forecast,
        charger=row.charger and charger_from_json(row.charger),
        charge_s=row.charge_s,
        ferries=tuple(row.ferries or ()),
        to_road_m=row.to_road_m,
    )


def _pickups(routes: Collection[int]) -> QuerySet[Stop]:
    return Stop.objects.filter(route__in=routes, kind=engine.StopKind.PICKUP)
