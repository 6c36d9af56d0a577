"""Geocodes a table of addresses."""

from collections import Counter
from pathlib import Path

from routing.addresses.geocoder import Geocoder
from routing.addresses.locate import ENDS_A_REPORT
from routing.addresses.result import Result, Status
from routing.errors import InputError
from routing.files.address_cells import ADDRESS_COLUMNS, read_address
from routing.files.cells import as_shown
from routing.files.columns import Columns
from routing.files.notices import Kind, Notice, tell
from routing.files.table import Row, Table, parse_table
from routing.files.text import read_bytes, squeeze
from routing.files.writing import csv_text, write_text
from routing.progress import Progress, Report, silent

COLUMNS = Columns(*ADDRESS_COLUMNS, needed=[["address", "postcode", "place"]])
ADDED = ("lat", "lon", "status", "match", "reason", "candidate")


def geocode_file(source: Path, target: Path, geocoder: Geocoder, report: Report = silent) -> Counter[Status]:
    """Every row and column is kept; only the columns of an earlier run are written anew."""
    table = parse_table(read_bytes(source), str(source), COLUMNS)
    kept = _kept_headers(table)
    tell(_notices(table, kept))
    rows = list(table.rows())
    if problems := [problem for row in rows for problem in row.problems]:
        raise InputError(problems)
    lines: list[list[object]] = [[*kept.values(), *ADDED]]
    counts = Counter[Status]()
    for done, row in enumerate(rows):
        if done % ENDS_A_REPORT == 0:
            report(Progress("addresses", done / len(rows)))
        result = _look_up(row, geocoder)
        lat, lon, label = (*result.match.point, result.match.label) if result.match else ("", "", "")
        candidate = result.candidates[0].label if result.candidates and not result.match else ""
        own = [as_shown(row.cells[position]) for position in kept]
        lines.append([*own, lat, lon, result.status, label, result.reason, candidate])
        counts[result.status] += 1
    write_text(target, csv_text(lines))
    return counts


def _look_up(row: Row, geocoder: Geocoder) -> Result:
    typed = read_address(row)
    if row.problems:
        return Result(Status.REVIEW, reason=row.problems[0].cause)
    return geocoder.geocode(typed.address, typed.postcode, typed.place)


def _kept_headers(table: Table) -> dict[int, str]:
    """By position. A user's column that is called as one of ours gets another name."""
    headers = table.header.cells
    is_our_own = set(ADDED[:-1]) <= set(headers)
    kept: dict[int, str] = {}
    for position, header in enumerate(headers):
        if not (is_our_own and header in ADDED):
            while squeeze(header) in ADDED or (header != headers[position] and header in headers):
                header = f"original_{header}"
            kept[position] = header
    return kept


def _notices(table: Table, kept: dict[int, str]) -> list[Notice]:
    notices = [notice for notice in table.notices if notice.kind != Kind.UNREAD_COLUMN]
    for column in table.unread_columns:
        if (header := kept.get(column.position)) is not None:
            renamed = f", as {header}" if header != table.header.cells[column.position] else ""
            notices.append(Notice(f"is no part of the address, and is copied{renamed}", table.name, column=column.name))
    return notices
