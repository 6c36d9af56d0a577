"""Which rules and prices hold."""

import datetime as dt
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext

from planning.models import PricingRule, RuleSet
from routing.model.rules import Layout, Rules
from routing.model.traffic import STANDARD_TRAFFIC

STANDARD = Rules(traffic=STANDARD_TRAFFIC, on_time_target=0.98)
# No sharing, ten minutes to clean, and fewer seats; a party of four still fits a van.
CRISIS = replace(
    STANDARD, pooling=False, cleaning_minutes=10, vehicles={"car": (Layout(0, 2),), "van": (Layout(0, 4), Layout(1, 3))}
)
# Short rides earn few paid km an hour, leave little room for a detour, and make many short routes.
CITY = replace(STANDARD, min_hourly_paid_km=0, ride_allowance_minutes=15, route_cost_minutes=30)


def default_rule_set() -> RuleSet:
    """An installation starts with three rule sets: the standard one, one for an epidemic, and one for a city."""
    if rule_set := RuleSet.objects.first():
        return rule_set
    with transaction.atomic():
        RuleSet.objects.get_or_create(name=gettext("Crisis rules"), defaults={"settings": CRISIS.to_dict()})
        RuleSet.objects.get_or_create(name=gettext("City transport"), defaults={"settings": CITY.to_dict()})
        standard = {"settings": STANDARD.to_dict()}
        return RuleSet.objects.get_or_create(is_default=True, name=gettext("Standard"), defaults=standard)[0]


def pricing_rule_on(date: dt.date) -> PricingRule | None:
    return PricingRule.objects.filter(valid_from__lte=date).first()


def rules_for(date: dt.date, rule_set: RuleSet | None = None) -> Rules:
    """A rule set's rules, with the prices that hold on that service day."""
    rules = (rule_set or default_rule_set()).to_engine()
    pricing = pricing_rule_on(date)
    return replace(rules, **pricing.settings) if pricing else rules  # type: ignore[arg-type]


@transaction.atomic
def save_rule_set(rule_set: RuleSet) -> None:
    rule_set.settings = rule_set.to_engine().to_dict()
    if rule_set.is_default:
        rule_set.is_news = False
        RuleSet.objects.exclude(pk=rule_set.pk).update(is_default=False)
    rule_set.save()


def answer_news(rule_set: RuleSet, *, adopt: bool) -> None:
    """A planner has seen the rule set that an upgrade added, and may make it the default."""
    rule_set.is_news = False
    rule_set.is_default |= adopt
    save_rule_set(rule_set)
