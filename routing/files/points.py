"""Coordinates in a table."""

import re
from pathlib import Path

from routing.errors import Message
from routing.files.columns import Column, Columns, names
from routing.files.rd import from_rd
from routing.files.table import Reading, Row, open_table
from routing.files.values import BadValue, parse_number, quoted
from routing.model.bounds import Bounds
from routing.model.place import Point

FAR_OUTSIDE_M = 50_000  # nearer than this a point may be right, and only lack a road
LARGEST_ON_THE_GRID = 1_000_000
LAT_NAMES = names("lat latitude breedtegraad breedte")
LON_NAMES = names("lon lng long longitude lengtegraad lengte")
X_NAMES, Y_NAMES = (names(f"{axis} rd{axis} {axis}rd {axis}coordinaat {axis}coordinate {axis}coord") for axis in "xy")
POSITION_NAMES = names("coordinaten coordinates coordinaat gps positie position latlon latlng latlong")
LAT = Column("lat", Message("Latitude"), LAT_NAMES, "52.0907", vague=Y_NAMES)
LON = Column("lon", Message("Longitude"), LON_NAMES, "5.1214", vague=X_NAMES)
POSITION = Column("position", Message("Both coordinates"), vague=POSITION_NAMES)
POINT_COLUMNS = Columns(LAT, LON, POSITION, needed=[["lat", "position"], ["lon", "position"]])
COORDINATE = r"(-?\d{1,3}[.,]\d{2,}|\d{5,6}(?:\.\d+)?) ?°? ?[NEO]?"
BOTH_COORDINATES = re.compile(rf"[(\[]? ?{COORDINATE}(?: ?[,;/] ?| +){COORDINATE} ?[)\]]?")
WELL_KNOWN_TEXT = re.compile(r"POINT ?\( ?(-?[\d.]+) (-?[\d.]+) ?\)", re.IGNORECASE)


def read_points(path: Path, bounds: Bounds | None = None) -> list[Point]:
    return list(read_points_by_row(path, bounds).values())


def read_points_by_row(path: Path, bounds: Bounds | None = None) -> dict[int, Point]:
    reading = Reading[Point]()
    for row in open_table(path, POINT_COLUMNS).rows():
        reading.add(row, read_point(row, "lat", "lon", bounds))
    return dict(zip(reading.good, reading.all_or_nothing(), strict=True))


def has_point(row: Row, lat_key: str, lon_key: str) -> bool:
    """Many systems write 0, 0 for a position that they do not know."""
    cells = (row.text(key) for key in (lat_key, lon_key, _position_key(lat_key)))
    return any(cell.strip("0.,;- ") for cell in cells)


def read_point(
    row: Row, lat_key: str, lon_key: str, bounds: Bounds | None, margin_m: float = FAR_OUTSIDE_M
) -> Point | None:
    """In degrees or on the national grid, from two columns or from one."""
    if row.text(_position_key(lat_key)) and not (row.text(lat_key) or row.text(lon_key)):
        return read_position(row, _position_key(lat_key), bounds, margin_m)
    lat, lon = row.required(lat_key, _parse_coordinate), row.required(lon_key, _parse_coordinate)
    return None if lat is None or lon is None else _checked(row, lat_key, Point(lat, lon), bounds, margin_m)


def is_position(text: str) -> bool:
    return bool(BOTH_COORDINATES.fullmatch(text) or WELL_KNOWN_TEXT.fullmatch(text))


def read_position(row: Row, key: str, bounds: Bounds | None, margin_m: float = FAR_OUTSIDE_M) -> Point | None:
    point = row.required(key, _parse_position)
    return point and _checked(row, key, point, bounds, margin_m)


def _position_key(lat_key: str) -> str:
    return lat_key.removesuffix("lat") + "position"


def _checked(row: Row, key: str, point: Point, bounds: Bounds | None, margin_m: float) -> Point | None:
    point = from_rd(*point) or point
    if (largest := max(point, key=abs)) > 180:
        cause: Message | None = _not_in_degrees(f"{largest:.15g}")
    else:
        cause = misplaced_cause(point, bounds, margin_m)
    if cause:
        row.refuse(key, cause)
    return None if cause else point


def misplaced_cause(point: Point, bounds: Bounds | None, margin_m: float = FAR_OUTSIDE_M) -> Message | None:
    """Why this position cannot be right, if it cannot."""
    if bounds and bounds.metres_outside(point) > margin_m:
        if bounds.metres_outside(Point(point.lon, point.lat)) <= FAR_OUTSIDE_M:
            return Message("{lat}, {lon} is off the map: latitude and longitude seem swapped", **point._asdict())
        km = round(bounds.metres_outside(point) / 1000)
        return Message("{lat}, {lon} is {km} km outside the map", km=km, **point._asdict())
    if point == (0, 0) or abs(point.lat) > 90 or abs(point.lon) > 180:
        return Message("{lat}, {lon} is not a real position", **point._asdict())
    return None


def _parse_position(text: str) -> Point:
    if lon_first := WELL_KNOWN_TEXT.fullmatch(text):
        return Point(parse_number(lon_first[2]), parse_number(lon_first[1]))
    if not (both := BOTH_COORDINATES.fullmatch(text)):
        raise BadValue(Message("{value} is not a position such as 52.0907, 5.1214", value=quoted(text)))
    return Point(parse_number(both[1]), parse_number(both[2]))


def _parse_coordinate(text: str) -> float:
    number = parse_number(re.sub(r" ?° ?[NEO]?$", "", text))
    if abs(number) > LARGEST_ON_THE_GRID:
        raise BadValue(_not_in_degrees(text))
    return number


def _not_in_degrees(text: str) -> Message:
    return Message("{value} is not in degrees, nor on the RD grid; has it lost its decimal sign?", value=quoted(text))
