"""Whose operating area a ride starts in."""

from collections.abc import Sequence

from routing.model.bounds import metres_between
from routing.model.fleet import Base
from routing.model.place import Location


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
        return min(self._bases, key=lambda base: metres_between(point, base.point), default=None)
