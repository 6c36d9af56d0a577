"""The table of Dutch towns and four-digit postcodes that needs no import.

The facts in postcodes.csv and other_names.csv are from GeoNames (https://www.geonames.org), under CC BY 4.0.
generate.py selects and corrects them.
"""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from routing.model.place import Point

POSTCODES = Path(__file__).with_name("postcodes.csv")
OTHER_NAMES = Path(__file__).with_name("other_names.csv")


class Area(NamedTuple):
    """The part of a four-digit postcode that lies in one town."""

    postcode: str
    town: str
    province: str
    point: Point  # its middle
    municipality: str = ""  # known from an imported register only


class OtherName(NamedTuple):
    name: str
    town: str
    postcode: str  # one of the town's, to tell it from towns of the same name


@cache
def built_in_areas() -> tuple[Area, ...]:
    """By postcode. A postcode that spans two towns has an area in each."""
    rows = _rows(POSTCODES)
    return tuple(Area(code, town, province, Point(float(lat), float(lon))) for code, town, province, lat, lon in rows)


@cache
def other_names() -> tuple[OtherName, ...]:
    return tuple(OtherName(*row) for row in _rows(OTHER_NAMES))


def _rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(line for line in file if not line.startswith("#")))[1:]
