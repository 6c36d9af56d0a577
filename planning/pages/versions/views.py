"""A day's versions and history, for planners and for each firm."""

import datetime as dt
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from planning.access import FIRMS, PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Delivery, HistoryEntry, Plan
from planning.services.delivery.deliveries import send_again
from planning.services.plans.versions import changes_between, changes_since, described, versions_of

PER_PAGE = 50
VERSIONS_A_PAGE = 10


@allow(*PLANNERS)
def history(request: Request, date: dt.date) -> HttpResponse:
    entries = HistoryEntry.objects.visible_to(request.user).filter(service_day=date).defer("snapshot")
    page = Paginator(entries.select_related("plan"), PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "versions/history.html", {"date": date, "page": page})


@allow(*PLANNERS)
def versions(request: Request, date: dt.date) -> HttpResponse:
    """One version against the one before it, or a draft against the published one."""
    plans = Plan.objects.visible_to(request.user).filter(service_day=date).select_related("published_by")
    published = sorted((plan for plan in plans if plan.version), key=lambda plan: -(plan.version or 0))
    chosen = next((plan for plan in plans if str(plan.pk) == request.GET.get("plan")), next(iter(published), None))
    context: dict[str, Any] = {"date": date, "plan": chosen, "versions": published}
    if chosen:
        earlier = next(
            (plan for plan in published if chosen.is_draft or plan.version == (chosen.version or 0) - 1), None
        )
        page = Paginator(changes_between(earlier, chosen), PER_PAGE).get_page(request.GET.get("page"))
        context |= {"earlier": earlier, "page": page, "changes": described(list(page))}
    return render(request, "versions/versions.html", context)


@allow(*PLANNERS)
def deliveries(request: Request, date: dt.date) -> HttpResponse:
    rows = Delivery.objects.visible_to(request.user).filter(plan__service_day=date)
    page = Paginator(rows.select_related("plan", "subcontractor"), PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "versions/deliveries.html", {"date": date, "page": page})


@allow(*PLANNERS)
@require_POST
def deliver_again(request: Request, delivery_id: int) -> HttpResponse:
    delivery = get_object_or_404(Delivery.objects.visible_to(request.user), pk=delivery_id)
    with refusal_shown(request):
        send_again(delivery)
        messages.success(request, _("The subcontractor's present routes are on their way."))
    return redirect("day-deliveries", delivery.plan.service_day)


@allow(*FIRMS)
def firm_changes(request: Request, date: dt.date) -> HttpResponse:
    page = Paginator(versions_of(date).filter(version__gt=1), VERSIONS_A_PAGE).get_page(request.GET.get("page"))
    firm = request.user.subcontractor
    listed = [(plan, described(changes_since(plan, (plan.version or 1) - 1, firm))) for plan in page]
    return render(request, "versions/firm_changes.html", {"date": date, "page": page, "versions": listed})


@allow(*FIRMS)
def firm_news(request: Request, date: dt.date) -> HttpResponse:
    """An open page asks this every few seconds. It has an answer only when there is a newer version."""
    plan = Plan.objects.visible_to(request.user).filter(service_day=date).first()
    if plan is None or str(plan.version) == request.GET.get("seen"):
        return HttpResponse(status=204)
    if "reload" in request.GET:
        return HttpResponseClientRefresh()
    earlier = next((old for old in versions_of(date) if str(old.version) == request.GET.get("seen")), None)
    changes = described(changes_between(earlier, plan, request.user.subcontractor))
    return render(request, "versions/firm_news.html", {"date": date, "plan": plan, "changes": changes})
