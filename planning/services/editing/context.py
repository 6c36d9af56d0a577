"""Loading just the routes that an edit concerns, which is what keeps it quick on a large day."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.db.models import Case, Q, QuerySet, When

from planning.models import Acceptance, Booking, Plan, Route, Stop
from planning.prepared import Prepared
from planning.services.editing.sketches import sketches_of
from planning.services.fleet.shares import fleet_for
from planning.services.plans.findings.roads import map_of
from planning.services.plans.loading import as_ridden, load_routes, ordered_bookings
from planning.services.plans.numbering import last_route_number
from planning.services.plans.route_rows import PlannedFor
from planning.services.plans.state import PlanState, has_clock
from planning.services.roads.conditions import on_day
from routing.editing.change import Change
from routing.editing.editor import Editor
from routing.editing.nearby import Mark, nearby_routes
from routing.editing.prospects import least_added_s
from routing.editing.situation import Situation, Whereabouts
from routing.model.fleet import Base, Fleet
from routing.model.place import Point
from routing.model.plan import StopKind

_vehicles = Prepared(lambda plan_id: Route.objects.of_plan(plan_id).values_list("code", "base_code", "vehicle"))


@Prepared
def _pinned_or_rejected(plan_id: int) -> QuerySet[Route, Any]:
    routes = Route.objects.of_plan(plan_id).filter(Q(pinned=True) | Q(acceptance=Acceptance.REJECTED))
    return routes.values_list("code", flat=True)


class EditContext(PlanState):
    """A plan's state, and an editor for some of its routes."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.bookings: dict[str, Booking] = {}  # all that an editor was given, by its key
        self.fixed_bases: dict[str, Point] = {}  # by the code of a route that keeps its base where it was

    @cached_property
    def closed(self) -> set[str]:
        """The codes of the routes that no ride is added to, unless a planner does so by hand."""
        return {*_pinned_or_rejected(self.plan.pk), *(route.code for route in self.unavailable)}

    def near(self, bookings: Sequence[Booking]) -> set[str]:
        """The open routes that come nearest to any of these rides, and those of their passengers' other rides."""
        if not bookings:
            return set()
        track = self._track()
        nearest = {code for booking in bookings for code in nearby_routes(track, booking.to_engine(), self.plan.rules)}
        return nearest | self.routes_of_passengers(bookings)

    def prospects(self, booking: Booking) -> dict[str, float]:
        """All open routes that may be able to take this ride, by the least that it would add to them."""
        plan = self.plan
        now = self.now.timestamp() if has_clock(plan.service_day) else -math.inf
        sketches, roads = sketches_of(self._open_routes(), plan.rules), on_day(map_of(plan), plan.service_day)
        return least_added_s(sketches, booking.to_engine(), roads, plan.rules, now)

    def routes_of_passengers(self, bookings: Sequence[Booking]) -> set[str]:
        """The open routes that may have to make room for these rides."""
        return self.passenger_rides.routes_of([booking.to_engine() for booking in bookings]) - self.closed - self.stale

    def editor(self, codes: Collection[str], extra: Sequence[Booking] = ()) -> Editor:
        """With these routes, and with some bookings that may be in none."""
        codes = set(codes)
        plan, rows = load_routes(self, codes), ordered_bookings(self, codes)
        routes = self.routes(codes)
        for key in self.keys(self.dropped):
            rows.pop(key, None)
        present = {ride.booking.reference: ride.booking for ride in self.changed if ride.route.code in codes}
        changed = {key for key, booking in present.items() if _asks_of_a_route(booking) != _asks_of_a_route(rows[key])}
        rows |= present | {booking.reference: booking for booking in extra}
        self.bookings |= rows
        bookings = as_ridden(self, rows)

        followed = self.followed(routes)
        left = [route for route in routes if self._has_left(route)]
        self.fixed_bases |= {route.code: route.base_point for route in left}
        situation = Situation(
            plan,
            bookings,
            _with_bases_of(left, fleet_for(self.plan.service_day)),
            on_day(map_of(self.plan), self.plan.service_day),
            now=self.now if has_clock(self.plan.service_day) else None,
            changed=changed,
            undriven={route.code for route in routes if route not in left},
            whereabouts={
                route.code: Whereabouts(one.made, one.leaves_at) for route, one in followed.items() if route in left
            },
        )
        return Editor(
            situation,
            closed=self.closed,
            elsewhere=Counter((base, vehicle) for code, base, vehicle in _vehicles(self.plan.pk) if code not in codes),
            last_number=last_route_number(self.plan.service_day),
            other_rides=[one for one in self.passenger_rides.outside(codes, bookings) if one.booking.id not in rows],
        )

    def planned_for(self, editor: Editor, change: Change) -> PlannedFor:
        bases = editor.situation.fleet.base_by_id
        points = {route.id: self.fixed_bases.get(route.id) or bases[route.base].point for route in change.after}
        return PlannedFor(self.bookings, points)

    def _has_left(self, route: Route) -> bool:
        """A subcontractor that is out has not left with a route unless somebody has boarded."""
        if route in self.unavailable:
            first_pickup = route.stops.filter(kind=StopKind.PICKUP)[0]
            return self.is_made(first_pickup, route)
        return self.has_left(route)

    def _open_routes(self) -> QuerySet[Route]:
        routes = self.plan.routes.filter(overruled="").exclude(code__in=self.closed | self.stale)
        return routes.filter(ends_at__gte=self.now) if has_clock(self.plan.service_day) else routes

    def _track(self) -> list[Mark]:
        position = [
            Case(
                When(kind=StopKind.PICKUP, then=f"order__from_{axis}"),
                When(kind=StopKind.DROPOFF, then=f"order__to_{axis}"),
                default=f"route__base_{axis}",
            )
            for axis in ("lat", "lon")
        ]
        stops = Stop.objects.filter(route__in=self._open_routes()).exclude(kind__in=(StopKind.BREAK, StopKind.CHARGE))
        rows = stops.values_list("route__code", "time", *position)
        return [(code, time.timestamp(), lat, lon) for code, time, lat, lon in rows]


def _asks_of_a_route(booking: Booking) -> tuple[object, ...]:
    """While this is the same, a repair keeps the ride's times."""
    ride = booking.to_engine()
    needs = (ride.aid, ride.persons, ride.needs_front_seat, ride.solo)
    return ride.date, ride.time, ride.arrive_by, needs, ride.origin.point, ride.destination.point


def _with_bases_of(routes: Sequence[Route], fleet: Fleet) -> Fleet:
    """A vehicle that has left still returns to its base. One that is no longer there takes no other routes."""
    bases = dict(fleet.base_by_id)
    for route in routes:
        firm, base = route.subcontractor.code, bases.get(route.base_code)
        if base is None or base.subcontractor != firm:
            base = Base(route.base_code, firm, route.base_point, ())
        if route.vehicle not in base.vehicles:
            limits = {**base.vehicle_limits, route.vehicle: 0}
            base = replace(base, vehicles=(*base.vehicles, route.vehicle), vehicle_limits=limits)
        bases[base.id] = base
    return replace(fleet, bases=tuple(bases.values()))
