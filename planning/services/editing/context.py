"""Loading just the routes that an edit concerns, which is what keeps it quick on a large day."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

from django.db.models import Case, F, Q, QuerySet, When
from django.utils import timezone

from planning.models import Acceptance, Booking, Plan, Route, Stop
from planning.services.fleet.shares import fleet_for
from planning.services.plans.storage import load_plan
from planning.services.roads.conditions import changed_by, in_force
from planning.services.roads.maps import current_map
from routing.editing.editor import Editor, number_of
from routing.editing.nearby import Mark, nearby_routes
from routing.editing.situation import Situation
from routing.errors import InputError, Message
from routing.model.plan import StopKind
from routing.roads.road_map import RoadMap

NOTICE = dt.timedelta(minutes=5)  # to publish an edit and reach the driver; what comes sooner counts as past


def map_of(plan: Plan) -> RoadMap:
    if (roads := current_map(plan.map_name) if plan.map_name else None) is None:
        raise InputError(Message("The map that this plan was made on is not there. Import it, or plan the day again."))
    return roads


class EditContext:
    """A stored plan at this moment: which routes are out of date, and an editor for some of them."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.now = timezone.now() + NOTICE

    @cached_property
    def dropped(self) -> dict[str, str]:
        """The route of each booking that is cancelled or moved to another day, and not yet picked up."""
        gone = Q(booking__cancelled_at__isnull=False) | ~Q(booking__service_day=self.plan.service_day)
        return dict(self._to_come(StopKind.PICKUP).filter(gone).values_list("booking__reference", "route__code"))

    @cached_property
    def changed(self) -> dict[str, str]:
        """The route of each booking whose time, place or needs have changed, and that has not yet arrived."""
        stops = self._to_come(StopKind.DROPOFF).exclude(booking_terms=F("booking__terms"))
        stops = stops.filter(booking__cancelled_at=None, booking__service_day=self.plan.service_day)
        return dict(stops.values_list("booking__reference", "route__code"))

    @cached_property
    def stale(self) -> set[str]:
        """The routes that need repair before any other edit."""
        return {*self.dropped.values(), *self.changed.values()}

    def waiting(self) -> QuerySet[Booking]:
        """The day's bookings that are in no route."""
        planned = Stop.objects.filter(route__plan=self.plan, kind=StopKind.PICKUP).values("booking")
        return Booking.objects.active().filter(service_day=self.plan.service_day).exclude(pk__in=planned)

    def route_of(self, booking: Booking) -> Route | None:
        return self.plan.routes.filter(stops__booking=booking, stops__kind=StopKind.PICKUP).first()

    def near(self, bookings: Sequence[Booking]) -> set[str]:
        """The open routes that come nearest to any of these rides."""
        if not bookings:
            return set()
        track = self._track()
        return {code for booking in bookings for code in nearby_routes(track, booking.to_engine(), self.plan.rules)}

    def editor(self, codes: Collection[str], extra: Sequence[Booking] = ()) -> Editor:
        """With these routes, and with some bookings that may be in none."""
        plan = load_plan(self.plan, only=codes)
        stops = Stop.objects.filter(route__plan=self.plan, route__code__in=codes, kind=StopKind.PICKUP)
        rows = {row.reference: row for row in Booking.objects.filter(pk__in=stops.values("booking"))}
        rows = {key: row for key, row in rows.items() if key not in self.dropped} | {b.reference: b for b in extra}
        bookings = [row.to_engine() for row in rows.values()]
        times = [stop.time for route in plan.routes for stop in (route.stops[0], route.stops[-1])]
        for booking in (booking for booking in bookings if booking.id not in plan.rides or booking.id in self.changed):
            shift = dt.timedelta(minutes=plan.rules.max_shift_minutes)
            times += [booking.booked_at(plan.rules.zone) + shift / 2 * sign for sign in (-1, 1)]
        roads = changed_by(map_of(self.plan), in_force(min(times, default=self.now), max(times, default=self.now)))

        every = list(self.plan.routes.values_list("code", "base_code", "vehicle", "pinned", "acceptance"))
        rejected = {code for code, *_, acceptance in every if acceptance == Acceptance.REJECTED}
        fleet = fleet_for(self.plan.service_day)
        situation = Situation(plan, bookings, fleet, roads, now=self.now, changed=self.changed, undriven=rejected)
        # No id returns that any plan of this day has had.
        used = Route.objects.filter(plan__service_day=self.plan.service_day).values_list("code", flat=True).distinct()
        return Editor(
            situation,
            closed={code for code, _, _, pinned, _ in every if pinned} | rejected,
            elsewhere=Counter((base, vehicle) for code, base, vehicle, *_ in every if code not in codes),
            last_number=max(map(number_of, used), default=0),
        )

    def _to_come(self, kind: StopKind) -> QuerySet[Stop]:
        stops = Stop.objects.filter(route__plan=self.plan, kind=kind)
        return stops.filter(Q(time__gte=self.now) | Q(route__acceptance=Acceptance.REJECTED))

    def _track(self) -> list[Mark]:
        routes = self.plan.routes.filter(pinned=False, overruled="", ends_at__gte=self.now)
        routes = routes.exclude(acceptance=Acceptance.REJECTED).exclude(code__in=self.stale)
        position = [
            Case(
                When(kind=StopKind.PICKUP, then=f"booking__from_{axis}"),
                When(kind=StopKind.DROPOFF, then=f"booking__to_{axis}"),
                default=f"route__base_{axis}",
            )
            for axis in ("lat", "lon")
        ]
        stops = Stop.objects.filter(route__in=routes).exclude(kind=StopKind.BREAK)
        rows = stops.values_list("route__code", "time", *position)
        return [(code, time.timestamp(), lat, lon) for code, time, lat, lon in rows]
