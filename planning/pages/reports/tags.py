"""Figures on a page. They need css/reports.css."""

from typing import Any

from django import template

from planning.services.reports import tables
from planning.services.reports.measures import GROUPS, written
from planning.services.reports.summaries import Summary
from planning.spreadsheets import Cell, Kind, Table
from routing.review.totals import Totals

register = template.Library()


@register.inclusion_tag("reports/data_table.html")
def data_table(table: Table) -> dict[str, Any]:
    rows = [
        [
            written(*(cell if isinstance(cell, Cell) else (cell, column.kind)))
            for cell, column in zip(row, table.columns, strict=True)
        ]
        for row in table.rows
    ]
    return {"name": table.name, "columns": table.columns, "rows": rows}


@register.inclusion_tag("reports/comparison.html")
def comparison(summary: Summary) -> dict[str, Any]:
    """The three ways of planning side by side, and what the central plan saves."""
    if not summary.comparison:
        return {}
    shown = {"comparison": tables.comparison_table(summary), "savings": tables.savings_table(summary)}
    scaled = len({totals.paid_m for totals in summary.comparison.values()}) > 1
    return {"summary": summary, "scaled": scaled, **shown}


@register.inclusion_tag("reports/all_figures.html")
def all_figures(totals: Totals) -> dict[str, Any]:
    groups = [
        (name, [(measure.label, written(measure.of(totals), measure.kind)) for measure in measures])
        for name, measures in GROUPS
    ]
    return {"groups": groups}


@register.filter
def signed_percent(part: float | None) -> str:
    return written(part, Kind.SIGNED_PERCENT)
