"""Finding a passenger, a booking or a route in a plan."""

from dataclasses import dataclass

from django.db.models import Q

from planning.models import Booking, Plan, Route
from routing.model.plan import StopKind

MOST_HITS = 8  # of each sort


@dataclass(frozen=True)
class Hit:
    route: Route | None  # None for a booking that is in no route
    booking: Booking | None = None


def find_in_plan(plan: Plan, text: str) -> list[Hit]:
    if not (text := text.replace("\0", "").strip()[:100]):
        return []
    named = Q(code__icontains=text) | Q(driver__icontains=text) | Q(licence_plate__icontains=text)
    routes = plan.routes.filter(named).select_related("subcontractor").order_by("code")[:MOST_HITS]
    bookings = list(Booking.objects.filter(service_day=plan.service_day).search(text).order_by("reference")[:MOST_HITS])
    pickups = plan.stops.filter(kind=StopKind.PICKUP, booking__in=bookings).select_related("route")
    route_of = {stop.booking_id: stop.route for stop in pickups}
    return [*(Hit(route) for route in routes), *(Hit(route_of.get(booking.pk), booking) for booking in bookings)]
