import datetime as dt
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from planning.models import Subcontractor, User
from planning.services.plans.closing import MOST_CENTS
from planning.services.reports.periods import EARLIEST, LATEST, ONE_DAY, Period
from planning.services.reports.summaries import USUAL_DAYS, last_day_to_show
from planning.wording import with_own_months


def day_field(label: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date", "class": "form-control"}, format="%Y-%m-%d")
    return forms.DateField(
        label=label, widget=widget, validators=[MinValueValidator(EARLIEST), MaxValueValidator(LATEST)]
    )


class PeriodForm(forms.Form):
    """Bound even when nothing was asked: it then holds the four weeks up to today, or this month."""

    first = day_field(_("From"))
    last = day_field(_("Up to and including"))

    def __init__(self, query: QueryDict, user: User, *, by_month: bool = False) -> None:
        self.latest: dt.date = last_day_to_show(user)
        default = Period.month_of(self.latest) if by_month else Period.ending(self.latest, USUAL_DAYS)
        super().__init__({"first": str(default.first), "last": str(default.last)} | query.dict())

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["first"] > self.cleaned_data["last"]:
            self.add_error("last", _("The period ends before it starts."))

    @property
    def period(self) -> Period | None:
        return Period(self.cleaned_data["first"], self.cleaned_data["last"]) if self.is_valid() else None

    @property
    def presets(self) -> list[tuple[Any, Period]]:
        month = Period.month_of(self.latest)
        return [
            (_("7 days"), Period.ending(self.latest, 7)),
            (_("4 weeks"), Period.ending(self.latest, 28)),
            *(
                (date_format(one.first, with_own_months("M")), one)
                for one in (Period.month_of(month.first - ONE_DAY), month)
            ),
            (str(self.latest.year), Period.year_of(self.latest)),
        ]


class ReportForm(PeriodForm):
    subcontractor = forms.ModelChoiceField(
        Subcontractor.objects.none(),
        label=_("Subcontractor"),
        required=False,
        to_field_name="code",
        empty_label=_("All subcontractors"),
        widget=forms.Select({"class": "form-select"}),
    )

    def __init__(self, query: QueryDict, user: User) -> None:
        super().__init__(query, user)
        self.fields["subcontractor"].queryset = Subcontractor.objects.visible_to(user)  # type: ignore[attr-defined]


class CorrectionForm(forms.Form):
    service_day = day_field(_("Service day"))
    route = forms.CharField(label=_("Route"), max_length=20, required=False, help_text=_("If it is about one route."))
    euros = forms.DecimalField(
        label=_("Amount in euros"),
        decimal_places=2,
        min_value=-MOST_CENTS // 100,
        max_value=MOST_CENTS // 100,
        help_text=_("Below zero takes it off. Only another correction can undo it."),
    )
    reason = forms.CharField(
        label=_("Reason"), max_length=500, help_text=_("It stays on the statement, so do not name a passenger.")
    )
