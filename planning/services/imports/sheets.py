"""The workbooks that an upload page hands out: a template, and the rows that were refused."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext

from planning import spreadsheets
from planning.messages import translate
from routing.errors import Problem
from routing.files.columns import Columns
from routing.files.table import Table


def template_workbook(kind: str, columns: Columns) -> bytes:
    """The examples stand on a sheet of their own, so that none is imported by mistake."""
    shown = [column for column in columns.by_key.values() if column.example is not None]
    help_rows = [[column.key, translate(column.meaning), column.example or ""] for column in shown]
    help_header = [gettext("Column"), gettext("Meaning"), gettext("Example")]
    return spreadsheets.workbook(
        [_sheet(kind, [column.key for column in shown], []), _sheet("help", help_header, help_rows)]
    )


def refused_workbook(table: Table, problems: Iterable[Problem]) -> bytes:
    """Each bad row as it was, behind its line and causes. Once put right, the workbook can be uploaded itself."""
    by_row = defaultdict(list)
    for problem in problems:
        by_row[table.number_of(problem)].append(problem)
    cells = dict(table.lines)
    rows = []
    for row, faults in by_row.items():
        columns = "\n".join(problem.column for problem in faults)
        causes = "\n".join(translate(problem.cause) for problem in faults)
        rows.append([table.row_name(row) if row else "", columns, causes, *cells.get(row, ())])
    header = [gettext("Line"), gettext("Column"), gettext("Cause"), *table.header.cells]
    return spreadsheets.workbook([_sheet("refused", header, rows)])


def _sheet(name: str, header: list[str], rows: list[list[str]]) -> spreadsheets.Table:
    width = max(map(len, [header, *rows]))
    header, *rows = ([*cells, *[""] * (width - len(cells))] for cells in [header, *rows])
    return spreadsheets.Table(name, [spreadsheets.Column(title) for title in header], rows)
