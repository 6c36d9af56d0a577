from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from routing.addresses.result import Candidate
from routing.model.place import Point

PIN = "pin"


def candidate_key(candidate: Candidate) -> str:
    """Not its place in the list, which a new address import may change while the page is open."""
    return f"{candidate.label} {candidate.point.lat},{candidate.point.lon}"


class ChoiceForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    choice = forms.CharField(required=False)
    lat = forms.FloatField(label=_("Latitude"), required=False, localize=True)
    lon = forms.FloatField(label=_("Longitude"), required=False, localize=True)
    remember = forms.BooleanField(
        label=_("Use this for every booking with this address, now and later"), required=False
    )

    def __init__(self, data: Any, candidates: list[Candidate], **options: Any) -> None:
        super().__init__(data, **options)
        self.candidates = {candidate_key(candidate): candidate for candidate in candidates}

    def clean(self) -> None:
        choice, lat, lon = (self.cleaned_data.get(name) for name in ("choice", "lat", "lon"))
        if choice in self.candidates:
            self.cleaned_data["place"] = self.candidates[choice]
        elif choice in (PIN, "") and lat is not None and lon is not None:
            self.cleaned_data["place"] = Point(lat, lon)
        else:
            raise forms.ValidationError(_("Pick an address, or click the map to drop a pin."))
