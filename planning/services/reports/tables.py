"""The tables that reports and statements are made of."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from planning.models import Acceptance
from planning.services.plans.figures import BASELINES
from planning.services.reports.measures import AGAINST_BASELINES, BETWEEN_PERIODS, MEASURES, MODES, Measure
from planning.services.reports.periods import Period
from planning.services.reports.standings import PeriodStanding
from planning.services.reports.statements import Statement
from planning.services.reports.steadiness import Steadiness
from planning.services.reports.summaries import Report, Summary
from planning.spreadsheets import Cell, Column, Kind, Table
from routing.model.plan import Mode


def step_column(steps: Mapping[Period, Any]) -> Column:
    days = next(iter(steps)).days if steps else 1
    return Column(_("Day") if days == 1 else _("Week from") if days == 7 else _("Month from"), Kind.DATE)


def trend_table(report: Report, measure: Measure) -> Table:
    modes = list(Mode) if report.summary.comparison else [Mode.OPTIMISED]
    rows = []
    for step, summary in report.trend.items():
        totals = {**summary.comparison, Mode.OPTIMISED: summary.totals}
        known = {mode: measure.of(totals[mode]) for mode in totals if totals[mode].rides}
        rows.append([step.first, *(known.get(mode) for mode in modes)])
    columns = [step_column(report.trend), *(Column(MODES[mode], measure.kind) for mode in modes)]
    return Table(str(measure.label), columns, rows)


def saved_km_table(report: Report) -> Table:
    columns = [step_column(report.trend), *(Column(against(mode), Kind.WHOLE) for mode in BASELINES)]
    rows = [
        [step.first, *(summary.saved[mode].km if summary.saved else None for mode in BASELINES)]
        for step, summary in report.trend.items()
    ]
    return Table(_("Km saved"), columns, rows)


def against(baseline: Mode) -> str:
    return _("Against each ride alone") if baseline == Mode.SINGULAR else _("Against each subcontractor by itself")


def comparison_table(summary: Summary) -> Table:
    rows = [
        [str(measure.label), *(Cell(measure.of(summary.comparison[mode]), measure.kind) for mode in Mode)]
        for measure in AGAINST_BASELINES
    ]
    return Table(_("Comparison"), [Column(_("Figure")), *(Column(MODES[mode], Kind.WHOLE) for mode in Mode)], rows)


def savings_table(summary: Summary) -> Table:
    saved = [summary.saved[mode] for mode in BASELINES]
    rows: list[list[Any]] = [
        [_("Km saved"), *(savings.km for savings in saved)],
        [_("Part of the km saved"), *(Cell(summary.saved_part[mode], Kind.PERCENT) for mode in BASELINES)],
        [_("Assumed euros per km"), *(Cell(savings.cents_per_km / 100, Kind.EURO) for savings in saved)],
        [_("Euros saved"), *(Cell(savings.cents / 100, Kind.EURO) for savings in saved)],
        [_("CO₂ saved (kg)"), *(savings.co2_kg for savings in saved)],
    ]
    return Table(_("Savings"), [Column(_("Figure")), *(Column(against(mode), Kind.WHOLE) for mode in BASELINES)], rows)


def previous_period_table(report: Report, previous: Report) -> Table:
    now, before = report.summary, previous.summary
    figures: list[tuple[Any, Kind, Any, Any]] = [(_("Days with a published plan"), Kind.WHOLE, now.days, before.days)]
    figures += [(one.label, one.kind, one.of(now.totals), one.of(before.totals)) for one in BETWEEN_PERIODS]
    parts = (summary.saved_part.get(Mode.PER_SUBCONTRACTOR) for summary in (now, before))
    figures.append((_("Part of the km saved"), Kind.PERCENT, next(parts), next(parts)))
    rows = [
        [str(label), Cell(new, kind), Cell(old, kind), _change(new, old, kind)] for label, kind, new, old in figures
    ]
    periods = (Column(title, Kind.WHOLE) for title in (_("This period"), _("The one before")))
    return Table(_("Against the period before"), [Column(_("Figure")), *periods, Column(_("Change"), Kind.WHOLE)], rows)


def _change(new: float | None, old: float | None, kind: Kind) -> Cell:
    """Of a percentage in points, and of anything else as a part of what it was."""
    if new is None or not old:
        return Cell(None, Kind.SIGNED_PERCENT)
    return Cell(new - old if kind == Kind.PERCENT else (new - old) / abs(old), Kind.SIGNED_PERCENT)


def steadiness_table(standings: Sequence[PeriodStanding], by_firm: Mapping[int, Steadiness]) -> Table:
    columns = [
        Column(_("Subcontractor")),
        Column(_("Planned centrally"), Kind.SHARE),
        Column(_("By postcode"), Kind.SHARE),
    ]
    firms = [standing.subcontractor for standing in standings]
    rows = [[firm.code, *by_firm[firm.pk]] for firm in firms if firm.pk in by_firm]
    return Table(_("Daily swing of the share"), columns, rows)


def summary_table(report: Report) -> Table:
    rows: list[list[Any]] = [
        [_("Subcontractor"), str(report.subcontractor or _("All subcontractors"))],
        [_("From"), Cell(report.period.first, Kind.DATE)],
        [_("Up to and including"), Cell(report.period.last, Kind.DATE)],
        [_("Days with a published plan"), report.summary.days],
        [_("Days with baselines"), report.summary.compared_days],
        [_("Days on the approximate map"), report.approximate_days],
    ]
    rows += [
        [str(measure.label), Cell(measure.of(report.summary.totals), measure.kind)] for measure in MEASURES.values()
    ]
    return Table(_("Summary"), [Column(_("Figure")), Column(_("Value"), Kind.WHOLE)], rows)


def days_table(report: Report) -> Table:
    columns = [Column(_("Day"), Kind.DATE), *(Column(measure.label, measure.kind) for measure in MEASURES.values())]
    rows = [[date, *(measure.of(one.totals) for measure in MEASURES.values())] for date, one in report.by_day.items()]
    return Table(_("Days"), columns, rows)


def firms_table(standings: Sequence[PeriodStanding]) -> Table:
    measures = [measure for measure in MEASURES.values() if measure.key != "unplanned"]
    fields = [
        (Column(_("Code")), "subcontractor.code"),
        (Column(_("Subcontractor")), "subcontractor.name"),
        (Column(_("Share"), Kind.SHARE), "share"),
        (Column(_("Target share"), Kind.SHARE), "target_share"),
        (Column(_("Target km"), Kind.WHOLE), "target_km"),
        (Column(_("Off target"), Kind.SIGNED_PERCENT), "deviation"),
        (Column(_("Days"), Kind.WHOLE), "days"),
        (Column(_("Days inside the band"), Kind.WHOLE), "days_inside_band"),
    ]
    columns = [column for column, _name in fields] + [Column(measure.label, measure.kind) for measure in measures]
    values_of = attrgetter(*(name for _column, name in fields))
    rows = [[*values_of(firm), *(measure.of(firm.totals) for measure in measures)] for firm in standings]
    return Table(_("Subcontractors"), columns, rows)


def statement_tables(statement: Statement) -> list[Table]:
    """The routes and corrections, and their totals."""
    columns = [
        Column(_("Day"), Kind.DATE),
        Column(_("Route")),
        Column(_("Answer")),
        Column(_("Rides"), Kind.WHOLE),
        Column(_("Paid km"), Kind.TENTHS),
        Column(_("Driven km"), Kind.TENTHS),
        Column(_("Fee"), Kind.EURO),
        Column(_("To be paid"), Kind.EURO),
    ]
    lines: list[list[Any]] = []
    for route in statement.lines:
        answer, fee = str(route.get_acceptance_display()), route.fee_cents / 100
        payable = 0 if route.acceptance == Acceptance.REJECTED else fee
        work = [route.rides, route.paid_m / 1000, route.driven_m / 1000]
        lines.append([route.plan.service_day, route.code, answer, *work, fee, payable])
    for route, reference, outcome, unpaid_cents in statement.no_shows:
        what = f"{outcome.label}: {reference}"
        lines.append([route.plan.service_day, route.code, what, None, None, None, None, -unpaid_cents / 100])
    for correction in statement.corrections:
        why = _("Correction: %(reason)s") % {"reason": correction.reason}
        lines.append([correction.service_day, correction.route, why, None, None, None, None, correction.cents / 100])
    totals: list[list[Any]] = [
        [_("Subcontractor"), str(statement.subcontractor)],
        [_("From"), Cell(statement.period.first, Kind.DATE)],
        [_("Up to and including"), Cell(statement.period.last, Kind.DATE)],
        [_("Fees of all routes"), statement.fee_cents / 100],
        [_("Of rejected routes"), statement.rejected_cents / 100],
        [_("To be paid"), statement.payable_cents / 100],
        [_("Of which corrections"), statement.corrections_cents / 100],
        [_("Taken off for no-shows"), statement.no_show_cents / 100],
    ]
    return [
        Table(_("Routes"), columns, lines),
        Table(_("Totals"), [Column(_("Figure")), Column(_("Value"), Kind.EURO)], totals),
    ]
