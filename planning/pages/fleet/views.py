from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.models import Base, Subcontractor
from planning.pages.saving import changes_settings, edit_form, once
from planning.services.fleet.forms import BaseForm, SubcontractorForm, postcode_ranges
from planning.services.maps.features import collection
from planning.services.maps.fleet import area_markers, base_markers


def _find(request: Request, firm_id: int) -> Subcontractor:
    return get_object_or_404(Subcontractor.objects.visible_to(request.user), pk=firm_id)


@allow(*PLANNERS)
def index(request: Request) -> HttpResponse:
    firms = Subcontractor.objects.visible_to(request.user).prefetch_related("bases")
    total = sum(firm.share for firm in firms if firm.active)
    rows = [
        {
            "firm": firm,
            "postcodes": sum(len(base.postcodes) for base in firm.bases.all()),
            "share": firm.share / total if firm.active and total else None,
        }
        for firm in firms
    ]
    features = collection(base_markers((base for firm in firms for base in firm.bases.all() if firm.active), "site"))
    return render(request, "fleet/index.html", {"rows": rows, "features": features})


@allow(*PLANNERS)
def detail(request: Request, firm_id: int) -> HttpResponse:
    firm = _find(request, firm_id)
    bases = firm.bases.all()
    areas = [(base, postcode_ranges(base.postcodes)) for base in bases]
    features = collection([*area_markers(bases), *base_markers(bases)])
    return render(request, "fleet/detail.html", {"firm": firm, "bases": areas, "features": features})


@allow(*PLANNERS)
@once
@changes_settings
def edit(request: Request, firm_id: int | None = None) -> HttpResponse:
    firm = _find(request, firm_id) if firm_id is not None else None
    form = edit_form(request, SubcontractorForm, instance=firm)
    if form.is_valid():
        messages.success(request, _("The subcontractor is saved."))
        return redirect(form.save())
    heading = _("Edit subcontractor") if firm else _("Add a subcontractor")
    back = firm.get_absolute_url() if firm else reverse("subcontractors")
    return render(request, "form_page.html", {"form": form, "heading": heading, "back": back})


@allow(*PLANNERS)
@once
@changes_settings
def edit_base(request: Request, firm_id: int, base_id: int | None = None) -> HttpResponse:
    firm = _find(request, firm_id)
    base = Base(subcontractor=firm) if base_id is None else get_object_or_404(firm.bases, pk=base_id)
    features = collection(base_markers([base] if base.pk else []))
    form = edit_form(request, BaseForm, instance=base)
    if form.is_valid():
        form.save()
        messages.success(request, _("The base is saved."))
        return redirect(firm)
    heading = _("Edit base") if base.pk else _("Add a base")
    context = {"form": form, "heading": heading, "back": firm.get_absolute_url(), "firm": firm, "features": features}
    return render(request, "fleet/base_form.html", context)


@allow(*PLANNERS)
@require_POST
@once
@changes_settings
def delete_base(request: Request, firm_id: int, base_id: int) -> HttpResponse:
    firm = _find(request, firm_id)
    get_object_or_404(firm.bases, pk=base_id).delete()
    messages.success(request, _("The base is deleted. Plans that are already made keep their routes from it."))
    return redirect(firm)
