"""The routes that closures, speed settings or a new version of the map make late, or that have lost a charger."""

import datetime as dt
from collections.abc import Hashable
from functools import lru_cache

from django.db.models import Max, Min
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.messages import translate
from planning.models import Closure, Plan, Route, Stop
from planning.services.fleet.storage import stored_fleet
from planning.services.plans.findings.concern import Concern, EditKind, Finding
from planning.services.plans.loading import load_routes, ordered_bookings, to_engine
from planning.services.plans.state import PlanState
from planning.services.roads.conditions import InForce, changed_by, in_force
from planning.services.roads.maps import current_map
from planning.wording import clock, duration
from routing.editing.delays import Delay, Period, delays
from routing.errors import InputError, Message
from routing.model.plan import MapStamp
from routing.roads.road_map import RoadMap
from routing.roads.store import list_maps

MAP_GONE = Message("The map that this plan was made on is not there. Import it, or plan the day again.")


def late(state: PlanState) -> Concern:
    def read() -> list[tuple[Route, Delay]]:
        found = late_routes(state) if _present_map(state.plan) else []
        routes = state.plan.routes.filter(code__in=[delay.route for delay in found]).select_related("subcontractor")
        by_code = {route.code: route for route in routes}
        return [(by_code[delay.route], delay) for delay in found]

    return Concern("late", _("Late on these roads"), read, _late, urgent=True, remedy=EditKind.REROUTE, slow=True)


def charger_gone(state: PlanState) -> Concern:
    def finding(stop: Stop) -> Finding:
        detail = _("The charge at %(time)s is at a charger that is switched off, gone, moved or slower.")
        return Finding(
            stop.charger["id"] if stop.charger else "", detail % {"time": clock(stop.time, state.plan)}, stop.route
        )

    return Concern(
        "charger",
        _("Charger not available"),
        lambda: state.charges_to_replace,
        finding,
        urgent=True,
        remedy=EditKind.RECHARGE,
        needs_confirmation=Message("This plan sends electric taxis to chargers that are not available."),
    )


def other_map(state: PlanState) -> Concern:
    plan = state.plan
    is_there = _present_map(plan) is not None

    def read() -> list[Plan]:
        differs = has_other_map(plan) or (plan.map_name and not is_there)
        return [plan] if differs and plan.routes.filter(ends_at__gt=state.now).exists() else []

    def finding(plan: Plan) -> Finding:
        if not is_there:
            return Finding(plan.map_name, translate(MAP_GONE))
        return Finding(plan.map_name, _("This map has been imported again since the plan's times were worked out."))

    if is_there:
        return Concern("map", _("Another map"), read, finding, remedy=EditKind.REROUTE)
    plan_again = (_("Make another plan"), reverse("day", args=[plan.service_day]))
    return Concern("map", _("Another map"), read, finding, link=plan_again)


def map_of(plan: Plan) -> RoadMap:
    if (roads := current_map(plan.map_name) if plan.map_name else None) is None:
        raise InputError(MAP_GONE)
    return roads


def has_other_map(plan: Plan) -> bool:
    stamp = _present_map(plan)
    return stamp is not None and stamp.version != plan.map_version


def hindered_periods(state: PlanState) -> tuple[Period, ...]:
    """When, from now on, the plan's routes may meet other roads than they were planned on."""
    span = state.plan.routes.aggregate(first=Min("starts_at"), last=Max("ends_at"))
    if span["last"] is None or span["last"] <= state.now:
        return ()
    first, last = max(span["first"], state.now.replace(second=0, microsecond=0)), span["last"]
    if in_force(first, last).all_day or has_other_map(state.plan):
        return ((first, last),)
    closures = Closure.objects.during(first, last)
    return tuple((max(closure.starts_at, first), closure.ends_at or last) for closure in closures)


def late_routes(state: PlanState) -> list[Delay]:
    """Worst first. A stored route never changes, so each is looked up once for the same roads."""
    if not (periods := hindered_periods(state)):
        return []
    roads, changes = map_of(state.plan), in_force(min(first for first, _ in periods), max(last for _, last in periods))
    known = _delays_on(roads, changes, state.plan.service_day)
    keys: dict[str, Hashable] = {}
    routes = state.plan.routes.exclude(code__in=state.stale)
    for code, digest, starts_at, ends_at in routes.values_list("code", "fingerprint", "starts_at", "ends_at"):
        met = tuple((max(a, starts_at), min(b, ends_at)) for a, b in periods if starts_at < b and a <= ends_at)
        if met:
            keys[code] = (code, digest, met)
    if missing := [code for code, key in keys.items() if key not in known]:
        plan, bookings = load_routes(state, missing), to_engine(ordered_bookings(state, missing))
        found = {
            delay.route: delay for delay in delays(plan, bookings, stored_fleet(), changed_by(roads, changes), periods)
        }
        known.update({keys[code]: found.get(code) for code in missing})
    return sorted(filter(None, map(known.get, keys.values())), key=lambda delay: (-delay.late_s, delay.route))


@lru_cache(maxsize=4)
def _delays_on(roads: RoadMap, changes: InForce, date: dt.date) -> dict[Hashable, Delay | None]:
    """Filled by `late_routes`."""
    return {}


def _present_map(plan: Plan) -> MapStamp | None:
    return next((stamp for stamp in list_maps() if stamp.name == plan.map_name), None)


def _late(row: tuple[Route, Delay]) -> Finding:
    route, delay = row
    if delay.cut_off:
        return Finding(route.subcontractor.name, _("A stop can no longer be reached."), route)
    detail = _("Up to %(delay)s late.") % {"delay": duration(max(delay.late_s, 60))}
    return Finding(route.subcontractor.name, detail, route)
