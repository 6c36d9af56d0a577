"""Prices by date."""

from contextlib import suppress
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.models import PricingRule
from planning.models.rules import PRICE_SETTINGS
from planning.pages.saving import changes_settings, edit_form, once
from planning.services.rules.forms import PricingRuleForm
from planning.services.rules.price_checks import doubts, examples
from planning.services.rules.rule_sets import default_rule_set
from routing.errors import InputError


class QuestioningForm(PricingRuleForm):
    is_meant = forms.BooleanField(label=_("Yes, this price is right"), required=False)
    doubts: dict[str, str] = {}

    def clean(self) -> dict[str, Any]:
        chosen = super().clean()
        if not self.errors:
            self.doubts = doubts({key: chosen[key] for key in self.changed_data})
        if not chosen.get("is_meant"):
            for key, doubt in self.doubts.items():
                self.add_error(key, doubt)
        return chosen


@allow(*PLANNERS)
@once
@changes_settings
def edit(request: Request, pricing_id: int | None = None) -> HttpResponse:
    rules = PricingRule.objects.visible_to(request.user)
    if pricing_id is None:
        latest = rules.first() or default_rule_set().to_engine()
        pricing = PricingRule(**{key: getattr(latest, key) for key in PRICE_SETTINGS})
    else:
        pricing = get_object_or_404(rules, pk=pricing_id)
    form = edit_form(request, QuestioningForm, instance=pricing)
    if form.is_valid():
        form.save()
        messages.success(request, gettext("The pricing rule is saved."))
        return redirect("rules")
    heading = gettext("Edit pricing rule") if pricing.pk else gettext("Add a pricing rule")
    shown = _examples_of(request.POST or pricing.settings)
    return render(
        request, "rules/price_form.html", {"form": form, "heading": heading, "back": reverse("rules"), **shown}
    )


@allow(*PLANNERS)
def example(request: Request) -> HttpResponse:
    """For the prices as they are being typed."""
    return render(request, "rules/price_examples.html", _examples_of(request.GET))


@allow(*PLANNERS)
@require_POST
@once
@changes_settings
def delete(request: Request, pricing_id: int) -> HttpResponse:
    get_object_or_404(PricingRule.objects.visible_to(request.user), pk=pricing_id).delete()
    messages.success(request, gettext("The pricing rule is deleted."))
    return redirect("rules")


def _examples_of(typed: Any) -> dict[str, Any]:
    with suppress(ValueError, InputError):
        return {"examples": examples({key: float(typed[key]) for key in PRICE_SETTINGS if key in typed})}
    return {}
