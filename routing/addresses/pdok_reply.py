"""One reply of PDOK, as a small register."""

import re
from collections.abc import Iterable
from typing import Any

from routing.addresses.houses import House
from routing.addresses.index import MOST_NEAR
from routing.addresses.streets import Street, Streets
from routing.addresses.towns import Town, town_key
from routing.model.bounds import NETHERLANDS
from routing.model.place import Point

FIELDS = "straatnaam huisnummer huisletter huisnummertoevoeging postcode woonplaatsnaam gemeentenaam centroide_ll"
POINT = re.compile(r"POINT ?\((?P<lon>\d+\.?\d*) (?P<lat>\d+\.?\d*)\)")


class PdokReply:
    def __init__(self, documents: Iterable[Any]) -> None:
        self._houses: dict[Street, list[House]] = {}
        for document in documents:
            if house := _house(document):
                names = (str(document.get(key, "")) for key in ("straatnaam", "woonplaatsnaam", "gemeentenaam"))
                self._houses.setdefault(Street(0, *names), []).append(house)

    def streets_at(self, postcode: str) -> Streets:
        return Streets(s for s, houses in self._houses.items() if any(house.postcode == postcode for house in houses))

    def streets_in(self, town: Town) -> Streets:
        return Streets(
            street
            for street, houses in self._houses.items()
            if town_key(street.town) == town_key(town.name) and any(h.postcode[:4] in town.postcodes for h in houses)
        )

    def streets_called(self, name: str, town: Town) -> list[Street]:
        return self.streets_in(town).spelled(name)

    def may_exist(self, name: str) -> bool:
        return True  # a reply cannot show that it does not

    def houses(self, street: Street, number: int) -> list[House]:
        return sorted(house for house in self._houses[street] if house.number == number)

    def houses_at(self, postcode: str) -> list[House]:
        return [house for houses in self._houses.values() for house in houses if house.postcode == postcode]

    def houses_near(self, street: Street, number: int) -> list[House]:
        return sorted(self._houses[street], key=lambda house: abs(house.number - number))[:MOST_NEAR]


def same_number(one: Any, other: Any) -> bool:
    """Whether two documents are flats of one house number."""
    both_are_documents = isinstance(one, dict) and isinstance(other, dict)
    return both_are_documents and all(one.get(key) == other.get(key) for key in ("straatnaam", "huisnummer"))


def _house(document: Any) -> House | None:
    if not isinstance(document, dict) or not isinstance(document.get("huisnummer"), int):
        return None
    position = POINT.fullmatch(str(document.get("centroide_ll")))
    if not position or NETHERLANDS.metres_outside(point := Point(float(position["lat"]), float(position["lon"]))):
        return None
    letter, addition = str(document.get("huisletter", "")), str(document.get("huisnummertoevoeging", ""))
    return House(document["huisnummer"], letter, addition, str(document.get("postcode", "")), *point)
