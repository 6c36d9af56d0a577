"""What `PlanState` reads of every plan. Each takes ids, and gives a list."""

import datetime as dt
from collections.abc import Collection
from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, F, Q, QuerySet

from planning.models import Acceptance, Base, Booking, DayOut, Route, Stop
from planning.prepared import Prepared
from routing.model.plan import StopKind

bases = Prepared(lambda: Base.objects.select_related("subcontractor"))
firms_out = Prepared(lambda date: DayOut.objects.filter(date=date).values_list("subcontractor", flat=True))
pickups_of_routes = Prepared(lambda routes: Stop.objects.filter(route__in=routes, kind=StopKind.PICKUP))


@Prepared
def booked(date: dt.date) -> QuerySet[Booking, Any]:
    return Booking.objects.filter(service_day=date, cancelled_at=None).values_list("pk", flat=True)


@Prepared
def first_resolved(bookings: Collection[int]) -> QuerySet[Booking, Any]:
    return Booking.objects.filter(pk__in=bookings, from_lat__isnull=False, to_lat__isnull=False).values_list("pk")[:1]


@Prepared
def rides(plan_id: int) -> QuerySet[Stop, Any]:
    """The booking's id, and whether it is still as it was ordered."""
    is_as_ordered = Q(order__terms=F("booking__terms"), booking__cancelled_at=None)
    return (
        Route.objects.of_plan(plan_id)
        .stops()
        .filter(kind=StopKind.PICKUP)
        .order_by()
        .values_list("booking", ExpressionWrapper(is_as_ordered, BooleanField()))
    )


@Prepared
def stops_of_bookings(plan_id: int, bookings: Collection[int]) -> QuerySet[Stop]:
    stops = Route.objects.of_plan(plan_id).stops().filter(booking__in=bookings)
    return stops.select_related("booking", "order", "route")


@Prepared
def routes(plan_id: int) -> QuerySet[Route]:
    return Route.objects.of_plan(plan_id).select_related("subcontractor").order_by("code")


@Prepared
def routes_with(plan_id: int, codes: Collection[str]) -> QuerySet[Route]:
    return Route.objects.of_plan(plan_id).filter(code__in=codes).select_related("subcontractor").order_by("code")


@Prepared
def rejected_routes(plan_id: int) -> QuerySet[Route]:
    return _by_time(Route.objects.of_plan(plan_id).filter(acceptance=Acceptance.REJECTED))


@Prepared
def bases_as_planned(plan_id: int) -> QuerySet[Route, Any]:
    return (
        _not_rejected(plan_id).values_list("base_code", "subcontractor", "base_lat", "base_lon", "vehicle").distinct()
    )


@Prepared
def routes_from(plan_id: int, base_codes: Collection[str]) -> QuerySet[Route]:
    return _by_time(_not_rejected(plan_id).filter(base_code__in=base_codes))


def _not_rejected(plan_id: int) -> QuerySet[Route]:
    return Route.objects.of_plan(plan_id).exclude(acceptance=Acceptance.REJECTED)


def _by_time(routes: QuerySet[Route]) -> QuerySet[Route]:
    return routes.select_related("subcontractor").order_by("starts_at", "code")
