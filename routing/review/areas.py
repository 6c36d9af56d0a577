"""Whose operating area a ride starts in."""

import math
from collections.abc import Sequence

import numpy as np

from routing.model.fleet import Base
from routing.model.place import Location


class Areas:
    """Finds the base whose area a pickup is in. The area of a base that is left out falls to the nearest."""

    def __init__(self, bases: Sequence[Base]) -> None:
        self._bases = bases
        self._by_postcode = {postcode: base for base in bases for postcode in base.postcodes}
        self._lats, self._lons = np.array([base.point for base in bases]).reshape(-1, 2).T

    def base_of(self, pickup: Location) -> Base | None:
        """By postcode, else the nearest base. None when the pickup has neither a known postcode nor a position."""
        if base := self._by_postcode.get(pickup.postcode_area):
            return base
        if pickup.point is None or not self._bases:
            return None
        lat, lon = pickup.point
        north, east = self._lats - lat, (self._lons - lon) * math.cos(math.radians(lat))
        return self._bases[int(np.hypot(north, east).argmin())]
