import datetime as dt
from calendar import Calendar
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning import wording
from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on, refusal_shown
from planning.models import Booking, DayOut, Plan, PlanStatus, Run, Subcontractor
from planning.pages.runs.forms import RunForm
from planning.pages.saving import changes_settings
from planning.services.bookings.forms import STATES
from planning.services.editing.drafts import newest_of, plan_to_edit
from planning.services.fleet import shares
from planning.services.plans.comparing import totals_of
from planning.services.plans.days import DayState, DaySummary, days_between
from planning.services.plans.days import today as service_today
from planning.services.plans.findings import concerns_of
from planning.services.plans.findings.concern import EditKind
from planning.services.runs.starting import start_run
from routing.model.plan import Mode

DAYS_AHEAD = 14
RUNS_SHOWN = 5
STATUS_ORDER = [PlanStatus.PUBLISHED, PlanStatus.DRAFT, PlanStatus.SUPERSEDED]


@allow(*PLANNERS)
def calendar(request: Request) -> HttpResponse:
    today = timezone.localdate()
    month = _month(request.GET.get("month", "")) or today.replace(day=1)
    dates = list(Calendar().itermonthdates(month.year, month.month))
    context = {
        "today": today,
        "month": month,
        "earlier": month - dt.timedelta(1),
        "later": month + dt.timedelta(31),
        "days": (days := days_between(dates[0], dates[-1])),
        **_ahead(days),
        "has_firms": Subcontractor.objects.visible_to(request.user).exists(),
    }
    return render(request, "days/calendar.html", context)


@allow(*PLANNERS)
def ahead(request: Request) -> HttpResponse:
    return render(request, "days/ahead.html", _ahead([]))


@allow(*PLANNERS)
@require_POST
@changes_settings
def take_out(request: Request, date: dt.date) -> HttpResponse:
    firm = get_object_or_404(Subcontractor, code=request.POST.get("firm", "").replace("\0", ""))
    with refusal_shown(request):
        shares.take_out(firm, date)
        messages.success(request, _("%(firm)s is out on %(day)s.") % {"firm": firm, "day": wording.day(date)})
        return redirect(reassignment_of(firm, date) or "calendar")
    return redirect("calendar")


def reassignment_of(firm: Subcontractor, date: dt.date) -> str | None:
    """The address of the edit that gives its routes of that day to others, if it has any."""
    if (plan := plan_to_edit(date)) is None or not plan.routes.filter(subcontractor=firm).exists():
        return None
    return f"{reverse('plan-edit', args=[plan.pk])}?{urlencode({'action': EditKind.REASSIGN, 'firm': firm.code})}"


@allow(*PLANNERS)
def day(request: Request, date: dt.date) -> HttpResponse:
    bookings = Booking.objects.visible_to(request.user).filter(service_day=date)
    active = Q(cancelled_at=None)
    counts = bookings.aggregate(
        **{
            f"{key}_count": Count("pk", filter=rows if key == "cancelled" else rows & active)
            for key, (_label, rows) in STATES.items()
        }
    )
    form = RunForm(request.POST if request.method == "POST" else None, rides=counts["active_count"])
    if form.is_valid():
        with refusal_on(form):
            return redirect(start_run(date, request.user, **form.cleaned_data))
    plans = Plan.objects.visible_to(request.user).filter(service_day=date)
    totals = totals_of(plans)
    ordered = sorted(plans, key=lambda plan: (STATUS_ORDER.index(PlanStatus(plan.status)), -plan.pk))
    context = {
        "day": days_between(date, date)[0],
        "earlier": max(date - dt.timedelta(1), dt.date(1900, 1, 1)),
        "later": min(date + dt.timedelta(1), dt.date(2199, 12, 31)),
        "counts": counts,
        "form": form,
        "plans": [(plan, totals[plan.pk].get(Mode.OPTIMISED)) for plan in ordered],
        "runs": Paginator(
            Run.objects.visible_to(request.user).planning().filter(service_day=date).order_by("-pk"), RUNS_SHOWN
        ).get_page(request.GET.get("page")),
        "days_out": DayOut.objects.visible_to(request.user).filter(date=date).select_related("subcontractor"),
    }
    return render(request, "days/day.html", context)


def _ahead(known: list[DaySummary]) -> dict[str, Any]:
    """Today, tomorrow, and the next days that need something. `known` spares reading those days again."""
    dates = [service_today() + dt.timedelta(days) for days in range(DAYS_AHEAD)]
    days = [day for day in known if day.date in dates]
    if len(days) < 2 or days[0].date != dates[0]:
        days = days_between(dates[0], dates[-1])
    elif days[-1].date < dates[-1]:
        days += days_between(days[-1].date + dt.timedelta(1), dates[-1])
    days = days[:2] + [day for day in days[2:] if day.urgent or day.state in (DayState.RUNNING, DayState.DRAFT)][:2]
    plans = Plan.objects.in_bulk([day.plan for day in days if day.plan])
    rows = []
    for day in days:
        plan = plans.get(day.plan or 0)
        newest = plan and newest_of(plan)
        draft = newest if newest and newest.is_draft else None
        mendable = {concern.key for concern in day.urgent if concern.remedy}
        checked = concerns_of(draft) if mendable and draft and draft != plan else []
        mended = {concern.key for concern in checked if concern.key in mendable and not concern.count()}
        rows.append((day, plan, draft, mended))
    return {"ahead": rows, "firms": list(Subcontractor.objects.filter(active=True))}


def _month(text: str) -> dt.date | None:
    try:
        month = dt.date.fromisoformat(f"{text}-01")
    except ValueError:
        return None
    return month if 2000 <= month.year < 2100 else None
