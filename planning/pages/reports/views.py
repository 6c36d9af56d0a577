"""The manager's pages."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from planning.access import MANAGERS, Request, allow
from planning.models import Plan
from planning.pages.reports.forms import PeriodForm, ReportForm
from planning.services.reports import tables
from planning.services.reports.charts import Chart
from planning.services.reports.downloads import report_download
from planning.services.reports.energy import energy_in, energy_table
from planning.services.reports.measures import TRENDS, measures
from planning.services.reports.standings import PeriodStanding, standings
from planning.services.reports.steadiness import mean_steadiness, steadiness_by_firm
from planning.services.reports.summaries import period_report, published_plans
from planning.spreadsheets import Column, Kind, Table
from routing.model.plan import Mode
from routing.review.totals import Totals


@allow(*MANAGERS)
def overview(request: Request) -> HttpResponse:
    form = ReportForm(request.GET, request.user)
    context: dict[str, Any] = {"form": form}
    if period := form.period:
        report = period_report(request.user, period, form.cleaned_data["subcontractor"])
        charts = [Chart(tables.trend_table(report, one), near_all=one.key == "on_time") for one in TRENDS]
        if report.summary.saved:
            charts.append(Chart(tables.saved_km_table(report), as_bars=True, first_colour=2))
        context |= {"report": report, "charts": charts, "saved": report.summary.saved.get(Mode.PER_SUBCONTRACTOR)}
        context["saved_part"] = report.summary.saved_part.get(Mode.PER_SUBCONTRACTOR)
        if (previous := period_report(request.user, period.previous, report.subcontractor)).by_day:
            context["previous"] = tables.previous_period_table(report, previous)
    return render(request, "reports/overview.html", context)


@allow(*MANAGERS)
def fairness(request: Request) -> HttpResponse:
    form = PeriodForm(request.GET, request.user)
    plans = published_plans(request.user, form.period) if form.period else Plan.objects.none()
    firms, steadiness = standings(request.user, plans), steadiness_by_firm(request.user, plans)
    charts = _firm_charts(firms) if firms else []
    if steadiness:
        charts.append(Chart(tables.steadiness_table(firms, steadiness), as_bars=True))
    context = {
        "form": form,
        "firms": firms,
        "totals": Totals.over(firm.totals for firm in firms),
        "inside": sum(firm.inside_band for firm in firms),
        "charts": charts,
        "steadiness": mean_steadiness(steadiness),
    }
    return render(request, "reports/fairness.html", context)


@allow(*MANAGERS)
def energy(request: Request) -> HttpResponse:
    form = ReportForm(request.GET, request.user)
    context: dict[str, Any] = {"form": form}
    if form.period and (by_type := energy_in(request.user, form.period, form.cleaned_data["subcontractor"])):
        report = period_report(request.user, form.period, form.cleaned_data["subcontractor"])
        charts = [Chart(tables.trend_table(report, measure)) for measure in measures("electric_share co2_kg")]
        context |= {"table": energy_table(by_type), "totals": report.summary.totals, "charts": charts}
    return render(request, "reports/energy.html", context)


@allow(*MANAGERS)
def export(request: Request) -> HttpResponse:
    form = ReportForm(request.GET, request.user)
    if form.period is None:
        raise BadRequest
    return report_download(request.user, form.period, form.cleaned_data["subcontractor"])


def _firm_charts(firms: Sequence[PeriodStanding]) -> list[Chart]:
    name = Column(_("Subcontractor"))
    deviations = [[firm.subcontractor.code, firm.deviation] for firm in firms]
    fees = [[firm.subcontractor.code, firm.totals.fee_cents / 100] for firm in firms]
    return [
        Chart(
            Table(_("Paid km against the target"), [name, Column(_("Off target"), Kind.SIGNED_PERCENT)], deviations),
            as_bars=True,
            band=sum(firm.band_m for firm in firms) / max(sum(firm.target_m for firm in firms), 1),
            note=_("The shaded band is fair."),
        ),
        Chart(Table(_("Fees in euros"), [name, Column(_("Fees"), Kind.EURO)], fees), as_bars=True),
    ]
