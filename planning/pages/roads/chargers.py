"""The chargers: see, upload, switch off."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on, show_notices
from planning.messages import translate
from planning.models import Charger
from planning.services.fleet import chargers
from planning.services.maps.features import collection, marker
from routing.files.limits import check_bytes
from routing.model.place import Point

PER_PAGE = 25


class ChargerFileForm(forms.Form):
    file = forms.FileField(label=_("Table or OCPI file"))


@allow(*PLANNERS)
def index(request: Request) -> HttpResponse:
    form = ChargerFileForm(request.POST, request.FILES) if request.method == "POST" else ChargerFileForm()
    if form.is_valid():
        with refusal_on(form):
            file = form.cleaned_data["file"]
            check_bytes(file.size, file.name)
            done, notices = chargers.import_chargers(file.read(), file.name, request.user)
            messages.success(request, translate(done))
            show_notices(request, notices)
            return redirect("chargers")
    text = request.GET.get("q", "").replace("\0", "").strip()
    found = Charger.objects.visible_to(request.user).filter(Q(code__icontains=text) | Q(name__icontains=text))
    pins = [
        marker(Point(one.lat, one.lon), "dot" if one.active else "alert", title=f"{one.code} {one.name}")
        for one in found
    ]
    page = Paginator(found.order_by("active", "code"), PER_PAGE).get_page(request.GET.get("page"))
    context = {"form": form, "text": text, "page": page, "features": collection(pins)}
    return render(request, "roads/chargers.html", context)


@allow(*PLANNERS)
@require_POST
def switch(request: Request, charger_id: int) -> HttpResponse:
    charger = get_object_or_404(Charger.objects.visible_to(request.user), pk=charger_id)
    chargers.switch(charger, request.user, on="on" in request.POST)
    if charger.active:
        messages.success(request, gettext("%(charger)s is in use again.") % {"charger": charger})
    else:
        said = gettext("%(charger)s is switched off. Each plan's page lists the routes that were to charge there.")
        messages.success(request, said % {"charger": charger})
    return redirect(f"{reverse('chargers')}?{request.GET.urlencode()}")
