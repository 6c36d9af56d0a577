import re
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.feedback import refusal_on
from planning.models import PricingRule, RuleSet
from planning.models.booking import AIDS
from planning.services.rules.labels import FIGURES_BY_TYPE, GROUPS, LABELS, OBJECTIVES, PRICES
from planning.services.rules.traffic import known_traffic
from planning.widgets import DateInput
from planning.wording import traffic_name
from routing.model.rules import MOST_VEHICLE_TYPES, Rules

SPARE_VEHICLE_ROWS = 2
FIELD_KINDS = {bool: forms.BooleanField, int: forms.IntegerField, float: forms.FloatField, str: forms.CharField}


def write_layouts(layouts: Iterable[Sequence[int]]) -> str:
    return ", ".join(f"{places}+{seats}" for places, seats in layouts)


class RuleSetForm(forms.ModelForm):
    """Its fields are named after the settings, so that the rules' own refusals land on them."""

    class Meta:
        model = RuleSet
        fields = ["name", "is_default"]
        labels = {"is_default": _("Use this rule set unless another is chosen")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["is_default"].disabled = self.instance.is_default  # until another takes over
        rules = self.instance.to_engine()
        self.simple = [setting for setting in fields(Rules) if setting.type in FIELD_KINDS]
        for setting in self.simple:
            self.fields[setting.name] = _field(setting.name, setting.type, getattr(rules, setting.name))
        self.traffic = {"": None, **known_traffic()}
        self.fields["traffic"] = forms.ChoiceField(
            label=LABELS["traffic"],
            initial=rules.traffic.name if rules.traffic else "",
            choices=[(name, traffic_name(traffic)) for name, traffic in self.traffic.items()],
            required=False,
        )
        for name, field in self.fields.items():  # a page or a script from before a setting existed leaves it as it is
            if self.is_bound and name in LABELS and name not in self.data and not isinstance(field, forms.BooleanField):
                field.disabled = True
        for aid, label in AIDS:
            self.fields[f"boarding_minutes.{aid}"] = forms.IntegerField(
                label=label, initial=rules.boarding_minutes[aid]
            )
        types = [(name, write_layouts(layouts)) for name, layouts in rules.vehicles.items()]
        types = (types + [("", "")] * SPARE_VEHICLE_ROWS)[:MOST_VEHICLE_TYPES]
        self.vehicle_fields = [(f"vehicle_{row}", f"layouts_{row}") for row in range(len(types))]
        for names, values in zip(self.vehicle_fields, types, strict=True):
            for name, label, value in zip(names, (_("Type"), _("Layouts")), values, strict=True):
                self.fields[name] = forms.CharField(label=label, initial=value, required=False, max_length=200)
        for row, (vehicle, _layouts) in enumerate(types):
            for table, labels in FIGURES_BY_TYPE.items():
                figures = getattr(rules, table).get(vehicle)
                for key, label in labels.items():
                    initial = figures and getattr(figures, key)
                    self.fields[f"{key}_{row}"] = forms.FloatField(label=label, initial=initial, required=False)

    def groups(self) -> list[tuple[str, str, list[forms.BoundField]]]:
        groups = [(heading, explanation, [self[key] for key in keys]) for heading, explanation, keys in GROUPS]
        boarding = [self[f"boarding_minutes.{aid}"] for aid, _label in AIDS]
        return [groups[0], (LABELS["boarding_minutes"], "", boarding), *groups[1:]]

    def vehicle_rows(self) -> list[list[forms.BoundField]]:
        keys = ["vehicle", "layouts", *(key for labels in FIGURES_BY_TYPE.values() for key in labels)]
        return [[self[f"{key}_{row}"] for key in keys] for row in range(len(self.vehicle_fields))]

    def clean(self) -> dict[str, Any]:
        chosen, vehicles = self.cleaned_data, self._vehicles()
        by_type: dict[str, Any] = {setting: self._figures(labels) for setting, labels in FIGURES_BY_TYPE.items()}
        if not self.errors:
            boarding = {aid: chosen[f"boarding_minutes.{aid}"] for aid, _label in AIDS}
            with refusal_on(self):
                simple = {setting.name: chosen[setting.name] for setting in self.simple}
                traffic = self.traffic[chosen["traffic"]]
                rules = Rules(**simple, **by_type, traffic=traffic, boarding_minutes=boarding, vehicles=vehicles)
                self.instance.settings = rules.to_dict()
        return super().clean() or chosen

    def _get_validation_exclusions(self) -> set[str]:
        # A second default is no error: saving takes it from the first.
        return {*super()._get_validation_exclusions(), "is_default"}  # type: ignore[misc]

    def _figures(self, keys: Iterable[str]) -> dict[str, Any]:
        """By vehicle type, of those that have them."""
        found = {}
        for row in range(len(self.vehicle_fields)):
            figures = {key: self.cleaned_data.get(f"{key}_{row}") for key in keys}
            missing = [key for key, value in figures.items() if value is None]
            if (vehicle := self.cleaned_data.get(f"vehicle_{row}")) and len(missing) < len(figures):
                found[vehicle] = figures
                for key in missing:
                    self.add_error(f"{key}_{row}", gettext("Fill this in too, or empty the others."))
        return found

    def _vehicles(self) -> dict[str, Any]:
        vehicles: dict[str, Any] = {}
        for name_field, layouts_field in self.vehicle_fields:
            name, typed = (self.cleaned_data.get(field, "") for field in (name_field, layouts_field))
            layouts = [re.fullmatch(r"\s*(\d+)\s*\+\s*(\d+)\s*", part, re.ASCII) for part in re.split("[,;]", typed)]
            if not name and not typed:
                continue
            if len(name.split()) != 1 or name in vehicles:
                self.add_error(name_field, gettext("Give each type a name of its own, in one word."))
            elif not all(layouts):
                self.add_error(layouts_field, gettext("Write wheelchair places + seats, as in 0+6, 1+4."))
            else:
                vehicles[name] = [[int(layout[1]), int(layout[2])] for layout in layouts if layout]
        return vehicles


def _field(key: str, kind: Any, initial: Any) -> forms.Field:
    if key == "objective":
        return forms.ChoiceField(label=LABELS[key], initial=initial, choices=list(OBJECTIVES.items()))
    return FIELD_KINDS[kind](label=LABELS[key], initial=initial, required=kind is not bool)


class PricingRuleForm(forms.ModelForm):
    class Meta:
        model = PricingRule
        fields = ["valid_from", *PRICES]
        labels = PRICES
        widgets = {"valid_from": DateInput()}
        help_texts = {
            "valid_from": _("Plans that are already made keep their prices."),
            "base_fee_per_km": _("A route with one ride earns this in full."),
            "fee_slope": _("With several rides the fee is multiplied by 1 − slope × (combination ratio − 0.5)."),
            "min_fee_factor": _("That factor stays between this and 1."),
            "revenue_per_km": _("What the planning centre is paid."),
            "no_show_fee_factor": _("Of that ride's part of the fee: 1 pays it in full, and 0 not at all."),
        }

    def clean(self) -> dict[str, Any]:
        with refusal_on(self):
            Rules(**{key: self.cleaned_data[key] for key in PRICES if key in self.cleaned_data})
        return super().clean() or self.cleaned_data
