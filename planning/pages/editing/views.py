"""Editing a plan: see the effect first, then apply it."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.messages import explain, translate
from planning.models import Acceptance, Booking, Plan, Subcontractor
from planning.pages.editing.effects import effect_of, rows_of
from planning.pages.editing.forms import EditForm, ImproveForm, PinForm, ReasonForm, SeenForm
from planning.pages.plans.publishing import publish_at_once
from planning.pages.plans.views import find_plan
from planning.services.editing import applying, proposals
from planning.services.editing.context import EditContext
from planning.services.editing.drafts import newest_of
from planning.services.plans.findings.roads import late_routes
from planning.services.runs.inputs import earliest_change
from planning.services.runs.starting import start_run
from routing.editing.placing import MOST_OPTIONS
from routing.errors import InputError

FITS_SHOWN = 8


@allow(*PLANNERS)
def edit(request: Request, plan_id: int) -> HttpResponse:
    """The edit is in the query, so that after a conflict the same address shows it against the newer plan."""
    seen, form = find_plan(request, plan_id), EditForm(request.GET)
    plan = newest_of(seen)
    if not form.is_valid():
        return redirect(plan)
    wanted = form.edit_of(plan)
    context: dict[str, Any] = {"plan": plan, "seen": seen, "title": proposals.EditKind(wanted.action).label}
    if request.method == "POST":
        with refusal_shown(request):
            entry = applying.apply_edit(seen, wanted, request.user, **_checked(ReasonForm(request.POST)))
            assert entry.plan is not None
            if "publish" in request.POST and not publish_at_once(request, entry.plan):
                return redirect("plan-publish", entry.plan.pk)
            moved_to = EditContext(entry.plan).route_of(wanted.booking) if wanted.booking else None
            return _to_route(entry.plan, moved_to.code if moved_to else wanted.route, wanted.booking)
        context |= {"plan": (plan := newest_of(find_plan(request, plan_id))), "reason": request.POST.get("reason")}
    try:
        context |= effect_of(proposals.propose(plan, wanted))
    except InputError as error:
        context["refusals"] = explain(error)
    return render(request, "editing/preview.html" if request.htmx else "editing/edit.html", context)


@allow(*PLANNERS)
def ride(request: Request, plan_id: int, booking_id: int) -> HttpResponse:
    plan = newest_of(find_plan(request, plan_id))
    booking = get_object_or_404(Booking.objects.visible_to(request.user).filter(erased_at=None), pk=booking_id)
    context: dict[str, Any] = {"plan": plan, "booking": booking, "route": EditContext(plan).route_of(booking)}
    if not request.htmx:  # the page shows at once, and then asks for the options
        return render(request, "editing/ride.html", context)
    is_dragged = request.htmx.target == "fits"
    try:
        context["rows"] = rows_of(proposals.options(plan, booking, FITS_SHOWN if is_dragged else MOST_OPTIONS))
    except InputError as error:
        context["refusals"] = explain(error)
    return render(request, "editing/fits.html" if is_dragged else "editing/options.html", context)


@allow(*PLANNERS)
def offers(request: Request, plan_id: int) -> HttpResponse:
    plan = newest_of(find_plan(request, plan_id))
    route = get_object_or_404(
        plan.routes.select_related("subcontractor"), code=request.GET.get("route", "").strip("\0")
    )
    firms = Subcontractor.objects.filter(active=True).exclude(pk=route.subcontractor_id)
    context: dict[str, Any] = {"plan": plan, "route": route, "firms": firms}
    try:
        context["rows"] = rows_of(proposals.offers(plan, route.code))
    except InputError as error:
        context["refusals"] = explain(error)
    return render(request, "editing/offers.html", context)


@allow(*PLANNERS)
def late(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    context: dict[str, Any] = {"plan": plan}
    try:
        delays = late_routes(EditContext(plan))
        routes = {route.code: route for route in plan.routes.filter(code__in=[delay.route for delay in delays])}
        context["late"] = [(routes[delay.route], delay) for delay in delays]
    except InputError as error:
        context["refusals"] = explain(error)
    return render(request, "editing/late_routes.html", context)


@allow(*PLANNERS)
@require_POST
def pin(request: Request, plan_id: int) -> HttpResponse:
    plan, values = find_plan(request, plan_id), _checked(PinForm(request.POST))
    code = values.pop("route")
    with refusal_shown(request):
        messages.success(request, f"{translate(applying.pin(plan, code, request.user, **values).message)}.")
    return _to_route(newest_of(plan), code)


@allow(*PLANNERS)
@require_POST
def undo(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    with refusal_shown(request):
        entry = applying.undo(plan, request.user, **_checked(SeenForm(request.POST)))
        messages.success(request, f"{translate(entry.message)}.")
    return redirect(newest_of(plan))


@allow(*PLANNERS)
def improve(request: Request, plan_id: int) -> HttpResponse:
    seen = find_plan(request, plan_id)
    plan = newest_of(seen)
    form = ImproveForm(request.POST or None, initial={"revision": plan.revision})
    if form.is_valid():
        with refusal_shown(request):
            return redirect(applying.improve(seen, request.user, **form.cleaned_data))
        return redirect(plan)
    kept = {
        _("Pinned"): plan.routes.filter(pinned=True).count(),
        _("Accepted"): plan.routes.filter(acceptance=Acceptance.ACCEPTED).count(),
        _("Overruled"): plan.routes.exclude(overruled="").count(),
    }
    if EditContext(plan).published:
        not_before = earliest_change(plan.service_day)
        kept[_("Under way or about to leave")] = plan.routes.filter(starts_at__lt=not_before).count()
    return render(request, "editing/improve.html", {"plan": plan, "form": form, "kept": kept})


@allow(*PLANNERS)
@require_POST
def plan_normally(request: Request, plan_id: int) -> HttpResponse:
    """The same day under the default rules, with as long a search, to hold this plan's cost against."""
    plan = find_plan(request, plan_id)
    search_s = plan.run.search_s if hasattr(plan, "run") else None
    with refusal_shown(request):
        return redirect(start_run(plan.service_day, request.user, map_name=plan.map_name, search_s=search_s))
    return redirect(plan)


def _checked(form: Form) -> dict[str, Any]:
    """For values that the page fills in or limits by itself."""
    if not form.is_valid():
        raise BadRequest
    return dict(form.cleaned_data)


def _to_route(plan: Plan, code: str, booking: Booking | None = None) -> HttpResponse:
    if (route := plan.routes.filter(code=code).first()) is None:
        return redirect(plan)
    query = {"route": route.pk} | ({"booking": booking.pk} if booking else {})
    return redirect(f"{reverse('plan', args=[plan.pk])}?{urlencode(query)}")
