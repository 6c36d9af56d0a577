from dataclasses import dataclass
from typing import NamedTuple


class Point(NamedTuple):
    lat: float
    lon: float


@dataclass(frozen=True, slots=True)
class Location:
    """One end of a ride: a position, an address, or both."""

    point: Point | None = None  # None until the address is resolved
    address: str = ""
    postcode: str = ""
    place: str = ""
    approximate: bool = False  # the point is the middle of a postcode or town, not the door

    @property
    def postcode_area(self) -> str:
        """The four digits that say whose operating area this is."""
        return self.postcode.strip()[:4]
