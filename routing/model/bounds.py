import math
from typing import NamedTuple

from routing.model.place import Point

METRES_A_DEGREE = 111_200


def metres_between(a: Point, b: Point) -> float:
    """As the crow flies; close enough within one country."""
    return METRES_A_DEGREE * math.hypot(a.lat - b.lat, (a.lon - b.lon) * math.cos(math.radians((a.lat + b.lat) / 2)))


class Bounds(NamedTuple):
    """The box around a map, in degrees."""

    south: float
    west: float
    north: float
    east: float

    def metres_outside(self, point: Point) -> float:
        nearest = Point(min(max(point.lat, self.south), self.north), min(max(point.lon, self.west), self.east))
        return metres_between(point, nearest)


NETHERLANDS = Bounds(50.74, 3.34, 53.56, 7.23)
