from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from planning.access import PLANNERS, Request, allow
from planning.models import Cutoff, CutoffSettings
from planning.pages.rules.forms import CutoffForm
from planning.pages.saving import changes_settings, edit_form

DAYS_SHOWN = 14


@allow(*PLANNERS)
@changes_settings
def cutoff(request: Request) -> HttpResponse:
    form = edit_form(request, CutoffForm, instance=CutoffSettings.current())
    if form.is_valid():
        form.instance.save_changed()
        messages.success(request, _("The cutoff is saved."))
        return redirect("cutoff")
    cutoffs = Cutoff.objects.visible_to(request.user).select_related("run__plan")
    page = Paginator(cutoffs, DAYS_SHOWN).get_page(request.GET.get("page"))
    return render(request, "rules/cutoff.html", {"form": form, "cutoffs": page})
