"""The answers to a manager's questions, as tables and charts."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from planning.models import Run
from planning.services.reports.charts import Chart
from planning.services.reports.measures import measures
from planning.spreadsheets import Cell, Column, Kind, Table
from planning.wording import percent
from routing.model.rules import Rules
from routing.review.totals import Totals

Answer = tuple[Rules, Totals]

BY_TARGET = measures("within_ride_limit operating_hours driven_km peak_vehicles fee_cents")
BY_FLEET = measures(
    "unplanned routes peak_vehicles operating_hours driven_km on_time fee_cents "
    "electric_share charges kwh co2_kg nox_kg"
)


def answers_of(run: Run) -> list[Answer]:
    """Those that are ready."""
    return [(variant.rules, totals) for variant in run.variants.all() if (totals := variant.totals)]


def punctuality_table(answers: Sequence[Answer]) -> Table:
    columns = [
        Column(_("On-time target")),
        Column(_("Expected on time"), Kind.PERCENT),
        Column(_("Extra hours"), Kind.SIGNED_PERCENT),
        Column(_("Extra fees"), Kind.EURO),
        Column(_("Per extra ride on time"), Kind.EURO),
        *(Column(measure.label, measure.kind) for measure in BY_TARGET),
    ]
    first = answers[0][1]
    rows: list[list[object]] = []
    for rules, totals in answers:
        euros, saved_rides = (totals.fee_cents - first.fee_cents) / 100, first.late_rides - totals.late_rides
        hours = totals.operating_s / first.operating_s - 1 if first.operating_s else None
        extra = [hours, euros, euros / saved_rides if saved_rides >= 1 and euros > 0 else None]
        target = percent(rules.on_time_target, 1) if rules.on_time_target else _("No margins")
        price = extra if rows else [None] * len(extra)
        rows.append([target, totals.on_time, *price, *(measure.of(totals) for measure in BY_TARGET)])
    return Table(_("The price of punctuality"), columns, rows)


def punctuality_charts(answers: Sequence[Answer]) -> list[Chart]:
    first, on_time = answers[0][1], Column(_("Expected on time"))
    hours = [[percent(one.on_time, 1), one.operating_hours - first.operating_hours] for _rules, one in answers]
    euros = [[percent(one.on_time, 1), (one.fee_cents - first.fee_cents) / 100] for _rules, one in answers]
    tables = [
        Table(_("Extra hours, by the part that is on time"), [on_time, Column(_("Extra hours"), Kind.TENTHS)], hours),
        Table(_("Extra euros, by the part that is on time"), [on_time, Column(_("Extra fees"), Kind.EURO)], euros),
    ]
    return [Chart(table, as_bars=True) for table in tables]


def electric_table(answers: Sequence[Answer]) -> Table:
    """The last column is the last answer less the first."""
    rows = []
    for measure in BY_FLEET:
        values = [measure.of(totals) or 0 for _rules, totals in answers]
        rows.append([str(measure.label), *(Cell(value, measure.kind) for value in [*values, values[-1] - values[0]])])
    columns = [
        Column(_("Figure")),
        *(Column(_fleet_name(rules)) for rules, _totals in answers),
        Column(_("Electric less fuel")),
    ]
    return Table(_("Every taxi electric"), columns, rows)


def _fleet_name(rules: Rules) -> str:
    if not rules.electric:
        return _("All on fuel")
    return _("All electric") if len(rules.electric) == len(rules.vehicles) else _("The day's own fleet")
