"""Reports and statements as spreadsheets. Neither holds a passenger's details."""

from django.http import HttpResponse

from planning.download import download
from planning.models import Subcontractor, User
from planning.services.reports import tables
from planning.services.reports.energy import energy_in, energy_table
from planning.services.reports.measures import TRENDS
from planning.services.reports.periods import Period
from planning.services.reports.punctuality import punctuality_report
from planning.services.reports.standings import standings
from planning.services.reports.statements import Statement
from planning.services.reports.steadiness import steadiness_by_firm
from planning.services.reports.summaries import period_report, published_plans
from planning.spreadsheets import dutch_csv, workbook

STATEMENT_TYPES = ("xlsx", "csv")


def report_download(user: User, period: Period, firm: Subcontractor | None) -> HttpResponse:
    report = period_report(user, period, firm)
    firms = [row for row in standings(user, published_plans(user, period)) if firm in (None, row.subcontractor)]
    sheets = [tables.summary_table(report), tables.days_table(report), tables.firms_table(firms)]
    sheets.append(energy_table(energy_in(user, period, firm)))
    if report.summary.comparison:
        sheets += [tables.comparison_table(report.summary), tables.savings_table(report.summary)]
        sheets.append(tables.saved_km_table(report))
    sheets += [tables.trend_table(report, measure) for measure in TRENDS]
    sheets += punctuality_report(user, period, firm).tables()
    if (previous := period_report(user, period.previous, firm)).by_day:
        sheets.append(tables.previous_period_table(report, previous))
    if steadiness := steadiness_by_firm(user, published_plans(user, period)):
        sheets.append(tables.steadiness_table(firms, steadiness))
    return download(workbook(sheets), f"report {firm.code} {period}" if firm else f"report {period}", "xlsx")


def punctuality_download(user: User, period: Period, firm: Subcontractor | None) -> HttpResponse:
    sheets = punctuality_report(user, period, firm).tables()
    return download(workbook(sheets), f"punctuality {firm.code} {period}" if firm else f"punctuality {period}", "xlsx")


def statement_download(statement: Statement, file_type: str) -> HttpResponse:
    lines, totals = tables.statement_tables(statement)
    content = dutch_csv(lines) if file_type == "csv" else workbook([lines, totals])
    return download(content, f"statement {statement.subcontractor.code} {statement.period}", file_type)
