"""A rule's value, as people read it."""

from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from planning.messages import ready_name
from planning.models.booking import AIDS
from planning.services.rules.forms import write_layouts
from planning.services.rules.labels import FIGURES_BY_TYPE, OBJECTIVES
from planning.wording import NOTHING, percent, traffic_name
from routing.model.traffic import Traffic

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
