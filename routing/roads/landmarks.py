"""Places that passengers name instead of giving an address."""

from enum import StrEnum
from typing import NamedTuple


class LandmarkKind(StrEnum):
    HOSPITAL = "hospital"
    CARE_HOME = "care_home"
    STATION = "station"
    AIRPORT = "airport"


class Landmark(NamedTuple):
    """Stored maps hold these fields in this order."""

    kind: str
    names: list[str]  # the usual one first
    lat: float
    lon: float
    address: str = ""  # these three are often missing from the map
    postcode: str = ""
    town: str = ""
