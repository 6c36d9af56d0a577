from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planning.models import Closure
from planning.services.roads.conditions import REACH_M, Pick
from routing.roads.speeds_and_closures import CAPPED_CLASSES, HIGHEST_KMH, LOWEST_KMH

CLASS_LABELS = {
    "motorway": _("Motorway"),
    "trunk": _("Trunk road"),
    "primary": _("Primary road"),
    "secondary": _("Secondary road"),
    "tertiary": _("Tertiary road"),
    "unclassified": _("Minor road"),
    "residential": _("Residential street"),
    "living_street": _("Living street"),
    "service": _("Service road"),
    "road": _("Road of unknown class"),
    "motorway_link": _("Motorway slip road"),
    "trunk_link": _("Trunk slip road"),
    "primary_link": _("Primary slip road"),
    "secondary_link": _("Secondary slip road"),
    "tertiary_link": _("Tertiary slip road"),
}


def moment_input() -> forms.DateTimeInput:
    return forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")


class PickForm(forms.Form):
    lat = forms.FloatField(min_value=-90, max_value=90)
    lon = forms.FloatField(min_value=-180, max_value=180)
    reach_m = forms.FloatField(min_value=1, required=False)
    zoom = forms.IntegerField(min_value=0, required=False)
    road = forms.CharField(max_length=200, required=False)
    to_lat = forms.FloatField(min_value=-90, max_value=90, required=False)
    to_lon = forms.FloatField(min_value=-180, max_value=180, required=False)

    @property
    def pick(self) -> Pick:
        return Pick(**self.cleaned_data | {"reach_m": self.cleaned_data["reach_m"] or REACH_M})


class ClosureForm(forms.ModelForm):
    picks = forms.JSONField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = Closure
        fields = ["name", "kmh", "starts_at", "ends_at"]
        widgets = {"starts_at": moment_input(), "ends_at": moment_input()}
        help_texts = {"kmh": _("Leave it empty to close the road."), "ends_at": _("Empty is until further notice.")}

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data.get("picks")
        picks = [PickForm(one) for one in given if isinstance(one, dict)] if isinstance(given, list) else []
        if not picks or not all(pick.is_valid() for pick in picks):
            raise forms.ValidationError(_("Pick a road on the map first."))
        return self.cleaned_data | {"picks": [pick.pick for pick in picks]}


class CapsForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in sorted(CAPPED_CLASSES, key=lambda name: name.endswith("_link")):
            label = CLASS_LABELS.get(name, name)
            self.fields[name] = forms.IntegerField(
                label=label, required=False, min_value=LOWEST_KMH, max_value=HIGHEST_KMH
            )


class SpeedsFileForm(forms.Form):
    file = forms.FileField(label=_("CSV or Excel file"))
