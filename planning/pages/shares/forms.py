from django import forms
from django.utils.translation import gettext_lazy as _

from planning.models import ShareSettings
from planning.pages.reports.forms import day_field


class DayForm(forms.Form):
    date = day_field(_("Service day"))


class DayOutForm(DayForm):
    reason = forms.CharField(label=_("Reason"), max_length=200, required=False)


class FixedShareForm(forms.Form):
    share_override = forms.FloatField(
        label=_("Fixed share, in percent of all paid km"),
        help_text=_("Leave it empty to follow history. The other subcontractors divide the rest."),
        min_value=0,
        max_value=100,
        required=False,
    )

    @property
    def share(self) -> float | None:
        percent = self.cleaned_data["share_override"]
        return None if percent is None else percent / 100


class HorizonForm(forms.ModelForm):
    class Meta:
        model = ShareSettings
        fields = ["horizon_days"]
        help_texts = {"horizon_days": _("Shares follow the published plans of this many days before a service day.")}


class AnswerForm(forms.Form):
    approve = forms.BooleanField(required=False)
    reason = forms.CharField(required=False, max_length=200)
