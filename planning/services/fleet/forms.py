from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.messages import ready_name, translate
from planning.models import Base, RuleSet, Subcontractor
from planning.services.roads.maps import map_bounds
from planning.services.rules.rule_sets import default_rule_set
from planning.widgets import TimeInput
from routing.files.fleet_values import parse_postcodes, parse_vehicle_limits
from routing.files.points import misplaced_cause
from routing.files.values import BadValue
from routing.model.fleet import opens_before_it_closes
from routing.model.place import Point

FURTHEST_OFF_THE_MAP_M = 2000  # no road is looked for beyond this
Parsed = TypeVar("Parsed")


def postcode_ranges(postcodes: Iterable[str]) -> str:
    """1011, 1012 and 1013 are written as 1011-1013."""
    ranges: list[list[int]] = []
    for postcode in sorted(map(int, postcodes)):
        if ranges and postcode == ranges[-1][1] + 1:
            ranges[-1][1] = postcode
        else:
            ranges.append([postcode, postcode])
    return " ".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges)


class SubcontractorForm(forms.ModelForm):
    class Meta:
        model = Subcontractor
        fields = ["code", "name", "email", "phone", "share", "active"]
        help_texts = {
            "share": _("A weight, set against those of the other subcontractors. It holds until there is history."),
            "active": _(
                "A subcontractor that is not under contract gets no routes. Its past routes and statements stay."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["code"].disabled = bool(self.instance.pk)  # plans and firms' own software know it by this

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        others = Subcontractor.objects.filter(active=True, share__gt=0).exclude(pk=self.instance.pk)
        if "share" in chosen and not (chosen["share"] and chosen["active"]) and not others.exists():
            self.add_error("share", gettext("At least one subcontractor under contract needs a share above zero."))
        return super().clean() or chosen


class BaseForm(forms.ModelForm):
    vehicles = forms.MultipleChoiceField(label=_("Vehicle types"), widget=forms.CheckboxSelectMultiple)
    vehicle_limits = forms.CharField(
        label=_("Most routes a day"), required=False, help_text=_("By type, as in car:10 van:3. Empty is no limit.")
    )
    postcodes = forms.CharField(
        label=_("Operating area"),
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("Four-digit postcodes, or ranges such as 1011-1019."),
    )

    class Meta:
        model = Base
        fields = ["code", "lat", "lon", "vehicles", "vehicle_limits", "postcodes", "opens", "closes"]
        widgets = {"opens": TimeInput(), "closes": TimeInput()}
        help_texts = {
            "opens": _("No route leaves sooner. Empty is no limit."),
            "closes": _("Every route is back by then."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rule_sets = RuleSet.objects.all() or [default_rule_set()]
        names = [name for rule_set in rule_sets for name in rule_set.to_engine().vehicles] + self.instance.vehicles
        self.types = list(dict.fromkeys(names))
        choices = [(name, ready_name(name)) for name in self.types]
        self.fields["vehicles"].choices = choices  # type: ignore[attr-defined]
        limits = " ".join(f"{ready_name(name)}:{count}" for name, count in self.instance.vehicle_limits.items())
        self.initial = {**self.initial, "postcodes": postcode_ranges(self.instance.postcodes), "vehicle_limits": limits}

    def clean_vehicle_limits(self) -> dict[str, int]:
        types = {ready_name(name): name for name in self.types} | {name: name for name in self.types}
        limits = _parsed(lambda: parse_vehicle_limits(self.cleaned_data["vehicle_limits"], types))
        return {types[name]: count for name, count in limits.items()}

    def clean_postcodes(self) -> list[str]:
        postcodes = _parsed(lambda: parse_postcodes(self.cleaned_data["postcodes"]))
        others = Base.objects.filter(subcontractor__active=True).exclude(pk=self.instance.pk)
        for code, area in others.values_list("code", "postcodes"):
            if both := postcodes.intersection(area):
                cause = gettext("%(postcodes)s is already in the area of base %(base)s.")
                raise forms.ValidationError(cause, params={"postcodes": postcode_ranges(both), "base": code})
        return sorted(postcodes)

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        point = Point(chosen["lat"], chosen["lon"]) if "lat" in chosen and "lon" in chosen else None
        if point and (cause := misplaced_cause(point, map_bounds(), FURTHEST_OFF_THE_MAP_M)):
            self.add_error("lat", translate(cause))
        if not opens_before_it_closes(chosen.get("opens"), chosen.get("closes")):
            self.add_error("closes", gettext("It must close after it opens. A service day runs from 04:00 to 04:00."))
        return super().clean() or chosen


def _parsed(parse: Callable[[], Parsed]) -> Parsed:
    try:
        return parse()
    except BadValue as error:
        raise forms.ValidationError(translate(error.cause)) from error
