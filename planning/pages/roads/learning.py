"""What the actual times of a period say, beside what a rule set assumes."""

import hashlib
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from planning.access import PLANNERS, Request, allow
from planning.feedback import refusal_on
from planning.models import RuleSet, User
from planning.models.booking import AIDS
from planning.pages.reports.forms import PeriodForm
from planning.pages.roads.traffic import DAY_LABELS
from planning.pages.saving import once
from planning.services.driving.learning import adopt, learn_from
from planning.services.reports.charts import Chart
from planning.services.rules.labels import LABELS
from planning.services.rules.rule_sets import default_rule_set
from planning.services.rules.traffic import LONGEST_NAME
from planning.spreadsheets import Column, Kind, Table
from routing.learning.lessons import Lessons, Value


class QuestionForm(PeriodForm):
    rule_set = forms.ModelChoiceField(
        RuleSet.objects.all(), label=_("Rule set"), empty_label=None, widget=forms.Select({"class": "form-select"})
    )

    def __init__(self, query: QueryDict, user: User) -> None:
        super().__init__(query, user)
        self.data = {"rule_set": default_rule_set().pk, **self.data}


class AdoptionForm(forms.Form):
    shown = forms.CharField(widget=forms.HiddenInput)
    name = forms.CharField(
        label=_("Name of the new traffic table"), max_length=LONGEST_NAME, widget=forms.TextInput({"size": 42})
    )
    with_boarding = forms.BooleanField(label=_("Also adopt the boarding times and the spreads"), required=False)

    def clean(self) -> None:
        if self.cleaned_data.get("shown") != self.initial["shown"]:
            self.data = {**self.data.dict(), "shown": self.initial["shown"]}  # type: ignore[attr-defined]
            raise forms.ValidationError(_("The figures have changed since you opened this page. Look at them again."))


@allow(*PLANNERS)
@once
def learn(request: Request) -> HttpResponse:
    question = QuestionForm(request.GET, request.user)
    if not (period := question.period):
        return render(request, "roads/learning.html", {"form": question})
    rule_set = question.cleaned_data["rule_set"]
    lessons, reported_routes, has_made_up_times = learn_from(period.first, period.last, rule_set)
    name = gettext("Learnt from %(first)s to %(last)s") % period._asdict()
    adoption = AdoptionForm(
        request.POST or None, initial={"shown": _digest(lessons), "name": name, "with_boarding": True}
    )
    if not lessons.is_empty and adoption.is_valid():
        with refusal_on(adoption):
            chosen = adoption.cleaned_data
            adopt(lessons, rule_set, request.user, table_name=chosen["name"], with_boarding=chosen["with_boarding"])
            told = gettext("%(rule_set)s now has the learnt values. Plans that are already made keep theirs.")
            messages.success(request, told % {"rule_set": rule_set})
            return redirect("traffic")
    context = {
        "form": question,
        "adoption": adoption,
        "rule_set": rule_set,
        "lessons": lessons,
        "reported_routes": reported_routes,
        "has_made_up_times": has_made_up_times,
        "charts": [_chart(DAY_LABELS[kind], values) for kind, values in lessons.factors.items()],
        "boarding": [(label, lessons.boarding_minutes[aid]) for aid, label in AIDS],
        "spreads": [(LABELS[key], value) for key, value in lessons.spreads.items()],
    }
    return render(request, "roads/learning.html", context)


def _digest(lessons: Lessons) -> str:
    """Of what would be adopted, so that nobody adopts figures that they have not seen."""
    return hashlib.sha256(repr((lessons.traffic("shown"), lessons.settings())).encode()).hexdigest()


def _chart(label: Any, values: list[Value]) -> Chart:
    columns = [Column(_("Hour")), Column(_("Learnt"), Kind.SIGNED_PERCENT), Column(_("In use"), Kind.SIGNED_PERCENT)]
    rows = [[f"{hour:02}:00", one.new - 1 if one.is_learnt else None, one.old - 1] for hour, one in enumerate(values)]
    note = gettext("%(count)s of 24 hours learnt") % {"count": sum(value.is_learnt for value in values)}
    return Chart(Table(label, columns, rows), note=note)
