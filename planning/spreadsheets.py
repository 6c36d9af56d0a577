"""Tables as Excel workbooks and as CSV for Dutch Excel. In both, users' text stays text."""

import csv
import datetime as dt
import io
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Any, NamedTuple

import xlsxwriter

from routing.files.cells import guard

WIDEST_COLUMN = 45


class Kind(Enum):
    """Each value is the format in Excel."""

    TEXT = "@"
    WHOLE = "#,##0"
    TENTHS = "#,##0.0"
    HUNDREDTHS = "#,##0.00"
    THOUSANDTHS = "#,##0.000"
    DEGREES = "0.00000"
    PERCENT = "0.0%"
    SIGNED_PERCENT = "+0.0%;-0.0%;0.0%"
    SHARE = "0.00%"
    EURO = "[$€-413] #,##0.00"
    DATE = "dd-mm-yyyy"
    MOMENT = "dd-mm-yyyy hh:mm"


class Column(NamedTuple):
    title: Any  # may be translated lazily
    kind: Kind = Kind.TEXT


class Cell(NamedTuple):
    """A value whose kind is not its column's."""

    value: Any
    kind: Kind


class Table(NamedTuple):
    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]


def workbook(tables: Iterable[Table]) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True}) as book:
        formats = {kind: book.add_format({"num_format": kind.value}) for kind in Kind}
        heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#e1f2f0"})
        for table in tables:
            sheet = book.add_worksheet(table.name[:31])
            sheet.freeze_panes(1, 0)
            for across, column in enumerate(table.columns):
                cells = [row[across] for row in table.rows]
                sheet.write_string(0, across, str(column.title), heading)
                sheet.set_column(across, across, _width(column, cells), formats[column.kind])
                for down, cell in enumerate(cells, start=1):
                    value, kind = cell if isinstance(cell, Cell) else (cell, column.kind)
                    _write(sheet, down, across, value, formats[kind])
    return file.getvalue()


def dutch_csv(table: Table) -> bytes:
    """Semicolons, decimal commas, days first, and the byte-order mark that makes Excel read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(str(column.title) for column in table.columns)
    writer.writerows(
        [_dutch(cell, column) for cell, column in zip(row, table.columns, strict=True)] for row in table.rows
    )
    return text.getvalue().encode("utf-8-sig")


def _width(column: Column, cells: Sequence[Any]) -> int:
    longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=len(column.kind.value))
    return min(max(len(column.title), longest, 10) + 2, WIDEST_COLUMN)


def _write(sheet: Any, down: int, across: int, cell: Any, style: Any) -> None:
    if cell is None or cell == "":
        return
    if isinstance(cell, dt.date):
        sheet.write_datetime(down, across, cell, style)
    elif not isinstance(cell, str):
        sheet.write_number(down, across, float(cell), style)
    elif cell.startswith("<r>"):  # XlsxWriter takes such a string for its own markup, unless it comes in parts
        sheet.write_rich_string(down, across, cell[0], cell[1], cell[2:], style)
    else:
        sheet.write_string(down, across, cell, style)


def _dutch(cell: Any, column: Column) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return guard(cell)
    if isinstance(cell, dt.date):
        return f"{cell:%d-%m-%Y %H:%M}" if column.kind == Kind.MOMENT else f"{cell:%d-%m-%Y}"
    return (f"{cell:.2f}" if column.kind == Kind.EURO else f"{float(cell):.12g}").replace(".", ",")
