"""A subcontractor's routes, and its answers to them."""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import groupby

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from planning.access import FIRMS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Acceptance, Plan, PlanStatus, Route
from planning.pages.firm.forms import CrewForm, RejectionForm
from planning.pages.shares.forms import DayForm
from planning.services.delivery.driver_links import links_of, make_link, withdraw_link
from planning.services.delivery.firm_days import days_around, opening_day, routes_on, vehicles_for
from planning.services.delivery.route_files import FILE_TYPES, load_itineraries
from planning.services.maps.features import Feature, collection, line, marker
from planning.services.plans import answers
from planning.services.plans.findings.unanswered import awaited_answers
from planning.services.plans.itinerary import ItineraryStop, itinerary
from routing.review.prices import fee_factor


@allow(*FIRMS)
def home(request: Request) -> HttpResponse:
    asked = DayForm(request.GET)
    return redirect("firm-day", asked.cleaned_data["date"] if asked.is_valid() else opening_day(request.user))


@allow(*FIRMS)
def day(request: Request, date: dt.date) -> HttpResponse:
    routes = load_itineraries(routes_on(request.user, date))
    driven = [route for route in routes if route.acceptance != Acceptance.REJECTED]
    plan, firm = next((route.plan for route in routes), None), request.user.subcontractor
    context = {
        "date": date,
        "is_out": answers.is_out(firm, date),
        "awaited": next(iter(awaited_answers(plan, firm)), None) if plan else None,
        "days": days_around(request.user, date),
        "plan": plan,
        "routes": [(route, _towns(visits), _is_outdated(visits)) for route, visits in routes.items()],
        "driven": len(driven),
        "vehicles": vehicles_for(routes_on(request.user, date)),
        "unanswered": sum(route.acceptance == Acceptance.OPEN for route in routes),
        "sums": {name: sum(getattr(route, name) for route in driven) for name in ("rides", "paid_m", "fee_cents")},
        "features": _overview({route: routes[route] for route in driven}),
        "file_types": FILE_TYPES,
        "to_come": sum(route.starts_at > timezone.now() for route in driven),
        "rejection": RejectionForm(),
    }
    return render(request, "firm/day.html", context)


@allow(*FIRMS)
@require_POST
def accept_all(request: Request, plan_id: int) -> HttpResponse:
    """By plan and not by day, so that nobody accepts a version that they have not seen."""
    plan = Plan.objects.visible_to(request.user).filter(pk=plan_id).first()
    if plan is None:
        return _replaced(request, pk=plan_id)
    with refusal_shown(request):
        count = answers.accept_open_routes(plan, request.user)
        done = ngettext("%(count)s route is accepted.", "%(count)s routes are accepted.", count)
        messages.success(request, done % {"count": count})
    return redirect("firm-day", plan.service_day)


@allow(*FIRMS)
@require_POST
def reject_all(request: Request, plan_id: int) -> HttpResponse:
    plan, form = Plan.objects.visible_to(request.user).filter(pk=plan_id).first(), RejectionForm(request.POST)
    if plan is None:
        return _replaced(request, pk=plan_id)
    if not form.is_valid():
        messages.error(request, _("Nothing is rejected. Say in a few words why you cannot drive."))
        return redirect("firm-day", plan.service_day)
    with refusal_shown(request):
        count = answers.reject_day(plan, request.user, form.cleaned_data["reason"])
        done = ngettext("%(count)s route is rejected.", "%(count)s routes are rejected.", count)
        messages.success(request, done % {"count": count})
    return redirect("firm-day", plan.service_day)


@allow(*FIRMS)
def route(request: Request, route_id: int) -> HttpResponse:
    shown = Route.objects.visible_to(request.user).select_related("plan").filter(pk=route_id).first()
    if shown is None:
        return _replaced(request, own_routes=route_id, own_routes__subcontractor=request.user.subcontractor)
    action = request.POST.get("action")
    rejection = RejectionForm(request.POST if action == "reject" else None)
    crew = CrewForm(request.POST if action == "crew" else None, instance=shown)
    if action == "accept" or rejection.is_valid() or crew.is_valid():
        with refusal_shown(request):
            messages.success(request, _act(request, shown, rejection, crew) % {"route": shown.code})
        if "from_day" in request.POST:
            return redirect(f"{reverse('firm-day', args=[shown.plan.service_day])}#route-{shown.pk}")
        return redirect(request.path)
    sizes = {name: getattr(shown, name) for name in ("rides", "paid_m", "driven_m", "operating_s")}
    context = {
        "route": shown,
        "plan": shown.plan,
        "visits": itinerary(shown),
        "fee_factor": float(fee_factor(shown.plan.rules, **sizes)),
        "rejection": rejection,
        "crew": crew,
        "is_out": answers.is_out(shown.subcontractor, shown.plan.service_day),
        "driver_link": link.address(request) if (link := links_of(shown).first()) else "",
        "file_types": FILE_TYPES,
    }
    return render(request, "firm/route.html", context)


@allow(*FIRMS)
@require_POST
def driver_link(request: Request, route_id: int) -> HttpResponse:
    shown = Route.objects.visible_to(request.user).select_related("plan").filter(pk=route_id).first()
    if shown is None:
        return _replaced(request, own_routes=route_id, own_routes__subcontractor=request.user.subcontractor)
    with refusal_shown(request):
        if "withdraw" not in request.POST:
            make_link(shown, request.user)
            return redirect(reverse("firm-route", args=[route_id], fragment="driver-link"))
        withdraw_link(shown, request.user)
        messages.success(request, _("The link no longer works."))
    return redirect("firm-route", route_id)


def _act(request: Request, shown: Route, rejection: RejectionForm, crew: CrewForm) -> str:
    if crew.is_bound:
        answers.note_crew(shown, **crew.cleaned_data)
        return _("The driver and vehicle of %(route)s are saved.")
    if rejection.is_bound:
        answers.reject(shown, request.user, rejection.cleaned_data["reason"])
        return _("%(route)s is rejected. The planner sees your reason.")
    answers.accept(shown, request.user)
    return _("%(route)s is accepted.")


def _replaced(request: Request, **which: object) -> HttpResponse:
    """A page left open may name a route of an earlier version. Of that route the firm learns only the day."""
    earlier = Plan.objects.filter(status=PlanStatus.SUPERSEDED, **which).first()
    if earlier is None or not earlier.routes.filter(subcontractor=request.user.subcontractor).exists():
        raise Http404
    date = earlier.service_day
    messages.warning(request, _("A new version of this day has been published. These are your routes now."))
    return redirect("firm-day", date)


def _is_outdated(visits: Sequence[ItineraryStop]) -> bool:
    """Whether a stop that is still to come has been cancelled or changed."""
    coming = [visit.stop for visit in visits if visit.stop.time > timezone.now()]
    return any(stop.about_to_change or (stop.booking and stop.booking.cancelled_at) for stop in coming)


def _towns(visits: Sequence[ItineraryStop]) -> list[str]:
    return [town for town, _same in groupby(visit.location.place for visit in visits if visit.location.place)]


def _overview(routes: Mapping[Route, Sequence[ItineraryStop]]) -> Feature:
    """Straight lines from stop to stop. A route's own page has its roads."""
    features = [
        marker(point, "base", title=code) for code, point in {r.base_code: r.base_point for r in routes}.items()
    ]
    for shown, visits in routes.items():
        points = [visit.location.point for visit in visits if visit.location.point]
        features.append(line(points, "route", id=shown.pk, title=shown.code))
        features += [marker(point, "dot") for point in points[1:-1]]
    return collection(features)
