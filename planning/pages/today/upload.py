"""Actual times from a file."""

from collections import Counter
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from planning.access import FIRMS, PLANNERS, Request, allow
from planning.feedback import refusal_on, show_notices
from planning.messages import describe
from planning.pages.shares.forms import DayForm
from planning.services.driving.intake import record_file
from planning.services.plans import days
from routing.files.limits import check_bytes

MOST_PROBLEMS = 200


class ActualsForm(DayForm):
    file = forms.FileField(
        label=_("File"),
        help_text=_(
            "A row for each stop, with the columns route, kind, booking_id, arrived, departed and perhaps outcome."
        ),
    )


@allow(*PLANNERS, *FIRMS)
def upload(request: Request) -> HttpResponse:
    asked = DayForm(request.GET)
    initial = {"date": asked.cleaned_data["date"] if asked.is_valid() else days.today()}
    form = ActualsForm(request.POST or None, request.FILES or None, initial=initial)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        with refusal_on(form):
            file, date = form.cleaned_data["file"], form.cleaned_data["date"]
            check_bytes(file.size, file.name)
            outcome = record_file(file.read(), file.name, date, request.user)
            show_notices(request, outcome.notices)
            counts = Counter(str(receipt.state) for receipt in outcome.receipts)
            context |= {
                "date": date,
                "counts": counts,
                "problems": list(map(describe, outcome.problems[:MOST_PROBLEMS])),
            }
            context["more"] = max(0, len(outcome.problems) - MOST_PROBLEMS)
    return render(request, "today/upload.html", context)
