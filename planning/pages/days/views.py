import datetime as dt
from calendar import Calendar

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on
from planning.models import Booking, DayOut, Plan, PlanStatus, Run, Subcontractor
from planning.pages.runs.forms import RunForm
from planning.services.bookings.forms import STATES
from planning.services.plans.comparing import totals_of
from planning.services.plans.days import DayState, days_between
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
    ahead = days_between(today, today + dt.timedelta(DAYS_AHEAD))
    context = {
        "today": today,
        "month": month,
        "earlier": month - dt.timedelta(1),
        "later": month + dt.timedelta(31),
        "days": days_between(dates[0], dates[-1]),
        "ahead": [day for day in ahead if day.state not in (DayState.EMPTY, DayState.ACCEPTED)][:3],
        "has_firms": Subcontractor.objects.visible_to(request.user).exists(),
    }
    return render(request, "days/calendar.html", context)


@allow(*PLANNERS)
def day(request: Request, date: dt.date) -> HttpResponse:
    bookings = Booking.objects.visible_to(request.user).filter(service_day=date)
    active = Q(cancelled_at=None)
    counts = bookings.aggregate(
        **{
            f"{key}_count": Count("pk", filter=rows if key == "cancelled" else rows & active)
            for key, (_, rows) in STATES.items()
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
        "runs": Run.objects.visible_to(request.user).planning().filter(service_day=date).order_by("-pk")[:RUNS_SHOWN],
        "days_out": DayOut.objects.visible_to(request.user).filter(date=date).select_related("subcontractor"),
    }
    return render(request, "days/day.html", context)


def _month(text: str) -> dt.date | None:
    try:
        month = dt.date.fromisoformat(f"{text}-01")
    except ValueError:
        return None
    return month if 2000 <= month.year < 2100 else None
