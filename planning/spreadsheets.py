"""Tables as Excel workbooks and as CSV for Dutch Excel. In both, users' text stays text."""

import csv
import datetime as dt
import io
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from typing import Any, NamedTuple

from routing.files.cells import guard
from routing.files.xlsx_writing import SheetColumn, Workbook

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
    book = Workbook()
    for table in tables:
        book.add_sheet(table.name, [_sheet_column(book, column, cells) for column, cells in _by_column(table)])
    return book.to_bytes()


def dutch_csv(table: Table) -> bytes:
    """Semicolons, decimal commas, days first, and the byte-order mark that makes Excel read UTF-8."""
    columns = []
    for column, cells in _by_column(table):
        written = {cell: _dutch(cell, column) for cell in set(cells)}
        columns.append([str(column.title), *map(written.get, cells)])
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(zip(*columns, strict=True))
    return text.getvalue().encode("utf-8-sig")


def _by_column(table: Table) -> Iterator[tuple[Column, Sequence[Any]]]:
    """A column has few distinct values, so it is quick to write each of those once."""
    cells = zip(*table.rows, strict=True) if table.rows else [()] * len(table.columns)
    return zip(table.columns, cells, strict=True)


def _sheet_column(book: Workbook, column: Column, cells: Sequence[Any]) -> SheetColumn:
    usual = column.kind.value
    written = {
        cell: book.cell(cell.value, cell.kind.value) if isinstance(cell, Cell) else book.cell(cell, usual)
        for cell in dict.fromkeys(cells)
    }
    longest = max([len(cell) for cell in written if isinstance(cell, str)], default=len(usual))
    width = min(max(len(column.title), longest, 10) + 2, WIDEST_COLUMN)
    return SheetColumn(str(column.title), width, column.kind.value, list(map(written.__getitem__, cells)))


def _dutch(cell: Any, column: Column) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return guard(cell)
    if isinstance(cell, dt.date):
        day = f"{cell.day:02}-{cell.month:02}-{cell.year}"
        return (
            f"{day} {cell.hour:02}:{cell.minute:02}"
            if isinstance(cell, dt.datetime) and column.kind is Kind.MOMENT
            else day
        )
    return (f"{cell:.2f}" if column.kind == Kind.EURO else f"{float(cell):.12g}").replace(".", ",")
