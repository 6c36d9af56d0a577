"""A route's actual times, what was reported of it, and corrections."""

import datetime as dt
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on, refusal_shown
from planning.models import Actual, Event, RideOutcome, Route, Stop
from planning.services.driving.outlooks import WATCHED_FOR, outlooks
from planning.services.driving.recording import correct, settle
from planning.services.driving.stops import stop_keys
from planning.services.plans.itinerary import itinerary

CLOCK = forms.TimeInput({"type": "time"}, "%H:%M")


class CorrectionForm(forms.Form):
    arrived = forms.TimeField(label=_("Arrived"), required=False, widget=CLOCK)
    departed = forms.TimeField(label=_("Departed"), required=False, widget=CLOCK)
    outcome = forms.ChoiceField(label=_("Outcome"), required=False, choices=[("", "–"), *RideOutcome.choices])
    reason = forms.CharField(label=_("Reason"), max_length=500)

    def values_for(self, stop: Stop, zone: dt.tzinfo) -> dict[str, Any]:
        """A time on the clock is taken on the date that brings it nearest to the planned one."""
        values, date = dict(self.cleaned_data), stop.time.astimezone(zone).date()
        for name in ("arrived", "departed"):
            if values[name] is not None:
                moments = (dt.datetime.combine(date + dt.timedelta(days), values[name], zone) for days in (-1, 0, 1))
                values[name] = min(moments, key=lambda moment: abs(moment - stop.time))
        return values


@allow(*PLANNERS)
def route_times(request: Request, route_id: int) -> HttpResponse:
    routes = Route.objects.visible_to(request.user).filter(first_version__gt=0).select_related("plan", "subcontractor")
    route = get_object_or_404(routes, pk=route_id)
    visits, outlook, zone = itinerary(route), outlooks([route]).get(route), route.plan.rules.zone
    is_followed = outlook and outlook.is_trusted and timezone.now() < route.ends_at + WATCHED_FOR
    coming = outlook.coming if outlook and is_followed else {}
    own = {"service_day": route.plan.service_day, "route_code": route.code, "subcontractor": route.subcontractor}
    by_key = {actual.stop_key: actual for actual in Actual.objects.filter(**own)}
    actuals = [by_key.get(key) for key in stop_keys([visit.stop for visit in visits])]
    chosen = next((visit.stop for visit in visits if str(visit.stop.position) == request.GET.get("stop")), None)
    initial = {}
    if actual := chosen and actuals[chosen.position]:
        times = {"arrived": actual.arrived, "departed": actual.departed}
        clocks = {name: time.astimezone(zone).time() for name, time in times.items() if time}
        initial = {**clocks, "outcome": actual.outcome}
    form = CorrectionForm(request.POST or None, initial=initial)
    if chosen and form.is_valid():
        with refusal_on(form):
            correct(route, chosen.position, request.user, **form.values_for(chosen, zone))
            messages.success(request, gettext("The correction is saved."))
            return redirect(request.path)
    context = {
        "route": route,
        "plan": route.plan,
        "rows": [(visit, actuals[at], coming.get(at)) for at, visit in enumerate(visits)],
        "made": outlook.made if outlook else 0,
        "events": Event.objects.filter(**own).order_by("pk"),
        "chosen": chosen,
        "form": form,
    }
    return render(request, "today/route.html", context)


@allow(*PLANNERS)
def route_of_event(request: Request, event_id: int) -> HttpResponse:
    event = get_object_or_404(Event.objects.visible_to(request.user), pk=event_id)
    own = Route.objects.filter(plan__service_day=event.service_day, subcontractor=event.subcontractor_id)
    return redirect("route-actuals", own.filter(code=event.route_code).latest("first_version").pk)


@allow(*PLANNERS)
@require_POST
def settle_event(request: Request, event_id: int) -> HttpResponse:
    event = get_object_or_404(Event.objects.visible_to(request.user), pk=event_id)
    with refusal_shown(request):
        settle(event, request.user, apply="apply" in request.POST)
    return redirect(f"{reverse('today')}?date={event.service_day}")
