"""Real addresses, typed in the ways that people get them right and wrong. Each comes with what should happen."""

import random
import re
import string
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from routing.addresses.bag import BagAddress, read_bag
from routing.model.place import Point
from routing.progress import silent

Cells = tuple[str, str, str]
REMARKS = ("{} (Zorgcentrum De Hof)", "t/o {}", "{}, bel 2x", "{} achterom", "{}, kamer 12", "{} - graag 3x bellen")
SHORT_FORMS = {"straat": "str", "laan": "ln.", "plein": "pl.", "Burgemeester": "Burg.", "Sint": "St.", "1e": "Eerste"}


class Typed(NamedTuple):
    form: str
    cells: Cells
    status: str  # "found", "review", or "unresolved" for either of review and not_found
    point: Point | None


def sample_addresses(bag: Path, count: int, rng: random.Random) -> list[BagAddress]:
    sample: list[BagAddress] = []
    for seen, row in enumerate(row for row in read_bag(bag, silent) if isinstance(row, BagAddress) and row.postcode):
        if seen < count:
            sample.append(row)
        elif (place := rng.randrange(seen + 1)) < count:
            sample[place] = row
    rng.shuffle(sample)
    return sample


def typed_forms(addresses: list[BagAddress], is_shared: Callable[[str], bool], rng: random.Random) -> Iterator[Typed]:
    """One form an address. Without its postcode, an address in a town whose name is shared needs review."""
    for address in addresses:
        right, wrong = _right_forms(address, rng), _wrong_forms(address, rng.choice(addresses))
        form = rng.choice([*right, *wrong])
        if form in wrong:
            yield Typed(form, wrong[form], "unresolved", None)
        elif is_shared(address.town) and address.postcode[:4] not in " ".join(right[form]):
            yield Typed(form, right[form], "review", None)
        else:
            yield Typed(form, right[form], "found", Point(address.lat, address.lon))


def _right_forms(address: BagAddress, rng: random.Random) -> dict[str, Cells]:
    street, number, letter, addition, postcode, town = address[:6]
    house = f"{number}{letter}-{addition}".rstrip("-")
    line, spaced = f"{street} {house}", f"{postcode[:4]} {postcode[4:]}"
    short = re.sub("|".join(rf"{word}\b" for word in SHORT_FORMS), lambda word: SHORT_FORMS[word[0]], street)
    return {
        "clean": (line, postcode, town),
        "postcode and number": (f"{number} {letter} {addition}".lower(), spaced.lower(), ""),
        "postcode and number in one cell": (f"{postcode} {house}", "", ""),
        "four digits of the postcode": (line, postcode[:4], town),
        "postcode in the town's cell": (line, "", f"{spaced}  {town.upper()}"),
        "one cell, no commas": (f"{line} {postcode} {town}".lower(), "", ""),
        "one cell, no postcode": (f"{line} {town}", "", ""),
        "one cell, town first": (f"{town}, {line}", "", ""),
        "with a building's name": (f"Zorgcentrum De Hof, {line}, {spaced} {town}", "", ""),
        "with a remark": (rng.choice(REMARKS).format(line), rng.choice([postcode, ""]), town),
        "no accents or punctuation": (f"{_bare(street)} {house}", "", _bare(town)),
        "short forms": (f"{short} {house}", "", town),
        "typing error, with postcode": (f"{_slip(street, rng)} {house}", postcode, ""),
        "typing error, no postcode": (f"{_slip(street, rng)} {house}", "", town),
    }


def _wrong_forms(address: BagAddress, other: BagAddress) -> dict[str, Cells]:
    street, number, _, _, postcode, town = address[:6]
    forms = {
        "no such number": (f"{street} {number + 90_000}", postcode, town),
        "no number": (re.sub(r"\d", "", street), "", town),
        "misspelt town": (f"{street} {number}", "", f"{town[:-1]}qx"),
    }
    if other.town != town and other.street != street:
        forms["another town's postcode"] = (f"{street} {number}", other.postcode, town)
        forms["another street's postcode"] = (f"{street} {other.number}", other.postcode, "")
    return forms


def _bare(text: str) -> str:
    return re.sub(r"[.-]", " ", unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().replace("'", ""))


def _slip(street: str, rng: random.Random) -> str:
    """One letter dropped, doubled, replaced, or swapped with the next."""
    if not (places := [match.start() for match in re.finditer(r"(?<=[A-Za-z])(?=[a-z]{2})", street)]):
        return street
    at = rng.choice(places)
    a, b = street[at : at + 2]
    return street[:at] + rng.choice([b, a + a + b, rng.choice(string.ascii_lowercase) + b, b + a]) + street[at + 2 :]
