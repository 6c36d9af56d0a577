"""Geocodes a table of addresses."""

from collections import Counter
from pathlib import Path

from routing.addresses.geocoder import Geocoder
from routing.addresses.locate import ENDS_A_REPORT
from routing.addresses.result import Status
from routing.errors import InputError
from routing.files.booking_columns import PART_NAMES
from routing.files.bookings import street_line
from routing.files.columns import Column, Columns
from routing.files.table import open_table
from routing.files.text import squeeze
from routing.files.writing import csv_text, write_text
from routing.progress import Progress, Report, silent

ADDRESS_COLUMNS = Columns(
    *(Column(key, key, PART_NAMES[key]) for key in ("address", "number", "addition", "postcode", "place")),
    needed=[["address", "postcode", "place"]],
)
ADDED = ("lat", "lon", "status", "match", "reason")


def geocode_file(source: Path, target: Path, geocoder: Geocoder, report: Report = silent) -> Counter[Status]:
    """Every row and column is kept; columns of an earlier run are written anew."""
    table = open_table(source, ADDRESS_COLUMNS)
    rows = list(table.rows())
    if problems := [problem for row in rows for problem in row.problems]:
        raise InputError(problems)
    kept = [position for position, header in enumerate(table.header.cells) if squeeze(header) not in ADDED]
    lines: list[list[object]] = [[*(table.header.cells[position] for position in kept), *ADDED]]
    counts = Counter[Status]()
    for done, row in enumerate(rows):
        if done % ENDS_A_REPORT == 0:
            report(Progress("addresses", done / len(rows)))
        address = street_line(row.text("address"), row.text("number"), row.text("addition"))
        result = geocoder.geocode(address, row.text("postcode"), row.text("place"))
        cells = row.cells + [""] * (len(table.keys) - len(row.cells))
        lat, lon, label = (*result.match.point, result.match.label) if result.match else ("", "", "")
        lines.append([*(cells[position] for position in kept), lat, lon, result.status, label, result.reason])
        counts[result.status] += 1
    write_text(target, csv_text(lines))
    return counts
