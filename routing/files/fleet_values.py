"""A base's lists and a firm's share, as typed in a file or a form."""

import re
from collections.abc import Collection

from routing.errors import Message
from routing.files.columns import names
from routing.files.text import squeeze
from routing.files.values import BadValue, parse_number, quoted

LARGEST_SHARE = 1e12
CAR_WORDS = names("auto autos personenauto personenautos personenwagen personenwagens taxi taxis sedan sedans cars")
VAN_WORDS = names("bus bussen busje busjes rolstoelbus rolstoelbussen taxibus taxibussen vans")
DUTCH_VEHICLES = dict.fromkeys(CAR_WORDS, "car") | dict.fromkeys(VAN_WORDS, "van")
BETWEEN_VEHICLES = ("en", "and", "+", "&")
SEPARATORS = re.compile(r"[\s,;|/]+")
POSTCODE_RANGE = re.compile(r"([1-9]\d{3})(?:-([1-9]\d{3}))?", re.ASCII)


def parse_share(text: str) -> float:
    share = parse_number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)
    if not 0 <= share <= LARGEST_SHARE:
        raise BadValue(Message("{value} is negative or far too large", value=quoted(text)))
    return float(f"{share:.15g}") if text.endswith("%") else share  # 1.9% is 0.019, to the last bit


def parse_vehicles(text: str, known: Collection[str]) -> tuple[str, ...]:
    said = [word for word in SEPARATORS.split(text) if word and word not in BETWEEN_VEHICLES]
    if not (vehicles := [_vehicle(part, known) for word in said for part in _parts(word, known)]):
        raise BadValue(Message("must not be empty"))
    return tuple(dict.fromkeys(vehicles))


def parse_vehicle_limits(text: str, known: Collection[str]) -> dict[str, int]:
    limits = {}
    for pair in filter(None, SEPARATORS.split(re.sub(r"\s*[:=]\s*", ":", text))):
        if not (parts := re.fullmatch(r"(.+):(\d{1,6})", pair, re.ASCII)):
            raise BadValue(Message("{value} is not a type with a count, as in car:10 van:3", value=quoted(pair)))
        limits[_vehicle(parts[1], known)] = int(parts[2])
    return limits


def parse_postcodes(text: str) -> frozenset[str]:
    """Four-digit postcodes, and ranges such as 1011-1019."""
    postcodes: set[str] = set()
    for word in filter(None, SEPARATORS.split(re.sub(r"\s*(?:[-–]|t/m)\s*", "-", text))):
        parts = POSTCODE_RANGE.fullmatch(word)
        if not parts or not (span := range(int(parts[1]), int(parts[2] or parts[1]) + 1)):
            raise BadValue(Message("{value} is not a four-digit postcode or a range of them", value=quoted(word)))
        postcodes.update(map(str, span))
    return frozenset(postcodes)


def _parts(word: str, known: Collection[str]) -> list[str]:
    return [word] if word in known else word.split("+")


def _vehicle(word: str, known: Collection[str]) -> str:
    by_lower_case = {name.casefold(): name for name in known}
    for name in (word, by_lower_case.get(word.casefold()), DUTCH_VEHICLES.get(squeeze(word))):
        if name is not None and name in known:
            return str(name)
    values = {"value": quoted(word), "known": ", ".join(known)}
    raise BadValue(Message("{value} is an unknown vehicle type; the types are {known}", **values))
