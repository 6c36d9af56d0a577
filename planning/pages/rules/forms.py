from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planning.models import CutoffSettings
from planning.widgets import TimeInput


class CutoffForm(forms.ModelForm):
    class Meta:
        model = CutoffSettings
        fields = ["time", "limit_minutes", "automatic", "publish", "answer_minutes", "closing_days", "closing_time"]
        widgets = {"time": TimeInput(), "closing_time": TimeInput()}
        help_texts = {
            "time": _("A booking for the next day that comes in after this is marked late."),
            "limit_minutes": _("From geocoding to saving. The search is shortened to fit."),
            "publish": _("Only if the day has no published plan yet."),
            "answer_minutes": _("For subcontractors, from the publication of a route. With 0 there is no deadline."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name in ("answer_minutes", "closing_days", "closing_time"):  # a post that leaves them out keeps them
            self.fields[name].required = name in self.data or not self.is_bound
