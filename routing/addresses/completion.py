"""The streets and doors that the start of an address may become."""

import re

from routing.addresses.geocoder import Geocoder
from routing.addresses.houses import suffix_key
from routing.addresses.result import Candidate
from routing.files.text import squeeze

SO_FAR = re.compile(
    r"(?P<street>[^,]+?)(?: (?P<number>\d{1,5})(?P<suffix>[a-z]?(?:-\w+)?)(?:[, ]+(?P<town>\D*))?|, ?(?P<place>\D*))?",
    re.IGNORECASE,
)
FEWEST_LETTERS = 3


def complete(geocoder: Geocoder, text: str, town: str, most: int) -> list[Candidate]:
    """From the imported register alone, so that no keystroke leaves the machine. `town` may be its start."""
    if not geocoder.index:
        return []
    parts = SO_FAR.fullmatch(" ".join(text.split()))
    found = []
    if parts and len(letters := squeeze(parts["street"])) >= FEWEST_LETTERS:
        number, suffix = int(parts["number"] or 0), suffix_key(parts["suffix"] or "")
        for street in geocoder.index.streets_starting(letters, parts["town"] or parts["place"] or town, number, most):
            houses = geocoder.index.houses(street, number) if number else geocoder.index.houses_near(street, 1)[:1]
            for house in (house for house in houses if house.suffix.startswith(suffix)):
                postcode, label = (house.postcode, house.label) if number else ("", "")
                found.append(Candidate(house.point, street.town, postcode, street.name, label, street.region))
    if not found and any(map(str.isdigit, text)):  # a postcode with a number, or a street that is spelt otherwise
        found = [door for door in geocoder.within(0).geocode(text, "", town).candidates if door.house]
    return found[:most]
