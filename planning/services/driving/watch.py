"""What is going wrong on the road, for a whole plan or for one subcontractor's part of it."""

import datetime as dt
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from planning.models import Acceptance, Actual, Booking, Event, EventState, Plan, Progress, Route, Stop, Subcontractor
from planning.models.driving import NOT_BOARDED
from planning.prepared import Prepared
from planning.services.driving.outlooks import WATCHED_FOR, Outlook, StopOutlook, outlooks
from routing.model.plan import StopKind

LEAVING_GRACE = dt.timedelta(minutes=10)
REPORTING_HABIT = dt.timedelta(days=7)  # a subcontractor that reported nothing in this time is not expected to

_any_progress = Prepared(lambda date: Progress.objects.filter(service_day=date).values_list("pk")[:1])
_cancelled = Prepared(
    lambda ids: Booking.objects.filter(pk__in=ids, cancelled_at__isnull=False).values_list("pk", flat=True)
)


@Prepared
def _boarded_elsewhere(plan_id: int, date: dt.date) -> QuerySet[Actual]:
    routes = Route.objects.of_plan(plan_id).exclude(acceptance=Acceptance.REJECTED)
    overtaken = Progress.objects.filter(service_day=date).exclude(route__in=routes.filter(first_version__lte=1))
    boarded = Actual.objects.filter(service_day=date, route_code__in=overtaken.values("route_code"))
    boarded = boarded.filter(kind=StopKind.PICKUP).exclude(outcome__in=NOT_BOARDED).exclude(route__in=routes)
    return boarded.select_related("booking", "route", "subcontractor").order_by("planned", "pk")


@Prepared
def _rides_of(plan_id: int, bookings: list[int]) -> QuerySet[Stop, Any]:
    stops = Route.objects.of_plan(plan_id).exclude(acceptance=Acceptance.REJECTED).stops().filter(booking__in=bookings)
    return stops.values_list("route__subcontractor", "route__code", "booking")


class LateRide(NamedTuple):
    route: Route
    at: StopOutlook  # the end of the ride that has the window


class Tally(NamedTuple):
    under_way: int
    due: int  # rides that were planned to be picked up by now
    picked_up: int  # or found absent
    reported: int  # at the end that has the window
    on_time: int

    @property
    def reported_share(self) -> float | None:
        return min(1, self.picked_up / self.due) if self.due else None

    @property
    def on_time_share(self) -> float | None:
        return self.on_time / self.reported if self.reported else None


class RoadWatch:
    """It reads each fact once, and only the routes whose `Progress` says that they need a look."""

    def __init__(self, plan: Plan, firm: Subcontractor | None = None) -> None:
        self.plan, self.now, self._firm = plan, timezone.now(), firm
        self._own = Q(subcontractor=firm) if firm else Q()
        self._day = self._own & Q(service_day=plan.service_day)

    @cached_property
    def routes(self) -> Any:
        return self.plan.routes.filter(self._own).exclude(acceptance=Acceptance.REJECTED)

    @cached_property
    def has_reports(self) -> bool:
        return Progress.objects.filter(self._day).exists() if self._own else bool(_any_progress(self.plan.service_day))

    @cached_property
    def tally(self) -> Tally:
        begun = self.routes.filter(starts_at__lte=self.now)
        actuals = Actual.objects.filter(self._day).aggregate(
            picked_up=Count("pk", filter=Q(kind=StopKind.PICKUP)),
            reported=Count("late_s"),
            on_time=Count("pk", filter=Q(late_s__lte=0)),
        )
        due = begun.stops().filter(kind=StopKind.PICKUP, time__lte=self.now).count()
        return Tally(begun.filter(ends_at__gt=self.now).count(), due, **actuals)

    @cached_property
    def at_risk(self) -> list[LateRide]:
        """Soonest first. Nobody waits for a ride that is cancelled, though its route may still have it."""
        late = [LateRide(route, one) for route, outlook in self._watched.items() for one in outlook.at_risk]
        cancelled = set(_cancelled([ride.at.stop.booking_id for ride in late])) if late else set()
        rides = [ride for ride in late if ride.at.stop.booking_id not in cancelled]
        return sorted(rides, key=lambda ride: (ride.at.deadline, ride.route.code))

    @cached_property
    def silent(self) -> list[tuple[Route, Outlook]]:
        return [(route, outlook) for route, outlook in self._watched.items() if outlook.is_silent]

    @cached_property
    def not_left(self) -> list[Route]:
        due = self.routes.filter(first_version__gt=0, starts_at__lt=self.now - LEAVING_GRACE, ends_at__gt=self.now)
        if not due.exists():
            return []
        lately = (self.plan.service_day - REPORTING_HABIT, self.plan.service_day)
        reporting = Progress.objects.filter(service_day__range=lately).exclude(route=None)
        reported = reporting.filter(self._day)
        suspects = due.filter(subcontractor__in=reporting.values("subcontractor"))
        suspects = suspects.exclude(pk__in=reported.values("route")).select_related("subcontractor")
        left = set(reported.filter(route_code__in=suspects.values("code")).values_list("subcontractor", "route_code"))
        return [one for one in suspects.order_by("starts_at", "code") if (one.subcontractor_id, one.code) not in left]

    @cached_property
    def absent(self) -> list[Actual]:
        """The pickups at which nobody boarded, latest first."""
        found = Actual.objects.filter(self._day, outcome__in=NOT_BOARDED, kind=StopKind.PICKUP)
        return list(found.select_related("booking", "route", "subcontractor").order_by("-planned", "pk"))

    @property
    def held(self) -> QuerySet[Event]:
        found = Event.objects.filter(self._day, state=EventState.HELD)
        return found.select_related("subcontractor", "booking").order_by("pk")

    @cached_property
    def strays(self) -> list[Actual]:
        """Passengers who boarded a route that this plan does not have them in, by an earlier version of it."""
        if not self.has_reports:
            return []
        found = _boarded_elsewhere(self.plan.pk, self.plan.service_day)
        if not (found := [one for one in found if self._firm is None or one.subcontractor == self._firm]):
            return []
        planned = set(_rides_of(self.plan.pk, [actual.booking_id for actual in found]))
        return [one for one in found if (one.subcontractor_id, one.route_code, one.booking_id) not in planned]

    @cached_property
    def _watched(self) -> dict[Route, Outlook]:
        if not self.has_reports:
            return {}
        due = Progress.objects.filter(self._day).filter(Q(watch_from__lte=self.now) | ~Q(route__in=self.routes))
        routes = self.routes.filter(code__in=due.values("route_code"), ends_at__gt=self.now - WATCHED_FOR)
        return outlooks(routes.select_related("subcontractor").order_by("starts_at", "code"))
