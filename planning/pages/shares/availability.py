"""Planners answer what subcontractors have stated ahead."""

from django.contrib import messages
from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Approval, Availability, Plan
from planning.pages.saving import changes_settings
from planning.pages.shares.forms import AnswerForm
from planning.services.fleet import availability
from planning.services.plans.state import PlanState
from planning.wording import day


@allow(*PLANNERS)
def index(request: Request) -> HttpResponse:
    waiting_first = Case(When(approval=Approval.OPEN, then=0), default=1)
    stated = availability.coming(request.user).order_by(waiting_first, "first", "pk")
    return render(request, "shares/availability.html", {"stated": stated})


@allow(*PLANNERS)
@require_POST
@changes_settings
def answer(request: Request, availability_id: int) -> HttpResponse:
    stated = get_object_or_404(Availability.objects.visible_to(request.user), pk=availability_id)
    form = AnswerForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("The reason is too long."))
        return redirect("availability")
    with refusal_shown(request):
        availability.answer(stated, request.user, **form.cleaned_data)
        for plan in Plan.objects.published().filter(service_day__range=(stated.first, stated.last)):
            if any(route.subcontractor == stated.subcontractor for route in PlanState(plan).unavailable):
                warning = _("The plan of %(day)s has routes that %(firm)s can no longer drive.")
                messages.warning(request, warning % {"day": day(plan.service_day), "firm": stated.subcontractor})
    return redirect("availability")
