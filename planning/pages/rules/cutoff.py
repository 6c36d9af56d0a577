from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from planning.access import PLANNERS, Request, allow
from planning.models import Cutoff, CutoffSettings
from planning.pages.rules.forms import CutoffForm
from planning.services.workflows.cutoff import save_settings

DAYS_SHOWN = 14


@allow(*PLANNERS)
def cutoff(request: Request) -> HttpResponse:
    form = CutoffForm(request.POST or None, instance=CutoffSettings.current())
    if form.is_valid():
        save_settings(form.instance, request.user)
        messages.success(request, _("The cutoff is saved."))
        return redirect("cutoff")
    cutoffs = Cutoff.objects.visible_to(request.user).select_related("run__plan")[:DAYS_SHOWN]
    return render(request, "rules/cutoff.html", {"form": form, "cutoffs": cutoffs})
