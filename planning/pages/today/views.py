"""The day as it is driven: all of it for planners, and its own part for each subcontractor."""

import hashlib
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from planning.access import FIRMS, PLANNERS, Request, allow
from planning.models import Booking, Plan, Subcontractor
from planning.pages.shares.forms import DayForm
from planning.services.driving.watch import RoadWatch
from planning.services.editing.drafts import newest_of
from planning.services.plans import days
from routing.model.plan import StopKind

MOST_ROWS = 50  # of each list; the review has them all


@allow(*PLANNERS, *FIRMS)
def today(request: Request) -> HttpResponse:
    """An open page asks again every few seconds, and gets an answer only if it would differ."""
    asked = DayForm(request.GET)
    date = asked.cleaned_data["date"] if asked.is_valid() else days.today()
    plan = Plan.objects.visible_to(request.user).published().filter(service_day=date).first()
    context: dict[str, Any] = {"date": date, "plan": plan, "is_planner": request.user.is_planner, "most": MOST_ROWS}
    if plan:
        context |= _lists(plan, request.user.subcontractor)
    context["board"] = render_to_string("today/board.html", context)
    context["seen"] = hashlib.sha256(context["board"].encode()).hexdigest()[:16]
    if not request.htmx:
        return render(request, "today/today.html", context)
    if request.GET.get("seen") == context["seen"]:
        return HttpResponse(status=204)
    return render(request, "today/live.html", context)


def _lists(plan: Plan, firm: Subcontractor | None) -> dict[str, Any]:
    watch = RoadWatch(plan, firm)
    late = watch.at_risk[:MOST_ROWS]
    bookings = Booking.objects.in_bulk([ride.at.stop.booking_id for ride in late])
    draft = None if firm or (newest := newest_of(plan)) == plan else newest
    drafted = {}
    if draft:
        pickups = draft.stops.filter(kind=StopKind.PICKUP, booking__in=bookings)
        drafted = dict(pickups.values_list("booking", "route__code"))
    rows = [(ride, bookings[ride.at.stop.booking_id], drafted.get(ride.at.stop.booking_id)) for ride in late]
    return {"watch": watch, "late": rows, "held": list(watch.held[: MOST_ROWS + 1]), "draft": draft}
