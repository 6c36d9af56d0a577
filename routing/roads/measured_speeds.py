"""Reads a table of measured speeds per OpenStreetMap way."""

from pathlib import Path

from routing.errors import Message
from routing.files.columns import Column, Columns, names
from routing.files.table import Reading, Table, open_table
from routing.files.values import BadValue, parse_number, quoted, whole_number
from routing.roads.speeds_and_closures import HIGHEST_KMH, LOWEST_KMH, MeasuredSpeed

SPEED_COLUMNS = Columns(
    Column("way_id", Message("OpenStreetMap way"), names("way osmid osmwayid weg wegid")),
    Column("kmh", Message("Speed in km/h"), names("speed speedkmh kph snelheid snelheidkmu kmu")),
    Column("direction", Message("Direction"), names("richting")),
    needed=[["way_id"], ["kmh"]],
)
BOTH: tuple[str, ...] = ("forward", "backward")
DUTCH_DIRECTIONS = {"heen": "forward", "terug": "backward", "beide": "both"}
HIGHEST_WAY_ID = 10**15


def read_measured_speeds(path: Path) -> dict[int, MeasuredSpeed]:
    return measured_speeds_in(open_table(path, SPEED_COLUMNS))


def measured_speeds_in(table: Table) -> dict[int, MeasuredSpeed]:
    reading = Reading[int]()
    kmh_of: dict[tuple[int, str], float] = {}
    for row in table.rows():
        way_id, kmh = row.required("way_id", whole_number(1, HIGHEST_WAY_ID)), row.required("kmh", _parse_kmh)
        directions = row.optional("direction", _parse_directions, BOTH)
        if way_id and kmh and {kmh_of.setdefault((way_id, one), kmh) for one in directions} != {kmh}:
            row.refuse("way_id", Message("an earlier row gives way {way} another speed", way=way_id))
        reading.add(row, way_id)
    return {
        way_id: MeasuredSpeed(*(kmh_of.get((way_id, direction)) for direction in BOTH))
        for way_id in reading.all_or_nothing()
    }


def _parse_kmh(text: str) -> float:
    if not LOWEST_KMH <= (kmh := parse_number(text)) <= HIGHEST_KMH:
        limits = {"lowest": LOWEST_KMH, "highest": HIGHEST_KMH}
        raise BadValue(Message("{value} is not from {lowest} to {highest} km/h", value=quoted(text), **limits))
    return kmh


def _parse_directions(text: str) -> tuple[str, ...]:
    direction = DUTCH_DIRECTIONS.get(text.lower(), text.lower())
    if direction not in (*BOTH, "both"):
        raise BadValue(Message("{value} is not forward, backward or both", value=quoted(text)))
    return BOTH if direction == "both" else (direction,)
