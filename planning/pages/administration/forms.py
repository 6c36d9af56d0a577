from typing import Any

from django import forms
from django.core.validators import URLValidator
from django.utils.translation import gettext_lazy as _

from planning.models import Subcontractor, WebhookFormat


class MapImportForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=64,
        initial="nl",
        help_text=_("A map of this name is replaced when the new one is ready."),
    )
    file = forms.FileField(label=_("OpenStreetMap file"), required=False, help_text=".osm.pbf, .osm, .osm.gz")
    url = forms.CharField(
        label=_("Or its web address"),
        required=False,
        validators=[URLValidator(["http", "https"])],
        widget=forms.URLInput,
    )

    def clean(self) -> dict[str, Any] | None:
        if not self.errors and bool(self.cleaned_data["file"]) == bool(self.cleaned_data["url"]):
            raise forms.ValidationError(_("Give either a file or a web address."))
        return super().clean()


class AddressImportForm(forms.Form):
    addresses = forms.FileField(label=_("Address file (BAG)"), help_text=_("A CSV file: plain, gzipped or zipped."))


class WebhookForm(forms.Form):
    firm = forms.ModelChoiceField(Subcontractor.objects.filter(active=True), label=_("Subcontractor"))
    url = forms.CharField(label=_("Address"), max_length=500, widget=forms.URLInput)
    format = forms.ChoiceField(label=_("Format"), choices=WebhookFormat.choices)
    renew = forms.BooleanField(label=_("Make a new secret, if the subcontractor already has one"), required=False)
