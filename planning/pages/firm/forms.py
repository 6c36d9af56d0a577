from django import forms
from django.utils.translation import gettext_lazy as _

from planning.models import Route
from planning.services.plans.answers import LONGEST_REASON


class RejectionForm(forms.Form):
    reason = forms.CharField(
        label=_("Why can you not drive it?"), max_length=LONGEST_REASON, widget=forms.Textarea({"rows": 2})
    )


class CrewForm(forms.ModelForm):
    class Meta:
        model = Route
        fields = ["driver", "licence_plate"]
        labels = {"licence_plate": _("Vehicle or licence plate")}
