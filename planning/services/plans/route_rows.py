"""Turning the engine's routes into rows."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence

from planning.models import Plan, Route, Stop, Subcontractor
from planning.models.booking import terms_of
from routing.model import plan as engine
from routing.model.booking import Booking as EngineBooking
from routing.model.place import Point
from routing.model.plan import StopKind
from routing.review.timing import standing_s

BOARDED = {StopKind.PICKUP: 1, StopKind.DROPOFF: -1}


def fingerprint(route: engine.Route, bookings: Mapping[str, EngineBooking]) -> str:
    stops = [(str(stop.kind), round(stop.time.timestamp()), stop.booking) for stop in route.stops]
    terms = [terms_of(bookings[reference]) for reference in route.bookings]
    offer = (route.subcontractor, route.base, route.vehicle, int(route.fee_cents), stops, terms)
    return hashlib.sha256(repr(offer).encode()).hexdigest()[:16]


def create_routes(
    stored: Plan,
    plan: engine.Plan,
    routes: Sequence[engine.Route],
    bookings: Mapping[str, EngineBooking],
    booking_ids: Mapping[str, int],
    bases: Mapping[str, Point],
) -> list[Route]:
    firm_ids = dict(Subcontractor.objects.values_list("code", "pk"))
    rows, stops = [], []
    for route in routes:
        row = Route(
            plan=stored,
            code=route.id,
            subcontractor_id=firm_ids[route.subcontractor],
            base_code=route.base,
            base_lat=bases[route.base].lat,
            base_lon=bases[route.base].lon,
            vehicle=route.vehicle,
            fee_cents=route.fee_cents,
            overruled=route.overruled,
            fingerprint=fingerprint(route, bookings),
            starts_at=route.stops[0].time,
            ends_at=route.stops[-1].time,
            rides=len(route.bookings),
            paid_m=plan.paid_m(route),
            driven_m=route.driven_m,
            operating_s=route.operating_s,
            driving_s=route.driving_s,
        )
        own_stops = list(_stop_rows(row, route, plan, bookings, booking_ids))
        row.empty_m = sum(stop.drive_m for stop in own_stops if not stop.aboard)
        rows.append(row)
        stops += own_stops
    Route.objects.bulk_create(rows, batch_size=2000)
    Stop.objects.bulk_create(stops, batch_size=2000)
    return rows


def _stop_rows(
    row: Route,
    route: engine.Route,
    plan: engine.Plan,
    bookings: Mapping[str, EngineBooking],
    booking_ids: Mapping[str, int],
) -> Iterator[Stop]:
    arrivals = {stop.booking: stop.time.timestamp() for stop in route.stops if stop.kind == StopKind.DROPOFF}
    ride_s: dict[str, int] = {}
    aboard, left_at = 0, route.stops[0].time.timestamp()
    for position, stop in enumerate(route.stops):
        wait_s = max(0, round(stop.time.timestamp() - left_at) - stop.drive_s)
        left_at = stop.time.timestamp() + standing_s(stop, bookings, plan.rules)
        stop_row = Stop(route=row, position=position, kind=stop.kind.value, time=stop.time, aboard=aboard)
        stop_row.drive_s, stop_row.drive_m, stop_row.wait_s = stop.drive_s, stop.drive_m, wait_s
        if stop.booking:
            ride = plan.rides[stop.booking]
            stop_row.booking_id, stop_row.booking_terms = booking_ids[stop.booking], terms_of(bookings[stop.booking])
            stop_row.direct_s, stop_row.paid_m = ride.direct_s, ride.paid_m
            stop_row.ride_s = ride_s.setdefault(stop.booking, round(arrivals[stop.booking] - left_at))
        aboard += BOARDED.get(stop.kind, 0)
        yield stop_row
