"""Which rules and prices hold."""

import datetime as dt
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext

from planning.models import PricingRule, RuleSet
from routing.model.rules import Rules


def default_rule_set() -> RuleSet:
    return RuleSet.objects.first() or RuleSet.objects.get_or_create(is_default=True, name=gettext("Standard"))[0]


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
        RuleSet.objects.exclude(pk=rule_set.pk).update(is_default=False)
    rule_set.save()
