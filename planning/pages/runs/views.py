from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Run, RunState
from planning.pages.runs.curve import lay_out
from planning.services.runs.starting import cancel_run, stop_run

STAGES = {
    "bookings": _("Locating the bookings"),
    "roads": _("Opening the map"),
    "matrix": _("Working out travel times"),
    "search": _("Searching for routes"),
    "check": _("Checking every rule"),
    "save": _("Saving the plan"),
}


def progress_context(run: Run) -> dict[str, Any]:
    keys = list(STAGES)
    if run.state == RunState.DONE:
        reached = len(keys)
    elif run.state == RunState.QUEUED:
        reached = -1
    else:  # an unknown stage is one of a map's preparation
        reached = keys.index(run.stage) if run.stage in STAGES else int(bool(run.stage))
    return {
        "run": run,
        "stages": [(label, index < reached, index == reached) for index, label in enumerate(STAGES.values())],
        "stage_percent": round(100 * run.stage_done),
        "hours": run.curve[-1][1] if run.curve else None,
        "curve": lay_out(run.curve, 0 if run.is_finished else run.search_s) if run.curve else None,
    }


def _find(request: Request, run_id: int) -> Run:
    return get_object_or_404(Run.objects.visible_to(request.user).planning(), pk=run_id)


@allow(*PLANNERS)
def run(request: Request, run_id: int) -> HttpResponse:
    return render(request, "runs/run.html", progress_context(_find(request, run_id)))


@allow(*PLANNERS)
@require_POST
def stop(request: Request, run_id: int) -> HttpResponse:
    with refusal_shown(request):
        stop_run(_find(request, run_id))
    return redirect("run", run_id)


@allow(*PLANNERS)
@require_POST
def cancel(request: Request, run_id: int) -> HttpResponse:
    with refusal_shown(request):
        cancel_run(_find(request, run_id))
    return redirect("run", run_id)
