"""What a run plans, and what it must leave alone. It is read once, so that later changes become findings."""

import datetime as dt
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from django.db.models import Q
from django.utils import timezone

from planning.models import Acceptance, Booking, Plan, Route, Run
from planning.services.fleet.shares import fleet_for
from planning.services.plans.loading import load_routes, ordered_bookings, to_engine
from planning.services.plans.numbering import codes_after, rides_by_code
from planning.services.plans.route_rows import PlannedFor
from planning.services.plans.state import PlanState, has_clock
from routing.day.journeys import OtherRide
from routing.editing.placing import too_late
from routing.model import plan as engine
from routing.model.booking import Booking as EngineBooking
from routing.model.fleet import Fleet
from routing.model.place import Point
from routing.model.rules import Rules
from routing.model.windows import window_of

REVIEW = dt.timedelta(minutes=30)  # to look at a new draft and publish it, while drivers go by the published one
FIRST_REVIEW = dt.timedelta(minutes=10)  # shorter, since until then nobody has a taxi at all


def earliest_change(date: dt.date, search_s: float = 0) -> dt.datetime | None:
    """No new route leaves before this."""
    if not has_clock(date):
        return None
    is_published = Plan.objects.published().filter(service_day=date).exists()
    return timezone.now() + dt.timedelta(seconds=search_s) + (REVIEW if is_published else FIRST_REVIEW)


class RunInput:
    """The search gets `bookings` and `fleet`, goes on from `start`, and keeps that plan's `pinned` routes.

    It would refuse a route that must stay but no longer keeps the rules, so such a one is set aside and added after.
    """

    def __init__(self, run: Run) -> None:
        self.run, self.rules = run, Rules.from_dict(run.settings)
        self.not_before = earliest_change(run.service_day, run.search_s)
        self.fleet = fleet_for(run.service_day)
        self.start: engine.Plan | None = None
        self.pinned: list[str] = []
        self.other_rides: list[OtherRide] = []  # in the routes that are set aside
        self._aside = engine.Plan(run.service_day, (), {})
        self._aside_bases: dict[str, Point] = {}
        self._earlier = run.source or Plan.objects.published().filter(service_day=run.service_day).first()
        self._rows: dict[str, Booking] = {}
        served = self._keep_routes(PlanState(self._earlier)) if self._earlier else set()
        booked = Booking.objects.active().filter(service_day=run.service_day).order_by("pk")
        rows = {row.reference: row for row in booked if row.pk not in served}
        self._rows |= rows
        bookings = to_engine(rows)
        self._missed = {key for key, booking in bookings.items() if self._is_missed(booking)}
        if self.start:
            self._missed -= {key for route in self.start.routes if route.id in self.pinned for key in route.bookings}
        self.bookings = [booking for key, booking in bookings.items() if key not in self._missed]

    def going_on_from(self, checkpoint: engine.Plan | None) -> engine.Plan | None:
        """An earlier attempt's best plan, if there is one, with the routes that must stay now."""
        if checkpoint is None:
            return self.start
        start = self.start or replace(checkpoint, routes=())
        pinned = [route for route in start.routes if route.id in self.pinned]
        free = [replace(route, overruled="") for route in checkpoint.routes if route.id not in self.pinned]
        return replace(checkpoint, routes=(*pinned, *free), rides={**checkpoint.rides, **start.rides})

    def completed(self, plan: engine.Plan) -> tuple[engine.Plan, PlannedFor]:
        """The search's plan with all that was kept from it, under codes that are safe on this day."""
        routes = plan.routes
        if self._earlier:
            fresh = [route for route in routes if route.id not in self.pinned]
            wishes = [("", frozenset(self._rows[key].pk for key in route.bookings)) for route in fresh]
            earlier = rides_by_code(self._earlier.routes.exclude(code__in=[*self.pinned, *self._aside_bases]))
            codes = codes_after(earlier, wishes, plan.date)
            renamed = [replace(route, id=code) for route, code in zip(fresh, codes, strict=True)]
            routes = (*(route for route in routes if route.id in self.pinned), *renamed)
        bases = {route.id: self.fleet.base_by_id[route.base].point for route in routes} | self._aside_bases
        whole = replace(
            plan,
            routes=(*routes, *self._aside.routes),
            rides={**plan.rides, **self._aside.rides},
            unplanned=(*plan.unplanned, *map(too_late, sorted(self._missed))),
        )
        return whole, PlannedFor(self._rows, bases)

    def _keep_routes(self, state: PlanState) -> set[int]:
        """Returns the ids of the bookings that need no route: those in a route that is set aside, or already driven."""
        stays = Q(pk__in=[])
        if self.run.source:
            stays = Q(pinned=True) | Q(acceptance=Acceptance.ACCEPTED) | ~Q(overruled="")
        if state.published:
            stays |= Q(starts_at__lt=self.not_before) & ~Q(acceptance=Acceptance.REJECTED)
        kept = list(state.plan.routes.filter(stays).select_related("subcontractor"))
        outdated = state.routes_not_as_booked | set(state.unavailable)
        outdated |= {stop.route for stop in state.lost_charges}
        aside = [route for route in kept if not self.run.source or route in outdated or not self._has_base(route)]
        self._aside_bases = {route.code: route.base_point for route in aside}
        self._aside = load_routes(state, self._aside_bases)
        self._rows |= ordered_bookings(state, self._aside_bases)
        self.other_rides = state.passenger_rides.inside(self._aside_bases)
        self.fleet = _less_vehicles(self.fleet, aside)
        if self.run.source:
            self.pinned = [route.code for route in kept if route.code not in self._aside_bases]
            plan = load_routes(state)
            self.start = replace(
                plan, routes=tuple(route for route in plan.routes if route.id not in self._aside_bases)
            )
        return {*state.pickups.filter(route__in=aside).values_list("booking", flat=True), *filter(None, state.strays)}

    def _is_missed(self, booking: EngineBooking) -> bool:
        return self.not_before is not None and window_of(booking, self.rules).latest < self.not_before.timestamp()

    def _has_base(self, route: Route) -> bool:
        base = self.fleet.base_by_id.get(route.base_code)
        if base is None or route.vehicle not in base.vehicles or not self.fleet.shares.get(base.subcontractor):
            return False
        opens, closes = base.open_hours(self.run.service_day, self.rules.zone)
        is_open = opens <= route.starts_at.timestamp() and route.ends_at.timestamp() <= closes
        return is_open and (base.subcontractor, base.point) == (route.subcontractor.code, route.base_point)


def _less_vehicles(fleet: Fleet, routes: Collection[Route]) -> Fleet:
    taken = Counter((route.base_code, route.vehicle) for route in routes)
    bases = []
    for base in fleet.bases:
        limits = {name: max(0, most - taken[base.id, name]) for name, most in base.vehicle_limits.items()}
        bases.append(replace(base, vehicle_limits=limits))
    return replace(fleet, bases=tuple(bases))
