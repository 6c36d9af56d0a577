"""Towns by name and by postcode. Names are never matched loosely: Montfort is 150 km from Montfoort."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from statistics import median

from rapidfuzz import process
from rapidfuzz.distance import OSA

from routing.addresses.builtin import Area, built_in_areas, other_names
from routing.files.text import squeeze, words
from routing.model.bounds import metres_between
from routing.model.place import Point

ONE_TOWN_M = 8000  # areas of one name that lie this near each other are one town
PROVINCE_MARKS = {
    "Drenthe": "dr d",
    "Flevoland": "fl",
    "Friesland": "fr frl f fryslan",
    "Gelderland": "gld gl",
    "Groningen": "gr gn gron",
    "Limburg": "l lb li limb",
    "Noord-Brabant": "nb nbr brabant",
    "Noord-Holland": "nh",
    "Overijssel": "ov o",
    "Utrecht": "ut u",
    "Zeeland": "zld ze z",
    "Zuid-Holland": "zh",
}
MARKS_IN_OFFICIAL_NAMES = frozenset({"gld", "gn", "l", "nb", "nh", "ut", "ac"})  # as in "Hengelo (Gld)"
DISTRICTS = frozenset({"centrum", "stad", "noord", "oost", "zuid", "west", "zuidoost", "zo", "nieuwwest"})
SHORT_WORDS = {"st": "sint", "ad": "aanden", "a": "aan", "d": "den", "de": "den", "nw": "nieuw", "tweede": "2e"}
SHORT_WORDS |= {"eerste": "1e", "het": "t"}


@dataclass(frozen=True, eq=False)
class Town:
    name: str
    areas: tuple[Area, ...]

    @cached_property
    def postcodes(self) -> frozenset[str]:
        return frozenset(area.postcode for area in self.areas)

    @cached_property
    def point(self) -> Point:
        """The middle of its most central area: the mean of them all may lie in a lake."""
        points = [area.point for area in self.areas]
        middle = Point(median(point.lat for point in points), median(point.lon for point in points))
        return min(points, key=lambda point: metres_between(point, middle))

    @cached_property
    def region(self) -> str:
        return next((area.municipality for area in self.areas if area.municipality), self.areas[0].province)

    def lies_in(self, region: str) -> bool:
        names = (squeeze(name) for area in self.areas for name in (area.municipality, area.province))
        marks = (mark for area in self.areas for mark in PROVINCE_MARKS.get(area.province, "").split())
        return region in names or region in marks


@lru_cache(maxsize=16_384)
def town_key(name: str) -> str:
    """Equal for the spellings of one name: "St. Oedenrode" and "Sint-Oedenrode"."""
    return "".join(SHORT_WORDS.get(word, word) for word in words(name))


def _plain_key(name: str) -> str:
    *start, last = words(name) or [""]
    return town_key(" ".join(start) if start and last in MARKS_IN_OFFICIAL_NAMES else name)


class Towns:
    def __init__(self, imported: Iterable[Area] = ()) -> None:
        self._by_name: dict[str, list[Town]] = defaultdict(list)
        self._by_postcode: dict[str, list[Town]] = defaultdict(list)
        for town in _gather([*built_in_areas(), *imported]):
            for key in {_plain_key(town.name), *(town_key(area.town) for area in town.areas)}:
                self._by_name[key].append(town)
            for postcode in town.postcodes:
                self._by_postcode[postcode].append(town)
        official = set(self._by_name)
        for other in other_names():
            if (key := town_key(other.name)) not in official and not self._by_name[key]:
                self._by_name[key] = [town for town in self.named(other.town) if other.postcode in town.postcodes]
        self._names = list(self._by_name)

    def at(self, postcode: str) -> list[Town]:
        return self._by_postcode.get(postcode[:4], [])

    def called(self, name: str) -> list[Town]:
        return self._by_name.get(town_key(name), [])

    def named(self, text: str) -> list[Town]:
        """Every town that this can mean. A province, municipality or district may follow the name."""
        if towns := self.called(text):
            return towns
        typed = words(text)
        for end in range(len(typed) - 1, max(0, len(typed) - 5), -1):
            rest = "".join(word for word in typed[end:] if word not in ("gem", "gemeente"))
            named = self.called(" ".join(typed[:end]))
            if towns := [town for town in named if rest and (rest in DISTRICTS or town.lies_in(rest))]:
                return towns
        return []

    def resembling(self, name: str) -> list[Town]:
        """For a person to choose from."""
        key = town_key(name)
        close = process.extract(key, self._names, scorer=OSA.distance, score_cutoff=min(2, len(key) // 3))
        return list(dict.fromkeys(town for key, _, _ in close for town in self._by_name[key]))


def _gather(areas: Iterable[Area]) -> list[Town]:
    groups_by_name: dict[str, list[list[Area]]] = defaultdict(list)
    for area in areas:
        groups = groups_by_name[_plain_key(area.town)]
        joined = [group for group in groups if any(_of_one_town(area, other) for other in reversed(group))]
        groups[:] = [group for group in groups if group not in joined]
        groups.append([*(other for group in joined for other in group), area])
    return [Town(group[-1].town, tuple(group)) for groups in groups_by_name.values() for group in groups]


def _of_one_town(a: Area, b: Area) -> bool:
    same_city = a.postcode[:2] == b.postcode[:2] and metres_between(a.point, b.point) <= ONE_TOWN_M
    return a.postcode == b.postcode or same_city or metres_between(a.point, b.point) <= ONE_TOWN_M / 2
