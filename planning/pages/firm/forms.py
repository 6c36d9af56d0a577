from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planning.messages import ready_name
from planning.models import Availability, Route
from planning.services.fleet.availability import MOST_VEHICLES
from planning.services.plans.answers import LONGEST_REASON
from planning.widgets import DateInput


class RejectionForm(forms.Form):
    reason = forms.CharField(
        label=_("Why can you not drive it?"), max_length=LONGEST_REASON, widget=forms.Textarea({"rows": 2})
    )


class CrewForm(forms.ModelForm):
    class Meta:
        model = Route
        fields = ["driver", "licence_plate"]
        labels = {"licence_plate": _("Vehicle or licence plate")}


class DaysOutForm(forms.ModelForm):
    last = forms.DateField(label=_("Last day"), required=False, widget=DateInput(), help_text=_("Empty is one day."))

    class Meta:
        model = Availability
        fields = ["first", "last", "reason"]
        widgets = {"first": DateInput()}

    def clean_last(self) -> Any:
        return self.cleaned_data["last"] or self.cleaned_data.get("first")


class VehiclesForm(DaysOutForm):
    class Meta(DaysOutForm.Meta):
        fields = ["first", "last", "base", "reason"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        bases = self.instance.subcontractor.bases.all()
        self.fields["base"] = forms.ModelChoiceField(bases, label=_("Base"), empty_label=None)
        self.types = {f"vehicles-{name}": name for base in bases for name in base.vehicles}
        for key, name in self.types.items():
            self.fields[key] = forms.IntegerField(
                label=_("Most routes a day by %(vehicle)s") % {"vehicle": ready_name(name)},
                help_text=_("A route takes one vehicle and driver. Empty is as usual."),
                required=False,
                min_value=0,
                max_value=MOST_VEHICLES,
            )
        self.order_fields(["first", "last", "base", *self.types])

    def clean(self) -> dict[str, Any]:
        counts = {name: self.cleaned_data.get(key) for key, name in self.types.items()}
        self.instance.vehicle_limits = {name: count for name, count in counts.items() if count is not None}
        return super().clean() or self.cleaned_data
