"""Telling a planner's open page that something has changed, so that its `data-live` parts ask for themselves again."""

from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django_htmx.http import trigger_client_event

from planning.access import PLANNERS, Request, allow
from planning.models import Booking, HistoryEntry, Plan, Run


def stamp() -> str:
    """Nearly every change is on record. What is not, such as a driver's report, shows within the minute."""
    newest = [model.objects.aggregate(last=Max("pk"))["last"] for model in (HistoryEntry, Booking, Plan)]
    return "-".join(map(str, [*newest, Run.objects.unfinished().count(), f"{timezone.now():%H%M}"]))


@allow(*PLANNERS)
def live(request: Request) -> HttpResponse:
    if request.GET.get("seen") == (now := stamp()):
        return HttpResponse(status=204)
    return trigger_client_event(render(request, "live.html", {"stamp": now}), "live-changed")
