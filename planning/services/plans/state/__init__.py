"""A stored plan held against the day as it is now. Findings, edits and runs all go by this one account."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from planning.models import Acceptance, Actual, Availability, Base, Booking, Plan, Route, Stop
from planning.models.route import charger_from_json
from planning.services.driving.outlooks import Outlook, outlooks
from planning.services.driving.watch import RoadWatch
from planning.services.fleet.chargers import chargers_in_use
from planning.services.plans.passenger_rides import PassengerRides
from planning.services.plans.state import queries
from planning.services.roads.conditions import span_of
from routing.errors import Message
from routing.model.plan import StopKind

NOTICE = dt.timedelta(minutes=5)  # to publish an edit and reach the driver; what comes sooner counts as past


class PlannedRide(NamedTuple):
    """A ride in a route. `booking` is as it is now."""

    booking: Booking
    route: Route
    pickup: Stop
    dropoff: Stop


def has_clock(date: dt.date) -> bool:
    """A day that is over and was never published can be planned as a study, at any hour."""
    return timezone.now() < span_of(date)[1] or Plan.published_on(date) is not None


class PlanState:
    """It reads each fact once, so make a new one after a change."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.now = timezone.now() + NOTICE
        self._outlooks: dict[Route, Outlook | None] = {}
        self._routes: dict[frozenset[str] | None, list[Route]] = {}

    @cached_property
    def published(self) -> Plan | None:
        """What subcontractors have of this day."""
        return Plan.published_on(self.plan.service_day)

    def routes(self, codes: Collection[str] | None = None) -> list[Route]:
        """Those with these codes, or all, in the order of their codes."""
        wanted = None if codes is None else frozenset(codes)
        if wanted not in self._routes:
            rows = queries.routes(self.plan.pk) if wanted is None else queries.routes_with(self.plan.pk, wanted)
            self._routes[wanted] = self.plan.as_own(rows)
        return self._routes[wanted]

    # The road

    @cached_property
    def road(self) -> RoadWatch:
        return RoadWatch(self.plan)

    def followed(self, routes: Iterable[Route]) -> dict[Route, Outlook]:
        """The outlooks of those routes whose drivers keep reporting. Ask for many at once: each is read only once."""
        routes = [route for route in routes if self._is_driven(route)]
        if (unread := set(routes) - self._outlooks.keys()) and self.road.has_reports:
            self._outlooks |= {**dict.fromkeys(unread), **outlooks(unread, self.plan)}
        return {route: outlook for route in routes if (outlook := self._outlooks.get(route)) and outlook.is_trusted}

    def is_made(self, stop: Stop, route: Route) -> bool:
        """By its driver's reports, or else by the plan."""
        if outlook := self.followed([route]).get(route):
            return stop.position < outlook.made
        return stop.time < self.now and self._is_driven(route)

    def has_left(self, route: Route) -> bool:
        return (route.starts_at < self.now and self._is_driven(route)) or bool(self.followed([route]))

    @cached_property
    def strays(self) -> dict[int | None, Actual]:
        """By booking, the pickups that were made by another route than the published plan has for them."""
        if not self.road.has_reports or self.published is None:
            return {}
        road = self.road if self.published == self.plan else RoadWatch(self.published)
        return {actual.booking_id: actual for actual in road.strays}

    def _is_driven(self, route: Route) -> bool:
        """Nobody drives a rejected route, or a day that is not published."""
        return self.published is not None and route.acceptance != Acceptance.REJECTED

    # Bookings

    @cached_property
    def dropped(self) -> list[PlannedRide]:
        """Cancelled or moved to another day, and not yet picked up."""
        return [ride for ride in self._outdated if self._is_off(ride) and not self._is_no_show(ride)]

    @cached_property
    def changed(self) -> list[PlannedRide]:
        """With another number, time, address or needs than were ordered, and not yet dropped off."""
        return [
            ride
            for ride in self._outdated
            if ride.pickup.order and ride.pickup.order.terms != ride.booking.terms
            if not (self._is_off(ride) or self._is_no_show(ride) or self.is_made(ride.dropoff, ride.route))
        ]

    @cached_property
    def no_shows(self) -> list[PlannedRide]:
        """Cancelled or rebooked too late to spare the driver the trip. They stay in their route as it was ordered."""
        return [ride for ride in self._outdated if self._is_no_show(ride)]

    @cached_property
    def stale(self) -> set[str]:
        """The codes of the routes that need repair before any other edit."""
        return {ride.route.code for ride in (*self.dropped, *self.changed)}

    @property
    def routes_not_as_booked(self) -> set[Route]:
        """With a ride whose booking differs from its order, also if that ride is over."""
        return {ride.route for ride in self._outdated}

    @property
    def pickups(self) -> QuerySet[Stop]:
        """Those that will take, or took, their passenger."""
        return self.plan.stops.filter(kind=StopKind.PICKUP).exclude(pk__in=[ride.pickup.pk for ride in self.no_shows])

    @property
    def without_route(self) -> QuerySet[Booking]:
        return Booking.objects.filter(pk__in=self.unplanned)

    @cached_property
    def unplanned(self) -> set[int]:
        """The ids of the active bookings that no route will take, or took."""
        served = Counter([booking_id for booking_id, _ in self._rides])
        if self.no_shows:
            served -= Counter(ride.booking.pk for ride in self.no_shows)
        return set(queries.booked(self.plan.service_day)) - served.keys() - self.strays.keys()

    @cached_property
    def only_unresolved_wait(self) -> bool:
        """Some bookings have no route, and none of those has both its positions."""
        return bool(self.unplanned) and not queries.first_resolved(self.unplanned)

    @cached_property
    def passenger_rides(self) -> PassengerRides:
        """Without the rides that are cancelled or changed, whose times no longer count."""
        return PassengerRides(self.plan, {ride.pickup.pk for ride in (*self.no_shows, *self.dropped, *self.changed)})

    def route_of(self, booking: Booking) -> Route | None:
        return self.plan.routes.filter(pk__in=self.pickups.filter(booking=booking).values("route")).first()

    def key_of(self, order_id: int | None, reference: str) -> str:
        """What the engine calls a ride: its booking's present number, unless another ride of the day needs that."""
        return self._other_keys.get(order_id, reference)

    def keys(self, rides: Iterable[PlannedRide]) -> list[str]:
        return [self.key_of(ride.pickup.order_id, ride.booking.reference) for ride in rides]

    @cached_property
    def _rides(self) -> list[tuple[int, bool]]:
        return queries.rides(self.plan.pk)

    @cached_property
    def _outdated(self) -> list[PlannedRide]:
        """Every ride of each booking that is no longer as it was ordered, by the time of pickup."""
        if not (bookings := [pk for pk, is_as_ordered in self._rides if not is_as_ordered or pk in self.strays]):
            return []
        stops = queries.stops_of_bookings(self.plan.pk, bookings)
        self.followed({stop.route for stop in stops})
        dropoffs = {(stop.route_id, stop.order_id): stop for stop in stops if stop.kind == StopKind.DROPOFF}
        return [
            PlannedRide(stop.booking, stop.route, stop, dropoffs[stop.route_id, stop.order_id])
            for stop in sorted(stops, key=lambda stop: stop.time)
            if stop.booking and stop.kind == StopKind.PICKUP
        ]

    @cached_property
    def _last_pickups(self) -> dict[int, Stop]:
        return {ride.booking.pk: ride.pickup for ride in self._outdated}

    def _is_off(self, ride: PlannedRide) -> bool:
        """Its booking has left the day, has a later ride in its place, or has been picked up by another route."""
        has_left = ride.booking.cancelled_at is not None or ride.booking.service_day != self.plan.service_day
        stray, route = self.strays.get(ride.booking.pk), (ride.route.subcontractor_id, ride.route.code)
        is_taken = stray is not None and (stray.subcontractor_id, stray.route_code) != route
        return has_left or is_taken or ride.pickup != self._last_pickups[ride.booking.pk]

    def _is_no_show(self, ride: PlannedRide) -> bool:
        return self.is_made(ride.pickup, ride.route) and (self._is_off(ride) or self._is_put_off(ride))

    def _is_put_off(self, ride: PlannedRide) -> bool:
        """Changed after it was reported absent, or booked for so much later that this pickup cannot have served it."""
        rules, booking, order = self.plan.rules, ride.booking, ride.pickup.order
        if order and self.road.has_reports and any(actual.order_id == order.pk for actual in self.road.absent):
            return booking.terms != order.terms  # also for a corrected address, at which the passenger may still wait
        before_s = 60 * rules.pickup_early_minutes
        if booking.arrive_by:
            riding_s = (ride.dropoff.time - ride.pickup.time).total_seconds()
            before_s = 60 * rules.arrival_early_minutes + round(rules.max_ride_factor * riding_s)
        return booking.to_engine().booked_at(rules.zone) - dt.timedelta(seconds=before_s) > ride.pickup.time

    @cached_property
    def _other_keys(self) -> dict[int | None, str]:
        spent = (*self.dropped, *self.no_shows)
        if not spent:
            return {}
        day = Booking.objects.filter(service_day=self.plan.service_day)
        holders = {row.reference: row for row in day.filter(reference__in=[ride.booking.reference for ride in spent])}
        rides_by_number = Counter(ride.booking.reference for ride in self._outdated)
        keys = {}
        for ride in spent:
            reference = ride.booking.reference
            holder = holders.get(reference)
            is_wanted = holder is not None and (holder != ride.booking or holder.cancelled_at is None)
            if is_wanted or rides_by_number[reference] > 1:
                keys[ride.pickup.order_id] = f"{reference} ({ride.pickup.time.astimezone(self.plan.rules.zone):%H:%M})"
        return keys

    # Chargers

    @cached_property
    def lost_charges(self) -> list[Stop]:
        """Those whose charger is switched off, gone, moved or slower. Some may be past."""
        if not self.plan.rules.electric:
            return []
        present = {charger.id: charger for charger in chargers_in_use()}
        charges = self.plan.stops.filter(kind=StopKind.CHARGE).order_by()
        planned = {pk: charger_from_json(charger) for pk, charger in charges.values_list("pk", "charger")}
        lost = [pk for pk, charger in planned.items() if not charger.is_served_by(present.get(charger.id))]
        return list(Stop.objects.filter(pk__in=lost).select_related("route").order_by("time", "pk"))

    @property
    def charges_to_replace(self) -> list[Stop]:
        if not has_clock(self.plan.service_day):
            return []
        return [stop for stop in self.lost_charges if not self.is_made(stop, stop.route)]

    # Subcontractors

    @cached_property
    def rejected(self) -> list[Route]:
        return self.plan.as_own(queries.rejected_routes(self.plan.pk))

    @cached_property
    def unavailable(self) -> dict[Route, Message]:
        """The routes with a pickup to come that their subcontractor cannot drive, with the cause."""
        date = self.plan.service_day
        if not has_clock(date):
            return {}
        out, bases = set(queries.firms_out(date)), {base.code: base for base in queries.bases()}
        for code, limits in Availability.limits_on(date).items():
            bases[code].vehicle_limits |= limits
        if not (suspects := self._suspect_bases(out, bases)):
            return {}
        causes: dict[Route, Message] = {}
        in_use: Counter[tuple[str, str]] = Counter()
        routes = self.plan.as_own(queries.routes_from(self.plan.pk, suspects))
        self.followed(routes)
        for route in routes:
            in_use[route.base_code, route.vehicle] += not route.overruled
            if not route.subcontractor.active:
                causes[route] = Message("{firm} is no longer under contract.", firm=route.subcontractor.code)
            elif route.subcontractor_id in out:
                causes[route] = Message("{firm} is out on this day.", firm=route.subcontractor.code)
            elif not self.has_left(route):
                number = 0 if route.overruled else in_use[route.base_code, route.vehicle]
                if cause := why_unavailable(route, bases.get(route.base_code), number, self.plan):
                    causes[route] = cause
        under_way = {route.pk: route for route in causes if self.has_left(route)}
        pickups = queries.pickups_of_routes(under_way.keys()) if under_way else []
        done = under_way.keys() - {
            stop.route_id for stop in pickups if not self.is_made(stop, under_way[stop.route_id])
        }
        return {route: cause for route, cause in causes.items() if route.pk not in done}

    def _suspect_bases(self, out: set[int], bases: dict[str, Base]) -> set[str]:
        """Narrows a large day down to the bases that differ from their routes, or that limit them."""
        codes = set()
        for code, firm_id, lat, lon, vehicle in queries.bases_as_planned(self.plan.pk):
            base = bases.get(code)
            is_same = base and (base.subcontractor_id, base.lat, base.lon) == (firm_id, lat, lon)
            is_in = base and base.subcontractor.active and firm_id not in out
            if not (base and is_same and is_in and vehicle in base.vehicles) or _has_limits(base):
                codes.add(code)
        return codes


def _has_limits(base: Base) -> bool:
    return bool(base.vehicle_limits) or (base.opens, base.closes) != (None, None)


def why_unavailable(route: Route, base: Base | None, number: int, plan: Plan) -> Message | None:
    """`number` counts the route among those of its base and vehicle type."""
    names = {"base": route.base_code, "vehicle": route.vehicle}
    if base is None or base.subcontractor_id != route.subcontractor_id:
        return Message("{firm} no longer has base {base}.", firm=route.subcontractor.code, base=route.base_code)
    if (base.lat, base.lon) != route.base_point:
        return Message("Base {base} has moved.", base=route.base_code)
    if route.vehicle not in base.vehicles:
        return Message("Base {base} no longer has the vehicle type {vehicle}.", **names)
    if number > base.vehicle_limits.get(route.vehicle, number):
        return Message("Base {base} has more routes by {vehicle} than its limit.", **names)
    opens, closes = base.to_engine().open_hours(plan.service_day, plan.rules.zone)
    if not route.overruled and (route.starts_at.timestamp() < opens or route.ends_at.timestamp() > closes):
        return Message("Base {base} is closed when this route leaves or returns.", base=route.base_code)
    return None
