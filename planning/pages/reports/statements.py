"""A firm's share and its statements."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from planning.access import FIRMS, PLANNERS, SIGNED_IN, Request, allow
from planning.feedback import refusal_on
from planning.models import Subcontractor
from planning.pages.reports.forms import CorrectionForm, PeriodForm
from planning.pages.saving import once
from planning.services.plans.closing import add_correction
from planning.services.reports.charts import Chart
from planning.services.reports.downloads import STATEMENT_TYPES, statement_download
from planning.services.reports.periods import Period
from planning.services.reports.standings import PeriodStanding, standing_by_day
from planning.services.reports.statements import statement_of
from planning.services.reports.summaries import published_plans, steps_of
from planning.services.reports.tables import step_column
from planning.spreadsheets import Column, Kind, Table

LINES_A_PAGE = 100


@allow(*FIRMS)
def own_share(request: Request) -> HttpResponse:
    form, firm = PeriodForm(request.GET, request.user), _firm(request, request.user.subcontractor_id)
    context: dict[str, Any] = {"form": form}
    if form.period and (days := standing_by_day(request.user, published_plans(request.user, form.period), firm)):
        whole = PeriodStanding.over(days.values())
        steps = {step: PeriodStanding.over(days[date] for date in dates) for step, dates in steps_of(days).items()}
        context |= {"standing": whole, "charts": _share_charts(steps, whole.tolerance)}
    return render(request, "firm/share.html", context)


@allow(*FIRMS)
def own_statement(request: Request) -> HttpResponse:
    return _statement_page(request, _firm(request, request.user.subcontractor_id))


@allow(*SIGNED_IN)
def statement(request: Request, firm_id: int) -> HttpResponse:
    return _statement_page(request, _firm(request, firm_id))


@allow(*SIGNED_IN)
def export(request: Request, firm_id: int) -> HttpResponse:
    firm, file_type = _firm(request, firm_id), request.GET.get("type", "xlsx")
    period = PeriodForm(request.GET, request.user, by_month=True).period
    if period is None or file_type not in STATEMENT_TYPES:
        raise BadRequest
    return statement_download(statement_of(request.user, firm, period), file_type)


@allow(*PLANNERS)
@once
def correct(request: Request, firm_id: int) -> HttpResponse:
    firm, back = _firm(request, firm_id), reverse("statement", args=[firm_id])
    form = CorrectionForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            cents = int(100 * form.cleaned_data.pop("euros"))
            correction = add_correction(firm, request.user, cents=cents, **form.cleaned_data)
            return redirect(f"{back}?{Period.month_of(correction.service_day).query}")
    heading = _("Correct the statement of %(firm)s") % {"firm": firm}
    return render(request, "form_page.html", {"form": form, "heading": heading, "back": back})


def _firm(request: Request, firm_id: int | None) -> Subcontractor:
    return get_object_or_404(Subcontractor.objects.visible_to(request.user), pk=firm_id)


def _statement_page(request: Request, firm: Subcontractor) -> HttpResponse:
    form = PeriodForm(request.GET, request.user, by_month=True)
    context: dict[str, Any] = {"form": form, "firm": firm}
    if form.period:
        owed = statement_of(request.user, firm, form.period)
        context |= {"statement": owed, "page": Paginator(owed.lines, LINES_A_PAGE).get_page(request.GET.get("page"))}
    return render(request, "reports/statement.html", context)


def _share_charts(steps: Mapping[Period, PeriodStanding], tolerance: float) -> list[Chart]:
    when = step_column(steps)
    kms = [[step.first, standing.totals.paid_km, standing.target_km] for step, standing in steps.items()]
    deviations = [[step.first, standing.deviation] for step, standing in steps.items()]
    return [
        Chart(Table(_("Paid km"), [when, Column(_("Yours"), Kind.WHOLE), Column(_("Target"), Kind.WHOLE)], kms)),
        Chart(
            Table(_("Paid km against the target"), [when, Column(_("Off target"), Kind.SIGNED_PERCENT)], deviations),
            as_bars=True,
            band=tolerance,
            note=_("The shaded band is fair."),
        ),
    ]
