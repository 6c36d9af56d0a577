from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from planning.models import RuleSet
from planning.services.rules.rule_sets import default_rule_set


@pytest.fixture
def added(db):
    RuleSet.objects.create(name="Ours", is_default=True, settings={"break_minutes": 45})
    import_module("planning.migrations.0006_emissions_numbers_and_rule_sets").convert(apps, None)
    return RuleSet.objects.get(name="Punctual")


def test_an_upgrade_adds_a_punctual_copy_of_the_default_and_changes_nothing_else(added):
    rules, default = added.to_engine(), default_rule_set().to_engine()
    assert (rules.break_minutes, rules.on_time_target, rules.traffic.name) == (45, 0.98, "standard")
    assert (default.on_time_target, default.traffic) == (0, None)


@pytest.mark.parametrize(("answer", "default"), [({"adopt": ""}, "Punctual"), ({}, "Ours")])
def test_planners_are_told_until_one_answers(planner, added, answer, default):
    assert "The upgrade has added" in planner.get(reverse("calendar")).text
    planner.post(reverse("rule-set-news", args=[added.pk]), answer)
    assert "The upgrade has added" not in planner.get(reverse("calendar")).text
    assert default_rule_set().name == default
