"""A day's versions and history, for planners and for each firm."""

import datetime as dt
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from planning.access import FIRMS, PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Delivery, HistoryEntry, Plan
from planning.services.delivery.deliveries import send_again, send_failing_again
from planning.services.plans.versions import changes_between, changes_by_version, described, versions_of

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
        before = [plan for plan in published if chosen.is_draft or (plan.version or 0) < (chosen.version or 0)]
        earlier = next(iter(before), None)
        page = Paginator(changes_between(earlier, chosen), PER_PAGE).get_page(request.GET.get("page"))
        context |= {"earlier": earlier, "page": page, "changes": described(list(page))}
    return render(request, "versions/versions.html", context)


@allow(*PLANNERS)
def deliveries(request: Request, date: dt.date) -> HttpResponse:
    if request.method == "POST":
        count = send_failing_again(date)
        done = ngettext("%(count)s delivery is sent again.", "%(count)s deliveries are sent again.", count)
        messages.success(request, done % {"count": count})
        return redirect("day-deliveries", date)
    rows = Delivery.objects.visible_to(request.user).filter(plan__service_day=date)
    page = Paginator(rows.select_related("plan", "subcontractor"), PER_PAGE).get_page(request.GET.get("page"))
    context = {"date": date, "page": page, "failing": rows.failing(timezone.now()).count()}
    return render(request, "versions/deliveries.html", context)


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
    versions = changes_by_version(date, request.user.subcontractor) if request.user.subcontractor else []
    page = Paginator(versions, VERSIONS_A_PAGE).get_page(request.GET.get("page"))
    described([change for _plan, changes in page for change in changes])
    return render(request, "versions/firm_changes.html", {"date": date, "page": page, "versions": page})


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
