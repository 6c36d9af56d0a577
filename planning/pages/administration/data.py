from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from planning.access import ADMINISTRATORS, Request, allow
from planning.feedback import refusal_on, refusal_shown
from planning.models import Action, Run, RunKind, Worker
from planning.pages.administration.forms import AddressImportForm, MapImportForm
from planning.services.accounts.audit import record
from planning.services.roads.maps import choose_default_map, default_map_name
from planning.services.runs.data_imports import IMPORTS, start_import
from planning.services.runs.starting import cancel_run
from routing.addresses.index import index_path
from routing.roads.store import list_maps

JOBS_SHOWN = 10


@allow(*ADMINISTRATORS)
def index(request: Request) -> HttpResponse:
    if chosen := request.POST.get("default"):
        with refusal_shown(request):
            before = default_map_name()
            choose_default_map(chosen)
            record(request.user, Action.DEFAULT_MAP, f"{before} → {chosen}")
        return redirect("data")
    sent = request.POST.get("kind")
    map_form = MapImportForm(request.POST, request.FILES) if sent == RunKind.MAP else MapImportForm()
    address_form = AddressImportForm(request.POST, request.FILES) if sent == RunKind.ADDRESSES else AddressImportForm()
    if map_form.is_valid():
        with refusal_on(map_form):
            given = map_form.cleaned_data
            start_import(RunKind.MAP, given["file"] or given["url"], request.user, given["name"])
            return redirect("data")
    if address_form.is_valid():
        with refusal_on(address_form):
            start_import(RunKind.ADDRESSES, address_form.cleaned_data["addresses"], request.user)
            return redirect("data")
    jobs = Run.objects.filter(kind__in=IMPORTS).order_by("-pk")[:JOBS_SHOWN]
    context = {
        "map_form": map_form,
        "address_form": address_form,
        "maps": list_maps(),
        "default_map": default_map_name(),
        "default_is_fixed": bool(settings.MAP_NAME),
        "has_addresses": index_path().exists(),
        "has_worker": Worker.alive().exists(),
        "jobs": jobs,
        "is_busy": any(not job.is_finished for job in jobs),
    }
    return render(request, "administration/data.html", context)


@allow(*ADMINISTRATORS)
@require_POST
def cancel(request: Request) -> HttpResponse:
    number = request.POST.get("job", "")
    with refusal_shown(request):
        cancel_run(get_object_or_404(Run, kind__in=IMPORTS, pk=int(number[:18]) if number.isdecimal() else 0))
    return redirect("data")
