"""Where a draft has been overtaken by the clock. These go by the very minute, without the notice that edits keep."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from planning.messages import Conflict
from planning.models import Acceptance, Actual, Plan, Route, Stop
from planning.services.driving.outlooks import outlooks
from planning.services.plans.findings.concern import Concern, EditKind, Finding
from planning.services.plans.state import PlanState, has_clock
from planning.wording import clock
from routing.errors import Message


def too_late(state: PlanState) -> Concern:
    def finding(route: Route) -> Finding:
        words = {"route": route.code, "time": clock(route.starts_at, state.plan)}
        if route.first_version:
            return Finding(route.code, _("It left at %(time)s, and this draft changes what it has driven.") % words)
        return Finding(route.subcontractor.name, _("It would have had to leave at %(time)s.") % words, route)

    return Concern(
        "too_late",
        _("Too late"),
        lambda: overtaken_routes(state),
        finding,
        urgent=True,
        remedy=EditKind.CATCH_UP,
        needs_confirmation=Message("Routes of this plan would have had to leave already."),
    )


def overtaken_routes(state: PlanState) -> list[Route]:
    """The draft's routes that cannot leave on time any more, and the published ones whose past it would change."""
    draft = state.plan
    if not draft.is_draft or not has_clock(draft.service_day) or not _has_begun(state):
        return []
    coming, going = _left(draft, state.published), _left(state.published, draft)
    on_the_road = set(going.values_list("subcontractor", "base_code", "starts_at"))
    found = {
        route.code: route
        for route in coming.select_related("subcontractor")
        if (route.subcontractor_id, route.base_code, route.starts_at) not in on_the_road
    }
    if state.published:
        found |= {route.code: route for route in _with_another_past(state)}
    return sorted(found.values(), key=lambda route: (route.starts_at, route.code))


def require_same_past(state: PlanState) -> None:
    """A new version must agree with the last one on every passenger who has been picked up or dropped off."""
    if state.published and _has_begun(state) and (routes := _with_another_past(state)):
        code = min(route.code for route in routes)
        cause = Message("This changes stops of {route} that are now in the past. Catch up with the clock.", route=code)
        raise Conflict(cause)


def routes_apart(plan: Plan | None, other: Plan | None) -> QuerySet[Route]:
    """Those of `plan` that `other` does not have."""
    if plan is None:
        return Route.objects.none()
    return plan.routes.exclude(fingerprint__in=other.routes.values("fingerprint")) if other else plan.routes


def _has_begun(state: PlanState) -> bool:
    """It spares comparing the two plans on the evening before, when most versions are made."""
    plans = filter(None, (state.plan, state.published))
    return state.road.has_reports or any(plan.routes.filter(starts_at__lt=timezone.now()).exists() for plan in plans)


def _left(plan: Plan | None, other: Plan | None) -> QuerySet[Route]:
    return routes_apart(plan, other).filter(starts_at__lt=timezone.now()).exclude(acceptance=Acceptance.REJECTED)


def _with_another_past(state: PlanState) -> list[Route]:
    """The draft's come first. A route's past is what its driver has reported, or without reports what was planned."""
    coming, going = routes_apart(state.plan, state.published), routes_apart(state.published, state.plan)
    going = going.exclude(acceptance=Acceptance.REJECTED)
    actuals = Actual.objects.filter(service_day=state.plan.service_day, route_code__in=going.values("code"))
    reported = set(actuals.values_list("subcontractor", "route_code", "kind", "booking"))
    followed = {stop[:2] for stop in reported}

    planned, driven = (_past(routes, followed) for routes in (_left(state.plan, state.published), going))
    ids = [route for stop, route in (planned | driven).items() if (stop in planned) != (stop in driven)]
    if reported:
        kept, made = _stops(coming), {route.pk: one.made for route, one in outlooks(going, state.published).items()}
        gone = [place for stop, place in _stops(going).items() if stop in reported and stop not in kept and stop[-1]]
        ids += [route for route, position in gone if position < made.get(route, 0)]  # not if it was out of turn
    return list(Route.objects.filter(pk__in=ids).select_related("subcontractor").order_by("first_version"))


def _past(routes: QuerySet[Route], but_not: set[tuple[Any, ...]]) -> dict[tuple[Any, ...], int]:
    stops = Stop.objects.filter(route__in=routes, time__lt=timezone.now(), booking__isnull=False)
    rows = stops.values_list("route", "route__subcontractor", "route__code", "kind", "time", "booking")
    return {(firm, *stop): route_id for route_id, firm, code, *stop in rows if (firm, code) not in but_not}


def _stops(routes: QuerySet[Route]) -> dict[tuple[Any, ...], tuple[int, int]]:
    stops = Stop.objects.filter(route__in=routes)
    rows = stops.values_list("route", "position", "route__subcontractor", "route__code", "kind", "booking")
    return {tuple(stop): (route_id, position) for route_id, position, *stop in rows}
