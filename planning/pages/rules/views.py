from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from planning.access import PLANNERS, Request, allow
from planning.models import HistoryEntry, PricingRule, RuleSet
from planning.models.rules import PRICE_SETTINGS
from planning.pages.saving import changes_settings, edit_form, once
from planning.services.rules.forms import RuleSetForm
from planning.services.rules.in_words import write_setting
from planning.services.rules.labels import LABELS
from planning.services.rules.price_checks import examples
from planning.services.rules.rule_sets import answer_news, default_rule_set, pricing_rule_on, rules_for, save_rule_set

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
