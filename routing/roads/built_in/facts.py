"""The tables that the built-in map is made from. tables/CREDITS.md names their sources."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from routing.model.place import Point

TABLES = Path(__file__).parent / "tables"


class PopulatedPlace(NamedTuple):
    name: str
    point: Point
    population: int


class Corridor(NamedTuple):
    name: str
    kind: str  # "motorway" or "trunk" on land; "crossing" for a bridge, dyke or tunnel; "ferry"
    points: tuple[Point, ...]
    minutes: int | None  # of a ferry


def read_rows(table: str) -> list[dict[str, str]]:
    with (TABLES / table).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def places() -> tuple[PopulatedPlace, ...]:
    """Towns, villages and some city districts, largest first."""
    return tuple(
        PopulatedPlace(row["name"], Point(float(row["lat"]), float(row["lon"])), int(row["population"]))
        for row in read_rows("places.csv")
    )


@cache
def corridors() -> tuple[Corridor, ...]:
    largest_by_name = {place.name: place.point for place in reversed(places())}

    def locate(waypoint: str) -> Point:
        return Point(*map(float, waypoint.split())) if waypoint[0].isdigit() else largest_by_name[waypoint]

    return tuple(
        Corridor(row["name"], row["kind"], tuple(map(locate, row["via"].split(";"))), int(row["minutes"] or 0) or None)
        for row in read_rows("corridors.csv")
    )


@cache
def land() -> dict[str, Any]:
    """A GeoJSON MultiPolygon, true to about 2 km."""
    return json.loads((TABLES / "land.geojson").read_bytes())


def on_land(lat: ArrayLike, lon: ArrayLike) -> NDArray[np.bool_]:
    """Per position, whether it is within the outline: a ray to the west then crosses an odd number of shores."""
    lat, lon = np.asarray(lat), np.asarray(lon)
    by_lat = np.argsort(lat, axis=None)
    lats, lons = lat.ravel()[by_lat], lon.ravel()[by_lat]
    inside = np.zeros(lat.size, np.bool_)
    for ring in (ring for polygon in land()["coordinates"] for ring in polygon):
        for (lon_a, lat_a), (lon_b, lat_b) in zip(ring, ring[1:], strict=False):
            level = slice(*np.searchsorted(lats, sorted((lat_a, lat_b))))
            if lat_a != lat_b:
                inside[by_lat[level]] ^= lons[level] > lon_a + (lats[level] - lat_a) * (lon_b - lon_a) / (lat_b - lat_a)
    return inside.reshape(lat.shape)
