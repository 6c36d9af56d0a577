"""The list of passengers whose pickup has moved."""

import datetime as dt

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Booking, CallService, TellingSettings, ToldTime
from planning.pages.saving import changes_settings, edit_form
from planning.services.delivery.call_service import FILE_TYPES, list_download
from planning.services.driving.telling import mark_told, to_tell

PER_PAGE, TOLD_SHOWN = 50, 10
SettingsForm = forms.modelform_factory(TellingSettings, fields=["minutes"])


class TickForm(forms.Form):
    time = forms.DateTimeField()


@allow(*PLANNERS)
def index(request: Request, date: dt.date) -> HttpResponse:
    told = ToldTime.objects.visible_to(request.user).filter(service_day=date).exclude(told_at=None)
    context = {
        "date": date,
        "page": Paginator(to_tell(date), PER_PAGE).get_page(request.GET.get("page")),
        "told": told.select_related("booking").order_by("-told_at")[:TOLD_SHOWN],
        "minutes": TellingSettings.current().minutes,
        "service": CallService.objects.first(),
    }
    return render(request, "telling/index.html", context)


@allow(*PLANNERS)
def count(request: Request, date: dt.date) -> HttpResponse:
    """For a button. It follows every route on the road, so its page does not wait for it."""
    return render(request, "telling/count.html", {"count": len(to_tell(date))})


@allow(*PLANNERS)
@require_POST
def tick(request: Request, booking_id: int) -> HttpResponse:
    booking = get_object_or_404(Booking.objects.visible_to(request.user), pk=booking_id, erased_at=None)
    if not (form := TickForm(request.POST)).is_valid():
        raise BadRequest
    with refusal_shown(request):
        mark_told(booking, form.cleaned_data["time"], request.user)
    return redirect("to-tell", booking.service_day)


@allow(*PLANNERS)
def export(request: Request, date: dt.date) -> HttpResponse:
    if (file_type := request.GET.get("type", "xlsx")) not in FILE_TYPES:
        raise BadRequest
    return list_download(request.user, date, file_type)


@allow(*PLANNERS)
@changes_settings
def settings(request: Request, date: dt.date) -> HttpResponse:
    form, back = edit_form(request, SettingsForm, instance=TellingSettings.current()), reverse("to-tell", args=[date])
    if form.is_valid():
        form.save()
        messages.success(request, _("Saved. It holds for every day."))
        return redirect(back)
    return render(request, "form_page.html", {"form": form, "heading": _("Passengers to tell"), "back": back})
