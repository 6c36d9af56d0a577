"""Coordinates in a table."""

import re
from pathlib import Path

from routing.errors import Message
from routing.files.columns import Column, Columns, names
from routing.files.table import Reading, Row, open_table
from routing.files.values import BadValue, parse_number, quoted
from routing.model.bounds import Bounds
from routing.model.place import Point

FAR_OUTSIDE_M = 50_000  # nearer than this a point may be right, and only lack a road
LAT_NAMES = names("lat latitude breedtegraad breedte")
LON_NAMES = names("lon lng long longitude lengtegraad lengte")
LAT = Column("lat", Message("Latitude"), LAT_NAMES, "52.0907")
LON = Column("lon", Message("Longitude"), LON_NAMES, "5.1214")
POINT_COLUMNS = Columns(LAT, LON, needed=[["lat"], ["lon"]])


def read_points(path: Path, bounds: Bounds | None = None) -> list[Point]:
    return list(read_points_by_row(path, bounds).values())


def read_points_by_row(path: Path, bounds: Bounds | None = None) -> dict[int, Point]:
    reading = Reading[Point]()
    for row in open_table(path, POINT_COLUMNS).rows():
        reading.add(row, read_point(row, "lat", "lon", bounds))
    return dict(zip(reading.good, reading.all_or_nothing(), strict=True))


def read_point(
    row: Row, lat_key: str, lon_key: str, bounds: Bounds | None, margin_m: float = FAR_OUTSIDE_M
) -> Point | None:
    lat, lon = row.required(lat_key, _parse_degrees), row.required(lon_key, _parse_degrees)
    if lat is None or lon is None:
        return None
    if cause := misplaced_cause(Point(lat, lon), bounds, margin_m):
        row.refuse(lat_key, cause)
        return None
    return Point(lat, lon)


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


def _parse_degrees(text: str) -> float:
    degrees = parse_number(re.sub(r" ?° ?[NEO]?$", "", text))
    if abs(degrees) > 180:
        raise BadValue(Message("{value} is not in degrees; has it lost its decimal sign?", value=quoted(text)))
    return degrees
