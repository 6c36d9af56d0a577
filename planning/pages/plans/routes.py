from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from planning.access import PLANNERS, Request, allow
from planning.models import Route
from planning.pages.plans.timeline import lay_out
from planning.pages.plans.views import find_plan
from planning.services.plans.itinerary import itinerary


def _context(request: Request, route_id: int) -> dict[str, Any]:
    routes = Route.objects.visible_to(request.user).select_related("plan", "subcontractor")
    asked = request.GET.get("plan", "")  # plans share routes, and edits start from the one in view
    if asked.isascii() and asked.isdecimal() and len(asked) < 18:
        routes = routes.in_plan(find_plan(request, asked))
    found = get_object_or_404(routes, pk=route_id)
    return {"route": found, "plan": found.plan, "visits": itinerary(found)}


@allow(*PLANNERS)
def route(request: Request, route_id: int) -> HttpResponse:
    context = _context(request, route_id)
    return render(request, "plans/route.html", context | {"timeline": lay_out(context["plan"], [context["route"]])})


@allow(*PLANNERS)
def panel(request: Request, route_id: int) -> HttpResponse:
    return render(request, "plans/panel.html", _context(request, route_id))
