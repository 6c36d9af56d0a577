"""Whose operating area a ride starts in."""

import math
from collections.abc import Sequence

from routing.model.fleet import Base
from routing.model.place import Location, Point

METRES_A_DEGREE = 111_200


def straight_line_m(one: Point, other: Point) -> float:
    narrowing = math.cos(math.radians((one.lat + other.lat) / 2))
    return METRES_A_DEGREE * math.hypot(one.lat - other.lat, (one.lon - other.lon) * narrowing)


class Areas:
    """Leave out a firm's bases, and its area falls to the nearest of the others."""

    def __init__(self, bases: Sequence[Base]) -> None:
        self._bases = bases
        self._by_postcode = {postcode: base for base in bases for postcode in base.postcodes}

    def base_of(self, pickup: Location) -> Base | None:
        """By postcode, else the nearest base. None when the pickup has neither a known postcode nor a position."""
        if base := self._by_postcode.get(pickup.postcode_area):
            return base
        if (point := pickup.point) is None:
            return None
        return min(self._bases, key=lambda base: straight_line_m(point, base.point), default=None)
