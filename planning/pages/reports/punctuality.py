"""Punctuality on the road, for the planning centre and for each subcontractor its own."""

from collections.abc import Iterable
from typing import Any

from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import render

from planning.access import FIRMS, MANAGERS, Request, allow
from planning.pages.reports.forms import PeriodForm, ReportForm
from planning.services.reports.charts import Chart
from planning.services.reports.downloads import punctuality_download
from planning.services.reports.punctuality import FIGURES, punctuality_report
from planning.spreadsheets import Table


@allow(*MANAGERS)
def overview(request: Request) -> HttpResponse:
    return _answer(request, ReportForm(request.GET, request.user))


@allow(*FIRMS)
def own(request: Request) -> HttpResponse:
    return _answer(request, PeriodForm(request.GET, request.user))


def _answer(request: Request, form: PeriodForm) -> HttpResponse:
    context: dict[str, Any] = {"form": form}
    if form.period:
        firm = request.user.subcontractor or form.cleaned_data["subcontractor"]
        if "download" in request.GET:
            return punctuality_download(request.user, form.period, firm)
        report = punctuality_report(request.user, form.period, firm)
        over_time, by_firm, by_hour = report.tables()
        context |= {
            "firm": firm,
            "total": report.total,
            "charts": [_chart(over_time), _chart(by_hour)],
            "tables": [_with(table, FIGURES) for table in ([] if firm else [by_firm]) + [by_hour, over_time]],
        }
    elif "download" in request.GET:
        raise BadRequest
    return render(request, "reports/punctuality.html", context)


def _chart(table: Table) -> Chart:
    return Chart(_with(table, ["on_time", "expected_on_time"]), near_all=True)


def _with(table: Table, figures: Iterable[str]) -> Table:
    shown = [0, *(table.columns.index(FIGURES[name]) for name in figures)]
    return Table(table.name, [table.columns[at] for at in shown], [[row[at] for at in shown] for row in table.rows])
