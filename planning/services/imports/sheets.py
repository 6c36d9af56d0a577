"""The workbooks that an upload page hands out: a template, and the rows that were refused."""

import io
from collections import defaultdict
from collections.abc import Iterable, Sequence

import xlsxwriter
from django.utils.translation import gettext

from planning.messages import translate
from routing.errors import Problem
from routing.files.columns import Columns
from routing.files.table import Table

COLUMN_WIDTH = 18


def template_workbook(kind: str, columns: Columns) -> bytes:
    """The examples stand on a sheet of their own, so that none is imported by mistake."""
    shown = [column for column in columns.by_key.values() if column.example is not None]
    help_rows = [[column.key, translate(column.meaning), column.example or ""] for column in shown]
    help_header = [gettext("Column"), gettext("Meaning"), gettext("Example")]
    return _workbook({kind: [[column.key for column in shown]], "help": [help_header, *help_rows]})


def refused_workbook(table: Table, problems: Iterable[Problem]) -> bytes:
    """Each bad row as it was, behind its line and causes. Once put right, the workbook can be uploaded itself."""
    by_row = defaultdict(list)
    for problem in problems:
        by_row[problem.row].append(problem)
    cells = dict(table.lines)
    rows = [
        [
            str(row or ""),
            "\n".join(problem.column for problem in faults),
            "\n".join(translate(problem.cause) for problem in faults),
            *cells.get(row or 0, ()),
        ]
        for row, faults in by_row.items()
    ]
    return _workbook({"refused": [[gettext("Line"), gettext("Column"), gettext("Cause"), *table.header.cells], *rows]})


def _workbook(sheets: dict[str, Sequence[Sequence[str]]]) -> bytes:
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as workbook:
        # As text, so that Excel neither runs a cell nor drops the zero of a phone number.
        text, heading = workbook.add_format({"num_format": "@"}), workbook.add_format({"bold": True})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.set_column(0, len(rows[0]) - 1, COLUMN_WIDTH, text)
            sheet.freeze_panes(1, 0)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write_string(row, column, str(cell), text if row else heading)
    return data.getvalue()
