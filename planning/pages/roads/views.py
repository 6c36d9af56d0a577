"""Closures, speed caps and measured speeds."""

import datetime as dt

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on, refusal_shown, show_notices
from planning.messages import explain
from planning.models import Closure, HistoryEntry, Plan, SpeedSettings
from planning.pages.roads.forms import CLASS_LABELS, CapsForm, ClosureForm, PickForm, SpeedsFileForm
from planning.pages.saving import once
from planning.services.maps.features import collection, marker
from planning.services.roads import conditions
from planning.services.roads.maps import default_map
from routing.errors import InputError
from routing.files.limits import check_bytes
from routing.model.place import Point
from routing.roads.classes import ROAD_CLASSES
from routing.roads.stretches import Stretch

PER_PAGE = 50
LONGEST_QUERY = 100


@allow(*PLANNERS)
@once
def closures(request: Request) -> HttpResponse:
    now = timezone.localtime().replace(second=0, microsecond=0)
    form = ClosureForm(request.POST or None, initial={"starts_at": now})
    if form.is_valid():
        with refusal_on(form):
            closure = conditions.add_closure(form.instance, form.cleaned_data["picks"], default_map(), request.user)
            return redirect(reverse("closures", query={"saved": closure.pk}))
    listed = list(Closure.objects.visible_to(request.user).after(now))
    plans = Plan.objects.published().filter(service_day__gte=now.date() - dt.timedelta(days=1)).order_by("service_day")
    spans = {plan: conditions.span_of(plan.service_day) for plan in plans}
    rows = [
        {
            "closure": closure,
            "in_force": closure.starts_at <= now,
            "on_map": conditions.is_on_map(closure, default_map()),
            "plans": [
                plan
                for plan, (first, last) in spans.items()
                if max(closure.starts_at, now) < last and (closure.ends_at or last) > first
            ],
        }
        for closure in listed
    ]
    features = collection(feature for closure in listed for feature in _features(closure))
    saved = next(
        (row for row, closure in zip(rows, listed, strict=True) if str(closure.pk) == request.GET.get("saved")), None
    )
    return render(request, "roads/closures.html", {"form": form, "rows": rows, "features": features, "saved": saved})


@allow(*PLANNERS)
def stretch(request: Request) -> HttpResponse:
    """The road under a click or between two, as a collection. If it is empty, `refusal` says why."""
    form, nothing = PickForm(request.GET), collection([]) | {"refusal": _("There is no road there.")}
    try:
        found = conditions.stretches_under(default_map(), form.pick) if form.is_valid() else []
    except InputError as error:
        return JsonResponse(nothing if error.problems[0].column else nothing | {"refusal": " ".join(explain(error))})
    features = [one.to_geojson() for one in found]
    for feature in features:
        about = feature["properties"]
        about |= {"kind": "loaded", "title": about["name"] or _class_label(about["road_class"])}
    return JsonResponse(collection(features) if features else nothing)


@allow(*PLANNERS)
@gzip_page
def find(request: Request) -> HttpResponse:
    """The titles of the roads that fit `q`, or with `number` the shape of that one of them."""
    roads = default_map()
    found = roads.names.find(request.GET.get("q", "")[:LONGEST_QUERY])
    titles = [f"{road.label}, {road.town or _class_label(ROAD_CLASSES[road.road_class].name)}" for road in found]
    if "number" not in request.GET:
        return JsonResponse({"roads": titles})
    if (number := request.GET["number"]) not in map(str, range(len(found))):
        raise Http404
    road, title = found[int(number)], titles[int(number)]
    lines = tuple(line for stretch in roads.stretches_of(road) for line in stretch.lines)
    properties = {"kind": "found", "road": road.label, "title": title}
    return JsonResponse(Stretch(road.label, "", lines).to_geojson() | {"properties": properties})


@allow(*PLANNERS)
@require_POST
def lift(request: Request, closure_id: int) -> HttpResponse:
    closure = get_object_or_404(Closure.objects.visible_to(request.user), pk=closure_id)
    conditions.lift_closure(closure, request.user)
    messages.success(request, _("%(road)s is open again.") % {"road": closure})
    return redirect("closures")


@allow(*PLANNERS)
def speeds(request: Request) -> HttpResponse:
    action, current = request.POST.get("action"), SpeedSettings.current()
    caps = CapsForm(request.POST if action == "caps" else None, initial=current.caps_kmh)
    upload = SpeedsFileForm(request.POST, request.FILES) if action == "upload" else SpeedsFileForm()
    if caps.is_valid() or upload.is_valid() or action == "drop":
        with refusal_shown(request):
            if action == "caps":
                conditions.set_caps({name: kmh for name, kmh in caps.cleaned_data.items() if kmh}, request.user)
            elif action == "upload":
                file = upload.cleaned_data["file"]
                check_bytes(file.size, file.name)
                show_notices(
                    request, conditions.load_measured_speeds(file.read(), file.name, default_map(), request.user)
                )
            else:
                conditions.drop_measured_speeds(request.user)
            messages.success(
                request, _("Runs and edits now use these speeds. Each plan's page lists the routes that are late.")
            )
        return redirect("speeds")
    return render(request, "roads/speeds.html", {"caps": caps, "upload": upload, "current": current})


@allow(*PLANNERS)
def history(request: Request) -> HttpResponse:
    entries = HistoryEntry.objects.visible_to(request.user).filter(service_day=None, subject="")
    page = Paginator(entries, PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "roads/history.html", {"page": page})


def _class_label(name: str) -> str:
    return str(CLASS_LABELS.get(name, _("Ferry")))


def _features(closure: Closure) -> list[dict[str, object]]:
    """A short stretch does not show from far out, so it gets a pin too."""
    lines = [feature | {"properties": {"kind": "alert", "title": closure.name}} for feature in closure.stretches]
    corners = closure.stretches[0]["geometry"]["coordinates"][0]
    lon, lat = corners[len(corners) // 2]
    return [*lines, marker(Point(lat, lon), "alert", label="!", title=closure.name)]
