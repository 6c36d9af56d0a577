"""Offer an upgraded installation its default rules with traffic and margins. Its own rule sets stay as they are."""

from typing import Any

from django.db import migrations
from django.utils.translation import gettext


def add_rule_set(apps: Any, schema_editor: Any) -> None:
    rule_sets = apps.get_model("planning", "RuleSet").objects
    if (default := rule_sets.order_by("-is_default", "name").first()) is None:
        return  # a new installation's first rule sets have them already
    name = gettext("Punctual")
    while rule_sets.filter(name=name).exists():
        name += "+"
    settings = default.settings | {"traffic": "standard", "on_time_target": 0.98}
    rule_sets.create(name=name, settings=settings, is_news=True)


class Migration(migrations.Migration):
    dependencies = [("planning", "0012_traffic_and_forecasts")]
    operations = [migrations.RunPython(add_rule_set)]
