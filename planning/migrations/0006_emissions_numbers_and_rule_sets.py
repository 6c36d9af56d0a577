"""Give stored plans their emissions and numbers, and an upgraded installation the new ready rule sets."""

from typing import Any

from django.db import migrations
from django.db.models import Count, F, OuterRef, Subquery
from django.utils.translation import gettext

CO2_GRAMS_PER_KM, NOX_GRAMS_PER_KM = 156, 0.08
PUNCTUAL = {"traffic": "standard", "on_time_target": 0.98}
CITY = {"min_hourly_paid_km": 0, "ride_allowance_minutes": 15, "route_cost_minutes": 30}


def convert(apps: Any, schema_editor: Any) -> None:
    plans = apps.get_model("planning", "Plan").objects
    add_emissions(plans)
    number_plans(plans)
    add_rule_sets(apps.get_model("planning", "RuleSet").objects)


def add_emissions(plans: Any) -> None:
    """Every earlier plan was on fuel."""
    for plan in plans.all():
        co2 = plan.settings.get("co2_grams_per_km", CO2_GRAMS_PER_KM)
        plan.figures.update(co2_g=F("driven_m") * (co2 / 1000), nox_g=F("driven_m") * (NOX_GRAMS_PER_KM / 1000))


def number_plans(plans: Any) -> None:
    so_far = plans.filter(service_day=OuterRef("service_day"), pk__lte=OuterRef("pk"))
    plans.update(number=Subquery(so_far.values("service_day").annotate(count=Count("pk")).values("count")))


def add_rule_sets(rule_sets: Any) -> None:
    """They start from the installation's default. Its own rule sets stay as they are."""
    if (default := rule_sets.order_by("-is_default", "name").first()) is None:
        return  # a new installation's first rule sets have all this already
    name = gettext("Punctual")
    while rule_sets.filter(name=name).exists():
        name += "+"
    rule_sets.create(name=name, settings=default.settings | PUNCTUAL, is_news=True)
    rule_sets.get_or_create(name=gettext("City transport"), defaults={"settings": default.settings | CITY})


class Migration(migrations.Migration):
    dependencies = [("planning", "0005_routes_sent_before")]
    operations = [migrations.RunPython(convert)]
