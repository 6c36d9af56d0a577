"""A subcontractor's coming week, and what it states ahead."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import FIRMS, Request, allow
from planning.feedback import refusal_on, refusal_shown
from planning.models import Availability, Subcontractor
from planning.pages.firm.forms import DaysOutForm, VehiclesForm
from planning.services.fleet import availability
from planning.services.reports.work_ahead import WorkAhead
from routing.review.workload import RANGE_HOLDS


@allow(*FIRMS)
def week(request: Request) -> HttpResponse:
    days = WorkAhead().of(_own(request))
    types = max((list(day.peak_vehicles) for day in days), key=len)
    context = {"days": days, "types": types, "holds": RANGE_HOLDS, "stated": availability.coming(request.user)}
    return render(request, "firm/ahead.html", context)


@allow(*FIRMS)
def days_out(request: Request) -> HttpResponse:
    return _state(request, DaysOutForm, _("State days out"))


@allow(*FIRMS)
def vehicles(request: Request) -> HttpResponse:
    return _state(request, VehiclesForm, _("State your vehicles"))


@allow(*FIRMS)
@require_POST
def withdraw(request: Request, availability_id: int) -> HttpResponse:
    stated = get_object_or_404(Availability.objects.visible_to(request.user), pk=availability_id)
    with refusal_shown(request):
        availability.withdraw(stated)
    return redirect("firm-ahead")


def _state(request: Request, form_class: type[DaysOutForm], heading: str) -> HttpResponse:
    form = form_class(request.POST or None, instance=Availability(subcontractor=_own(request)))
    if form.is_valid():
        with refusal_on(form):
            availability.state(form.instance)
            messages.success(request, _("It is sent to the planners, and counts once they approve it."))
            return redirect("firm-ahead")
    return render(request, "form_page.html", {"form": form, "heading": heading, "back": reverse("firm-ahead")})


def _own(request: Request) -> Subcontractor:
    return get_object_or_404(Subcontractor.objects.visible_to(request.user).prefetch_related("bases"))
