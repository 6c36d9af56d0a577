"""Choosing between plans: compare, publish, discard."""

import hashlib
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.messages import Conflict
from planning.models import Plan, PlanStatus
from planning.pages.plans.views import find_plan
from planning.services.plans.comparing import Comparison, compare, count_same_routes
from planning.services.plans.findings import to_confirm, urgent_concerns
from planning.services.plans.state import PlanState
from planning.services.plans.storage import discard_draft, name_draft
from planning.services.reports.measures import BETWEEN_PLANS, written
from planning.services.reports.summaries import plan_summary
from planning.services.rules.in_words import write_setting
from planning.services.rules.labels import LABELS
from planning.services.workflows.publishing import publish
from planning.spreadsheets import Kind
from routing.errors import InputError, Message

FINER = {"operating_hours": Kind.TENTHS, "combination_ratio": Kind.THOUSANDTHS}  # plans of one day differ little

FINDINGS_LISTED = 100  # of each kind


class PublishForm(forms.Form):
    revision = forms.IntegerField()
    despite_drift = forms.BooleanField(required=False)
    seen = forms.CharField(required=False)  # a confirmation holds only for the findings that were shown


@allow(*PLANNERS)
def comparison(request: Request, plan_id: int) -> HttpResponse:
    first = find_plan(request, plan_id)
    plans = list(Plan.objects.visible_to(request.user).filter(service_day=first.service_day).order_by("-pk"))
    others = sorted(set(plans) - {first}, key=lambda plan: (plan.status != PlanStatus.PUBLISHED, -plan.pk))
    if not others:
        messages.info(request, gettext("This is the day's only plan. Make another to compare it with."))
        return redirect("day", first.service_day)
    second = next((plan for plan in others if str(plan.pk) == request.GET.get("with")), others[0])
    compared = compare(first, second)
    context = {
        "plan": first,
        "pair": (first, second),
        "others": others,
        "same_routes": compared.same_routes,
        "figures": _figure_rows(compared),
        "rules": [(LABELS[key], [write_setting(key, value) for value in both]) for key, both in compared.rules.items()],
        "firms": [(firm, one, other, one - other) for firm, (one, other) in compared.paid_m.items()],
    }
    return render(request, "plans/compare.html", context)


@allow(*PLANNERS)
def confirm(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    if (form := PublishForm(request.POST)).is_valid():
        with refusal_shown(request):
            if (seen := form.cleaned_data.pop("seen")) and seen != _digest(plan):
                raise Conflict(Message("More has changed since you opened this page. Look at it again first."))
            publish(plan, request.user, **form.cleaned_data)
            messages.success(request, gettext("The plan is published. Each subcontractor now sees its routes."))
    if not plan.is_draft:
        return redirect(plan)
    current = Plan.objects.published().filter(service_day=plan.service_day).first()
    urgent = urgent_concerns(plan)
    context = {
        "plan": plan,
        "totals": plan_summary(request.user, plan).totals,
        "firms": plan.routes.values("subcontractor").distinct().count(),
        "urgent": [(concern, concern[:FINDINGS_LISTED]) for concern in urgent],
        "seen": _digest(plan) if any(concern.needs_confirmation for concern in urgent) else "",
        "current": current,
        "same_routes": count_same_routes(plan, current) if current else 0,
    }
    return render(request, "plans/publish.html", context)


@allow(*PLANNERS)
def name(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    form = forms.modelform_factory(Plan, fields=["name"])(request.POST or None, initial={"name": plan.name})
    if form.is_valid():
        with refusal_shown(request):
            name_draft(plan, form.cleaned_data["name"])
        return redirect(plan)
    context = {"heading": gettext("Name this draft"), "form": form, "back": plan.get_absolute_url()}
    return render(request, "form_page.html", context)


def publish_at_once(request: Request, draft: Plan) -> bool:
    """After an edit. False if the planner must look at the page that publishes first."""
    try:
        publish(draft, request.user, revision=draft.revision)
    except InputError:
        return False
    messages.success(request, gettext("The plan is published. Each subcontractor now sees its routes."))
    if urgent := ", ".join(f"{concern.label}: {concern.count()}" for concern in urgent_concerns(draft)):
        messages.warning(request, gettext("Still urgent: %(findings)s.") % {"findings": urgent})
    return True


@allow(*PLANNERS)
@require_POST
def discard(request: Request, plan_id: int) -> HttpResponse:
    plan = find_plan(request, plan_id)
    with refusal_shown(request):
        discard_draft(plan)
        messages.success(request, gettext("The draft is discarded."))
    return redirect("day", plan.service_day)


def _digest(plan: Plan) -> str:
    numbers = [(concern.key, finding.number) for concern in to_confirm(PlanState(plan)) for finding in concern]
    return hashlib.sha256(repr(numbers).encode()).hexdigest()


def _figure_rows(compared: Comparison) -> list[dict[str, Any]]:
    rows = []
    for measure in BETWEEN_PLANS:
        write = partial(written, kind=FINER.get(measure.key, measure.kind))
        one, other = map(measure.of, compared.totals)
        if one is None or other is None:
            rows.append({"label": measure.label, "values": (write(one), write(other))})
            continue
        size, sign = write(abs(one - other)), "+" if one > other else "−"
        row = {"label": measure.label, "values": (write(one), write(other)), "gain": measure.better * (one - other)}
        rows.append(row | {"difference": "" if size == write(0) else sign + size})
    return rows
