from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext, ngettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planning.access import ADMINISTRATORS, Request, allow
from planning.download import download
from planning.feedback import refusal_shown
from planning.models import Action, Retention
from planning.services.accounts.audit import record
from planning.services.privacy.erasing import erase_passenger
from planning.services.privacy.passengers import MOST_BOOKINGS, export_passenger, find_passengers

RetentionForm = forms.modelform_factory(Retention, fields=["days"])


@allow(*ADMINISTRATORS)
@never_cache
def index(request: Request) -> HttpResponse:
    """The search is posted, so that no name ends up in a proxy's log or a browser's history."""
    form = RetentionForm(request.POST if "days" in request.POST else None, instance=Retention.current())
    if form.is_valid():
        record(request.user, Action.RETENTION, f"{form.initial['days']} → {form.save().days}")
        messages.success(request, gettext("The period has been saved. Older details are erased within the hour."))
        return redirect("privacy")
    text, passengers = request.POST.get("q", "").strip(), None
    if text:
        with refusal_shown(request):
            passengers = find_passengers(text)
    return render(request, "administration/privacy.html", {"form": form, "text": text, "passengers": passengers})


@allow(*ADMINISTRATORS)
@require_POST
def act(request: Request) -> HttpResponse:
    words = " ".join(request.POST.getlist("bookings")).split()[:MOST_BOOKINGS]
    chosen = [int(word) for word in words if word.isdecimal() and len(word) < 19]
    if not chosen:
        messages.error(request, gettext("Choose a passenger first."))
    elif "erase" not in request.POST:
        return download(export_passenger(chosen, request.user), "passenger", "json")
    else:
        with refusal_shown(request):
            count = erase_passenger(chosen, request.user)
            done = ngettext("%(count)d booking has been erased.", "%(count)d bookings have been erased.", count)
            messages.success(request, done % {"count": count})
    return redirect("privacy")
