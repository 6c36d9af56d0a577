"""What a day would cost under other rules."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from planning.access import MANAGERS, Request, allow
from planning.feedback import refusal_shown
from planning.models import Charger, Question
from planning.pages.reports.forms import day_field
from planning.services.reports import what_if
from planning.services.reports.summaries import latest_published_day
from planning.services.rules.in_words import write_setting
from planning.services.runs.what_if import ask, latest_answer, plan_to_study


class DayForm(forms.Form):
    date = day_field(_("Service day"))


@allow(*MANAGERS)
def answer(request: Request, question: Question) -> HttpResponse:
    form = DayForm({"date": request.GET.get("date", str(latest_published_day(request.user) or timezone.localdate()))})
    context: dict[str, Any] = {"form": form, "question": question, "questions": list(Question)}
    context["lacks_chargers"] = question == Question.ELECTRIC and not Charger.objects.filter(active=True).exists()
    if form.is_valid():
        date = form.cleaned_data["date"]
        if request.method == "POST":
            with refusal_shown(request):
                ask(date, question, request.user)
            return redirect(f"{request.path}?date={date}")
        run = latest_answer(date, question, request.user)
        context |= {"date": date, "plan": plan_to_study(date, request.user), "run": run}
        if run and (answers := what_if.answers_of(run)):
            context |= {"answers": answers, "traffic": answers[0][0].traffic, **_laid_out(question, answers)}
    return render(request, "reports/what_if.html", context)


def _laid_out(question: Question, answers: list[what_if.Answer]) -> dict[str, Any]:
    if question == Question.PUNCTUALITY:
        return {"table": what_if.punctuality_table(answers), "charts": what_if.punctuality_charts(answers)}
    batteries = answers[-1][0].to_dict()["electric"]
    return {"table": what_if.electric_table(answers), "batteries": batteries and write_setting("electric", batteries)}
