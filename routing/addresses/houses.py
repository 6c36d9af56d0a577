"""House letters and additions."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from routing.files.text import words
from routing.model.bounds import metres_between
from routing.model.place import Point

ONE_DOOR_M = 25
SAME_ADDITION = {"ii": "2", "iii": "3", "iv": "4", "hs": "h", "huis": "h"}
WITHIN_A_HOUSE = re.compile(
    r"(bg|boven|beneden|begane-grond|achter|voor|hs|huis|i{2,3}|iv|\d+-(e-)?(hg|hoog|etage|verdieping|verd)"
    r"|(kamer|kmr|app|appartement|flat|afdeling|afd|ingang|hoofdingang|etage|verdieping|unit)(-.*)?)"
)


class House(NamedTuple):
    number: int
    letter: str
    addition: str
    postcode: str
    lat: float
    lon: float

    @property
    def point(self) -> Point:
        return Point(self.lat, self.lon)

    @property
    def label(self) -> str:
        return f"{self.number}{self.letter}" + (f"-{self.addition}" if self.addition else "")

    @property
    def suffix(self) -> str:
        return suffix_key(f"{self.letter} {self.addition}") if self.letter or self.addition else ""


@lru_cache(maxsize=16_384)
def suffix_key(text: str) -> str:
    """Equal for "D-1" and " d 01"."""
    parts = re.findall(r"[0-9]+|[^0-9 ]+", " ".join(words(text)))
    return "-".join(part.lstrip("0") or "0" for part in parts)


def pick_house(houses: Sequence[House], suffix: str) -> House | None:
    """Of the houses with one number, the one that is meant. None if that is in doubt."""
    if not houses:
        return None
    meant = [house for house in houses if house.suffix == suffix]
    meant = meant or [house for house in houses if _loosely(house.suffix) == _loosely(suffix)]
    if not meant and (outer := _without_floor(suffix)) != suffix:
        return pick_house(houses, outer)
    if not meant:  # with its addition left out, a flat is still found where all of them share a door
        meant = [house for house in houses if not suffix or house.suffix.startswith(f"{suffix}-")]
    return meant[0] if meant and share_a_door([house.point for house in meant]) else None


def share_a_door(points: Sequence[Point]) -> bool:
    return all(metres_between(points[0], point) <= ONE_DOOR_M for point in points[1:])


def _loosely(suffix: str) -> str:
    return "-".join(SAME_ADDITION.get(part, part) for part in suffix.split("-"))


def _without_floor(suffix: str) -> str:
    """A floor or room says nothing of where the house is. Any other addition may be another house."""
    parts = suffix.split("-")
    for kept in range(len(parts)):
        if WITHIN_A_HOUSE.fullmatch("-".join(parts[kept:])):
            return "-".join(parts[:kept])
    return suffix
