from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planning.models import Booking, Plan
from planning.services.editing.applying import LONGEST_REASON
from planning.services.editing.proposals import Edit, EditKind


class EditForm(forms.Form):
    action = forms.ChoiceField(choices=EditKind.choices)
    booking = forms.ModelChoiceField(Booking.objects.all(), required=False)
    route = forms.CharField(required=False)
    firm = forms.CharField(required=False)

    def edit_of(self, plan: Plan) -> Edit:
        """A route may be typed as `r12` or `12`."""
        values: dict[str, Any] = dict(self.cleaned_data)
        number = values["route"].upper().removeprefix("R")
        if number.isascii() and number.isdecimal() and not plan.routes.filter(code=values["route"]).exists():
            values["route"] = f"R{number.lstrip('0'):0>4}"
        return Edit(**values)


class SeenForm(forms.Form):
    revision = forms.IntegerField(min_value=0, max_value=10**9)


class ReasonForm(SeenForm):
    reason = forms.CharField(required=False, max_length=LONGEST_REASON)


class PinForm(SeenForm):
    route = forms.CharField()
    pinned = forms.BooleanField(required=False)


class ImproveForm(SeenForm):
    revision = forms.IntegerField(min_value=0, max_value=10**9, widget=forms.HiddenInput)
    search_s = forms.IntegerField(label=_("Search time (seconds)"), min_value=1, max_value=3600, initial=60)
