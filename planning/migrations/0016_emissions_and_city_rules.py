"""Give stored figures their emissions, and an upgraded installation the rule set for city transport."""

from typing import Any

from django.db import migrations
from django.db.models import F
from django.utils.translation import gettext

CO2_GRAMS_PER_KM, NOX_GRAMS_PER_KM = 156, 0.08
CITY = {"min_hourly_paid_km": 0, "ride_allowance_minutes": 15, "route_cost_minutes": 30}


def add_emissions(apps: Any, schema_editor: Any) -> None:
    """Every earlier plan was on fuel."""
    for plan in apps.get_model("planning", "Plan").objects.all():
        co2 = plan.settings.get("co2_grams_per_km", CO2_GRAMS_PER_KM)
        plan.figures.update(co2_g=F("driven_m") * (co2 / 1000), nox_g=F("driven_m") * (NOX_GRAMS_PER_KM / 1000))


def add_rule_set(apps: Any, schema_editor: Any) -> None:
    rule_sets = apps.get_model("planning", "RuleSet").objects
    if default := rule_sets.order_by("-is_default", "name").first():
        rule_sets.get_or_create(name=gettext("City transport"), defaults={"settings": default.settings | CITY})


class Migration(migrations.Migration):
    dependencies = [("planning", "0015_chargers_and_opening_hours")]
    operations = [migrations.RunPython(add_emissions), migrations.RunPython(add_rule_set)]
