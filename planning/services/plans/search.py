"""Finding a passenger, a booking or a route in a plan."""

import datetime as dt
from dataclasses import dataclass

from django.db.models import Q

from planning.models import Booking, Plan, Route
from routing.model.plan import StopKind

MOST_HITS = 8  # of each sort


@dataclass(frozen=True)
class Hit:
    route: Route | None  # None for a booking that is in no route
    booking: Booking | None = None
    pickup: dt.datetime | None = None  # as planned
    is_outdated: bool = False  # the booking was changed after that


def find_in_plan(plan: Plan, text: str) -> list[Hit]:
    if not (text := text.replace("\0", "").strip()[:100]):
        return []
    named = Q(code__icontains=text) | Q(driver__icontains=text) | Q(licence_plate__icontains=text)
    routes = plan.routes.filter(named).select_related("subcontractor").order_by("code")[:MOST_HITS]
    of_the_day = Booking.objects.filter(service_day=plan.service_day, erased_at=None)
    bookings = list(of_the_day.search(text).order_by("reference")[:MOST_HITS])
    pickups = plan.stops.filter(kind=StopKind.PICKUP, booking__in=bookings)
    pickups = pickups.select_related("order", "route__subcontractor")
    planned = {stop.booking_id: stop for stop in pickups.order_by("time")}
    hits = [Hit(route) for route in routes]
    for booking in bookings:
        stop = planned.get(booking.pk)
        hits.append(
            Hit(stop.route, booking, stop.time, stop.order.terms != booking.terms) if stop else Hit(None, booking)
        )
    return hits


def is_cut_short(hits: list[Hit]) -> bool:
    bookings = sum(hit.booking is not None for hit in hits)
    return MOST_HITS in (bookings, len(hits) - bookings)
