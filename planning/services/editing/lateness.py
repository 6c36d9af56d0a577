"""The routes of a stored plan that closures and speed settings make late."""

import datetime as dt
from dataclasses import replace
from functools import lru_cache

from django.db.models import Max, Min

from planning.models import Closure, Plan
from planning.services.editing.context import EditContext, map_of
from planning.services.fleet.storage import stored_fleet
from planning.services.plans.storage import bookings_of, load_plan
from planning.services.roads.conditions import InForce, changed_by, in_force
from routing.editing.delays import Delay, Period, delays
from routing.roads.road_map import RoadMap


def hindered_periods(context: EditContext) -> tuple[Period, ...]:
    """When, from now on, the plan's routes may meet roads that differ from the map."""
    span = context.plan.routes.aggregate(first=Min("starts_at"), last=Max("ends_at"))
    if span["last"] is None or span["last"] <= context.now:
        return ()
    first, last = max(span["first"], context.now.replace(second=0, microsecond=0)), span["last"]
    if in_force(first, last).all_day:
        return ((first, last),)
    closures = Closure.objects.during(first, last)
    return tuple((max(closure.starts_at, first), closure.ends_at or last) for closure in closures)


def late_routes(context: EditContext) -> list[Delay]:
    """Worst first."""
    if not (periods := hindered_periods(context)):
        return []
    changes = in_force(min(first for first, _ in periods), max(last for _, last in periods))
    plan = context.plan
    found = _delays(plan, plan.revision, plan.created_at, map_of(plan), changes, periods, frozenset(context.stale))
    return list(found)


@lru_cache(maxsize=32)
def _delays(
    stored: Plan,
    revision: int,
    created_at: dt.datetime,
    roads: RoadMap,
    changes: InForce,
    periods: tuple[Period, ...],
    stale: frozenset[str],
) -> tuple[Delay, ...]:
    """Some arguments only key the cache."""
    plan = load_plan(stored)
    plan = replace(plan, routes=tuple(route for route in plan.routes if route.id not in stale))
    bookings = {booking.id: booking for booking in bookings_of(stored).to_engine()}
    return tuple(delays(plan, bookings, stored_fleet(), changed_by(roads, changes), periods))
