from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.messages import ready_name
from planning.models import HistoryEntry, PricingRule, RuleSet
from planning.models.booking import AIDS
from planning.models.rules import PRICE_SETTINGS
from planning.pages.saving import changes_settings, edit_form, once
from planning.services.rules.forms import RuleSetForm, write_layouts
from planning.services.rules.labels import FIGURES_BY_TYPE, LABELS, OBJECTIVES
from planning.services.rules.price_checks import examples
from planning.services.rules.rule_sets import answer_news, default_rule_set, pricing_rule_on, rules_for, save_rule_set
from planning.wording import NOTHING, percent, traffic_name
from routing.model.traffic import Traffic

SHOWN = [
    "traffic",
    "on_time_target",
    "pickup_late_minutes",
    "max_ride_factor",
    "max_shift_minutes",
    "pooling",
    "fairness",
    "vehicles",
    "electric",
]
UNITS = {
    "range_km": "km",
    "kwh_per_km": "kWh/km",
    "charge_kw": "kW",
    "co2_grams_per_km": "g CO₂/km",
    "nox_grams_per_km": "g NOₓ/km",
}


def write_setting(key: str, value: Any) -> str:
    """A value of `Rules.to_dict`, in words."""
    if key == "vehicles":
        return "; ".join(f"{ready_name(name)} {write_layouts(layouts)}" for name, layouts in value)
    if key == "boarding_minutes":
        return ", ".join(f"{label} {value[aid]}" for aid, label in AIDS)
    if key in FIGURES_BY_TYPE:
        return (
            "; ".join(f"{ready_name(name)}: {_write_figures(key, figures)}" for name, figures in value.items())
            or NOTHING
        )
    if key == "traffic":
        return traffic_name(value and Traffic.from_setting(value))
    if key == "on_time_target":
        return percent(value, 1) if value else _("No margins")
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return str(OBJECTIVES.get(value, value)) if isinstance(value, str) else number_format(value)


def _write_figures(setting: str, figures: dict[str, float]) -> str:
    return ", ".join(f"{number_format(figures[key])} {UNITS[key]}" for key in FIGURES_BY_TYPE[setting])


@allow(*PLANNERS)
def index(request: Request) -> HttpResponse:
    standard = default_rule_set().to_engine().to_dict()
    rule_sets = []
    for rule_set in RuleSet.objects.visible_to(request.user):
        settings = rule_set.to_engine().to_dict()
        keys = SHOWN if rule_set.is_default else [key for key in settings if settings[key] != standard[key]]
        rule_sets.append((rule_set, [(LABELS[key], write_setting(key, settings[key])) for key in keys]))
    today = rules_for(timezone.localdate())
    context = {
        "rule_sets": rule_sets,
        "pricing_rules": PricingRule.objects.visible_to(request.user),
        "in_force": pricing_rule_on(timezone.localdate()),
        "examples": examples({key: getattr(today, key) for key in PRICE_SETTINGS}),
        "today": today,
    }
    return render(request, "rules/index.html", context)


@allow(*PLANNERS)
@once
@changes_settings
def edit_rule_set(request: Request, rule_set_id: int | None = None) -> HttpResponse:
    if rule_set_id is None:
        rule_set = RuleSet(settings=default_rule_set().settings)
    else:
        rule_set = get_object_or_404(RuleSet.objects.visible_to(request.user), pk=rule_set_id)
    form = edit_form(request, RuleSetForm, instance=rule_set)
    if form.is_valid():
        save_rule_set(form.instance)
        messages.success(request, _("The rule set is saved. Plans that are already made keep their rules."))
        return redirect("rules")
    heading = _("Edit rule set") if rule_set.pk else _("Add a rule set")
    return render(request, "rules/rule_set_form.html", {"form": form, "heading": heading, "back": reverse("rules")})


@allow(*PLANNERS)
@require_POST
@once
@changes_settings
def delete_rule_set(request: Request, rule_set_id: int) -> HttpResponse:
    get_object_or_404(RuleSet.objects.visible_to(request.user), pk=rule_set_id, is_default=False).delete()
    messages.success(request, _("The rule set is deleted."))
    return redirect("rules")


@allow(*PLANNERS)
@require_POST
@changes_settings
def answer_rule_set_news(request: Request, rule_set_id: int) -> HttpResponse:
    rule_set = get_object_or_404(RuleSet.objects.visible_to(request.user), pk=rule_set_id)
    answer_news(rule_set, adopt="adopt" in request.POST)
    messages.success(request, _("New plans are made under %(rules)s.") % {"rules": default_rule_set()})
    return redirect("rules")


@allow(*PLANNERS)
def history(request: Request) -> HttpResponse:
    entries = HistoryEntry.objects.visible_to(request.user).filter(service_day=None).exclude(subject="")
    return render(request, "rules/history.html", {"page": Paginator(entries, 50).get_page(request.GET.get("page"))})
