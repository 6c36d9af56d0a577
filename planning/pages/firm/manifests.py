"""Routes to take away: on paper for the driver, and as files for the firm's own software."""

import datetime as dt

from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from planning.access import FIRMS, PLANNERS, Request, allow
from planning.models import Acceptance, DriverLink, Route
from planning.services.delivery.firm_days import routes_on
from planning.services.delivery.route_files import FILE_TYPES, hand_out, routes_download
from planning.services.plans.state import PlanState
from routing.model.plan import WarningKind

MANIFESTS_A_BATCH = 20


@allow(*PLANNERS, *FIRMS)
def of_route(request: Request, route_id: int) -> HttpResponse:
    return _manifests(request, *_one_route(request, route_id))


@allow(*FIRMS)
def of_day(request: Request, date: dt.date) -> HttpResponse:
    return _manifests(request, *_whole_day(request, date))


@allow(*PLANNERS, *FIRMS)
def route_file(request: Request, route_id: int) -> HttpResponse:
    return _file(request, *_one_route(request, route_id))


@allow(*FIRMS)
def day_file(request: Request, date: dt.date) -> HttpResponse:
    return _file(request, *_whole_day(request, date))


def _one_route(request: Request, route_id: int) -> tuple[QuerySet[Route], str]:
    routes = Route.objects.visible_to(request.user).filter(pk=route_id)
    route = get_object_or_404(routes.select_related("plan"))
    return routes, f"{route.code} {route.plan.service_day}"


def _whole_day(request: Request, date: dt.date) -> tuple[QuerySet[Route], str]:
    """Without the routes that the firm rejected, so that no driver is sent on one."""
    routes = routes_on(request.user, date).exclude(acceptance=Acceptance.REJECTED)
    if (first := routes.select_related("subcontractor").first()) is None:
        raise Http404
    return routes, f"{first.subcontractor.code} {date}"


def _manifests(request: Request, routes: QuerySet[Route], name: str) -> HttpResponse:
    ids = routes.order_by("starts_at", "code").values_list("pk", flat=True)
    page = Paginator(ids, MANIFESTS_A_BATCH).get_page(request.GET.get("page"))
    loaded = hand_out(request.user, routes.filter(pk__in=list(page)), f"manifest {name}")
    context = {"name": name, "page": page, "routes": list(loaded.items()), "now": timezone.now()}
    if request.user.subcontractor:  # a planner's copy must not let its reader report as the driver
        links = DriverLink.objects.visible_to(request.user).filter(withdrawn_at=None)
        links = links.filter(service_day__in={route.plan.service_day for route in loaded})
        context["links"] = [(link.route_code, link.address(request)) for link in links]
    return render(request, "firm/manifests.html", context | _clashes(next(iter(loaded), None)))


def _clashes(route: Route | None) -> dict[str, set[int]]:
    """The pickups to warn of. The other ride may be another subcontractor's, so nothing is said of it."""
    clashes = PlanState(route.plan).passenger_rides.clashes if route else []
    duplicates = {clash.pickup.pk for clash in clashes if clash.warning.kind == WarningKind.DUPLICATE}
    return {"duplicates": duplicates, "overlaps": {clash.pickup.pk for clash in clashes} - duplicates}


def _file(request: Request, routes: QuerySet[Route], name: str) -> HttpResponse:
    if (file_type := request.GET.get("type", "xlsx")) not in FILE_TYPES:
        raise BadRequest
    return routes_download(request.user, routes, f"routes {name}", file_type)
