"""Chargers, from a table or from an OCPI locations file."""

from pathlib import Path
from typing import NamedTuple

from routing.errors import Message
from routing.files.columns import Column, Columns, names
from routing.files.notices import Notice
from routing.files.ocpi import LONGEST_ID, LONGEST_NAME, is_ocpi, parse_locations
from routing.files.points import LAT, LON, read_point
from routing.files.table import Reading, Table, parse_table
from routing.files.text import read_bytes
from routing.files.values import BadValue, identifier, parse_number, quoted, text_up_to
from routing.model.bounds import Bounds
from routing.model.charger import LEAST_KW, MOST_KW, Charger

CHARGER_COLUMNS = Columns(
    Column("charger_id", Message("Charger"), names("id charger code laadpaal laadpunt laadpuntid laadlocatie lader")),
    LAT,
    LON,
    Column("kw", Message("Power in kW"), names("power powerkw maxkw vermogen vermogenkw laadvermogen")),
    Column("name", Message("Name"), names("naam locatie adres address")),
    needed=[["charger_id"], ["lat"], ["lon"], ["kw"]],
)


class ChargerFile(NamedTuple):
    chargers: tuple[Charger, ...]  # in file order, which is their order in a given matrix
    notices: tuple[Notice, ...] = ()  # what was left out, and why


def read_chargers(path: Path, bounds: Bounds | None = None) -> ChargerFile:
    return parse_chargers(read_bytes(path), str(path), bounds)


def parse_chargers(data: bytes, name: str, bounds: Bounds | None = None) -> ChargerFile:
    """A bad row refuses a table. An OCPI file is not the user's to correct, so there it is left out and named."""
    if is_ocpi(data):
        return ChargerFile(*parse_locations(data, name, bounds))
    table = parse_table(data, name, CHARGER_COLUMNS)
    return ChargerFile(chargers_in(table, bounds), tuple(table.notices))


def chargers_in(table: Table, bounds: Bounds | None) -> tuple[Charger, ...]:
    reading, row_of = Reading[Charger](), dict[str, int]()
    for row in table.rows():
        key, kw = row.required("charger_id", identifier(LONGEST_ID)), row.required("kw", _parse_kw)
        point, name = read_point(row, "lat", "lon", bounds), row.optional("name", text_up_to(LONGEST_NAME), "")
        if key and row_of.setdefault(key, row.number) != row.number:
            row.refuse("charger_id", Message("{charger} is also in row {row}", charger=key, row=row_of[key]))
        reading.add(row, Charger(key, point, kw, name) if key and point and kw else None)
    return tuple(reading.all_or_nothing())


def _parse_kw(text: str) -> float:
    number = text[:-2].strip() if text.casefold().endswith("kw") else text
    if not LEAST_KW <= (kw := parse_number(number)) <= MOST_KW:
        limits = {"lowest": LEAST_KW, "highest": MOST_KW}
        raise BadValue(Message("{value} is not from {lowest} to {highest} kW", value=quoted(text), **limits))
    return kw
