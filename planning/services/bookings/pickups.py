"""When the taxi comes: what the desk answers to a passenger who rings."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from planning.models import Booking, Plan, PlanStatus, Stop
from routing.model.plan import StopKind

MOST_IDS_IN_A_QUERY = 500


class Pickup(NamedTuple):
    plan: Plan
    stop: Stop | None  # None if the plan has no route for the booking
    is_outdated: bool = False  # the booking was changed or cancelled after it was planned


def planned_pickups(bookings: Iterable[Booking]) -> dict[int, Pickup]:
    """By booking, in its day's published plan, or else in the last draft. A day without a plan gives none."""
    by_day = defaultdict(list)
    for booking in bookings:
        by_day[booking.service_day].append(booking)
    pickups = {}
    for date, rows in by_day.items():
        plans = Plan.objects.filter(service_day=date).order_by("pk")
        if plan := plans.published().first() or plans.filter(status=PlanStatus.DRAFT).last():
            stops = plan.stops.filter(kind=StopKind.PICKUP).select_related("order", "route__subcontractor")
            stops = stops.filter(booking__in=rows) if len(rows) <= MOST_IDS_IN_A_QUERY else stops
            stop_of = {stop.booking_id: stop for stop in stops.order_by("time")}
            for row in rows:
                stop = stop_of.get(row.pk)
                pickups[row.pk] = Pickup(plan, stop, bool(stop and (row.cancelled_at or stop.order.terms != row.terms)))
    return pickups
