"""The columns for the two ends of a ride, and which end a bare header such as "Postcode" belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from routing.errors import Message
from routing.files.address_cells import PART_NAMES as ADDRESS_NAMES
from routing.files.columns import Column, Match, names, paired
from routing.files.points import LAT_NAMES, LON_NAMES, POSITION_NAMES, X_NAMES, Y_NAMES
from routing.files.text import squeeze

SIDE_NAMES = {
    "from": names("from origin pickup van vertrek herkomst ophaal ophalen instap start afhaal departure vanaf")
    + names("haal halen instappen opstap laad"),
    "to": names(
        "to destination dropoff naar bestemming bestemmings aankomst afzet uitstap eind breng arrival doel aflever"
    )
    + names("brengen afzetten uitstappen afstap los eindbestemming waarheen"),
}
AS_OFTEN_A_TIME = names("pickup vertrek aankomst ophalen dropoff start departure arrival eind vanaf")  # by themselves
AS_OFTEN_A_TIME += names("halen instappen brengen afzetten uitstappen")
ONLY_AS_A_PREFIX = names("laad los")
PART_NAMES = ADDRESS_NAMES | {
    "lat": LAT_NAMES + Y_NAMES,
    "lon": LON_NAMES + X_NAMES,
    "position": POSITION_NAMES,
    "name": names("locatie location locatienaam instelling gebouw punt"),
    "approximate": names("approximate benaderd"),
}
PART_BY_NAME = {name: part for part, known in PART_NAMES.items() for name in known}
WHERE = {"address", "postcode", "place", "lat", "position", "name"}  # any of these says where an end is


def _end(side: str, part: str, meaning: str, example: str | None = None) -> Column:
    headers = paired(SIDE_NAMES[side], PART_NAMES[part])
    if part in ("address", "number", "postcode", "place", "lat", "lon"):
        alone = [
            name for name in SIDE_NAMES[side] if name not in AS_OFTEN_A_TIME + ONLY_AS_A_PREFIX and part == "address"
        ]
        unsure = [name for name in headers if len(name) < 4 or "start" in name]
        return Column(f"{side}_{part}", meaning, headers, example, vague=(*alone, *unsure))
    named = paired(SIDE_NAMES[side], ["naam", "name"]) if part == "name" else ()
    return Column(f"{side}_{part}", meaning, vague=(*headers, *named))


COLUMNS = [
    _end("from", "name", Message("From: name of the building")),
    _end("from", "address", Message("From: address"), "Voorbeeldstraat 14 d"),
    _end("from", "number", Message("From: house number")),
    _end("from", "letter", Message("From: house letter")),
    _end("from", "addition", Message("From: addition")),
    _end("from", "postcode", Message("From: postcode"), "3511 AB"),
    _end("from", "place", Message("From: town"), "Utrecht"),
    _end("from", "country", Message("From: country")),
    _end("from", "lat", Message("From: latitude"), "52.0907"),
    _end("from", "lon", Message("From: longitude"), "5.1214"),
    _end("from", "position", Message("From: both coordinates")),
    _end("from", "approximate", Message("From: position is approximate")),
    _end("to", "name", Message("To: name of the building")),
    _end("to", "address", Message("To: address"), "Proeflaan 2"),
    _end("to", "number", Message("To: house number")),
    _end("to", "letter", Message("To: house letter")),
    _end("to", "addition", Message("To: addition")),
    _end("to", "postcode", Message("To: postcode"), "8011 AB"),
    _end("to", "place", Message("To: town"), "Zwolle"),
    _end("to", "country", Message("To: country")),
    _end("to", "lat", Message("To: latitude"), "52.5125"),
    _end("to", "lon", Message("To: longitude"), "6.0944"),
    _end("to", "position", Message("To: both coordinates")),
    _end("to", "approximate", Message("To: position is approximate")),
]
END_KEYS = {column.key for column in COLUMNS}


@dataclass
class _Group:
    """Columns beside each other that can be of one end."""

    side: str = ""
    places: dict[str, int] = field(default_factory=dict)  # by part
    follows_another: bool = False


def place_by_position(headers: Sequence[str], matches: Sequence[Match]) -> list[Match]:
    """Bare headers go with the end that they stand beside. Of two ends without a name, the first is the pickup."""
    placed = _names_before_addresses(headers, matches)
    groups = _groups(headers, placed)
    open_sides = [side for side in SIDE_NAMES if not any(group.side == side for group in groups)]
    nameless = [group for group in groups if not group.side and WHERE.intersection(group.places)]
    if nameless and len(nameless) == len(open_sides):
        for group, side in zip(nameless, open_sides, strict=True):
            group.side = side
    elif any(group.follows_another and "address" not in group.places for group in nameless):
        return placed  # as in "Van, Naar, Postcode, Postcode"
    for group in groups:
        for part, place in group.places.items():
            if group.side and placed[place].key not in END_KEYS:
                placed[place] = Match(f"{group.side}_{part}")
    return placed


def _names_before_addresses(headers: Sequence[str], matches: Sequence[Match]) -> list[Match]:
    """Where "Bestemming" has a column with its address as well, it holds the building's name."""
    placed, keys = list(matches), [match.key for match in matches]
    for place, (header, following) in enumerate(zip(headers, [*headers[1:], ""], strict=True)):
        side = keys[place].removesuffix("_address")
        is_only_the_side = squeeze(header) in SIDE_NAMES.get(side, ())
        if is_only_the_side and (keys.count(keys[place]) > 1 or bare_part(following) == "address"):
            placed[place] = Match(f"{side}_name")
    return placed


def _groups(headers: Sequence[str], matches: Sequence[Match]) -> list[_Group]:
    groups: list[_Group] = []
    is_open = False
    for place, (header, (key, _)) in enumerate(zip(headers, matches, strict=True)):
        side, _, part = key.partition("_") if key in END_KEYS else ("", "", bare_part(header))
        if key == "booking_id" and not (is_open and "address" in groups[-1].places):
            part = ""  # "Nr" is a house number only behind a street
        if not part:
            is_open = is_open and not key
            continue
        if not is_open or part in groups[-1].places or (side and groups[-1].side not in ("", side)):
            groups.append(_Group(follows_another=is_open))
        groups[-1].side = groups[-1].side or side
        groups[-1].places[part] = place
        is_open = True
    return groups


def bare_part(header: str) -> str:
    return PART_BY_NAME.get(squeeze(re.sub(r"[ _][AB]$", "", header)).rstrip("12"), "")
