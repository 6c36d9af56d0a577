"""Which columns tell where a ride starts and ends, and which end a bare header such as "Postcode" belongs to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from routing.files.directions import BACK, OUT, SPEAKS_OF_GOING_BACK
from routing.files.end_columns import END_KEYS, PART_NAMES, SIDE_NAMES, bare_part
from routing.files.inference.clues import Clues
from routing.files.inference.contents import Contents
from routing.files.inference.senses import Sense, senses_of
from routing.files.text import squeeze, words

DOOR = {"address", "postcode", "lat", "position"}
WHERE = DOOR | {"place", "name"}  # any of these says where an end is
PART_BY_CONTENTS = {
    Contents.ADDRESSES: "address",
    Contents.POSTCODES: "postcode",
    Contents.POSITIONS: "position",
    Contents.LATITUDES: "lat",
    Contents.LONGITUDES: "lon",
}
NO_PLACES = (Contents.DATES, Contents.WEEKDAYS, Contents.MOMENTS, Contents.TIMES, Contents.JOURNEYS)
OUTWARD = {Sense.HOME: "from", Sense.VENUE: "to"}
SIDES = (Sense.FROM, Sense.TO, Sense.START, Sense.END)


@dataclass
class _Group:
    """Columns beside each other that can be of one end."""

    side: str = ""  # also "home" or "venue", which are the ends of a ride out
    parts: dict[str, Clues] = field(default_factory=dict)
    follows_another: bool = False


def infer_ends(columns: Sequence[Clues]) -> None:
    _names_before_addresses(columns)
    for side in SIDE_NAMES:
        _fill_side(side, columns)
    groups = _groups(columns)
    if _give_sides(groups):
        for group in groups:
            for part, column in group.parts.items():
                if group.side in SIDE_NAMES and not _with_key(f"{group.side}_{part}", columns):
                    column.key = f"{group.side}_{part}"
    if not (_of_side("from", columns) and _of_side("to", columns)):
        _find_journeys(columns)
    _find_direction(columns)


def side_of(header: str) -> str:
    senses = senses_of(header)
    sides = [side for side in (Sense.FROM, Sense.TO) if side in senses]
    if not sides and Sense.VENUE not in senses:
        sides = [side for side, edge in ((Sense.FROM, Sense.START), (Sense.TO, Sense.END)) if edge in senses]
    if sides:
        return str(sides[0]) if len(sides) == 1 else ""
    if Sense.VENUE in senses:
        return Sense.VENUE
    return Sense.HOME if senses & {Sense.HOME, Sense.PERSON} else ""


def is_by_home_and_venue(headers: Sequence[str], keys: Sequence[str]) -> bool:
    """In such a list a ride back has its ends in the same columns as the ride out."""
    return any(side_of(header) in OUTWARD for header, key in zip(headers, keys, strict=True) if key in END_KEYS)


def _part_of(column: Clues) -> str:
    """By its header; by its cells where the header has no word for it, or words that are not known."""
    if column.says(Sense.OTHER, Sense.BACK, Sense.COMPANION, Sense.REMARK, Sense.PHONE) or column.contents in NO_PLACES:
        return ""
    by_cells, side = PART_BY_CONTENTS.get(column.contents, ""), side_of(column.header)
    said = [part for part in PART_NAMES if column.says(part)]
    if axes := [part for part in said if part in ("lat", "lon")]:
        if not (by_cells or (side and column.contents == Contents.NUMBERS)):
            return ""
        return axes[0] if len(axes) == 1 else by_cells
    if column.contents in (Contents.COUNTS, Contents.NUMBERS):
        said = said or (["number"] if side in SIDE_NAMES and column.says_only(*SIDES, Sense.CODE) else [])
        return next((part for part in ("addition", "number", "postcode") if part in said), "")
    if by_cells:
        return by_cells if by_cells in ("address", "postcode") or side or said else ""
    if column.says(Sense.UNKNOWN) and not ("address" in said or (side and column.says(Sense.WHERE))):
        return ""
    if len(said) > 1:  # "Ophaaladres (Plaats)" is one part of the address
        return said[-1] if len(said) == 2 and said[-1] not in ("number", "name") else "address"
    is_only_a_side = column.says_only(*SIDES, Sense.VENUE, Sense.CALLED, Sense.RIDE, Sense.WANTED, Sense.OUT)
    return said[0] if said else "name" if column.says(Sense.WHERE) or (side and is_only_a_side) else ""


def _names_before_addresses(columns: Sequence[Clues]) -> None:
    """Where "Bestemming" has a column with its address as well, it holds the building's name."""
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        side = column.key.removesuffix("_address")
        if squeeze(column.header) in SIDE_NAMES.get(side, ()):
            has_rival = len(_with_key(column.key, columns)) > 1
            is_before_one = following and not following.key and _side_and_part(following, side) == ("", "address")
            if (has_rival or is_before_one) and column.contents != Contents.ADDRESSES:
                column.key = "" if _with_key(f"{side}_name", columns) else f"{side}_name"


def _fill_side(side: str, columns: Sequence[Clues]) -> None:
    """With the columns that speak of it. Of several for one part, the one that looks most like it is taken."""
    rivals = _with_key(f"{side}_address", columns)
    for column in rivals if len(rivals) > 1 else ():
        column.key = column.key if column.sure else ""
    free = [(_part_of(column), column) for column in columns if not column.key and side_of(column.header) == side]
    for part in PART_NAMES:
        found = sorted((column for its_part, column in free if its_part == part), key=_likeness, reverse=True)
        taken = _of_side(side, columns)
        is_clear = len(found) == 1 or (found and _likeness(found[0]) > _likeness(found[1]))
        if is_clear and part not in taken and not (part == "name" and DOOR & taken.keys()):
            found[0].key = f"{side}_{part}"
    taken = _of_side(side, columns)
    if (
        "address" not in taken
        and (place := taken.get("place"))
        and (place.contents == Contents.ADDRESSES or place.says("address"))
    ):
        place.key = f"{side}_address"  # "Opstapplaats"


def _likeness(column: Clues) -> tuple[bool, ...]:
    return column.contents in PART_BY_CONTENTS, bool(column.filled), not column.says(Sense.UNKNOWN)


def _groups(columns: Sequence[Clues]) -> list[_Group]:
    groups: list[_Group] = []
    is_open = False
    for column in columns:
        side, part = _side_and_part(column, groups[-1].side if is_open else "")
        if column.key == "booking_id" and not (is_open and "address" in groups[-1].parts):
            part = ""  # "Nr" is a house number only behind a street
        if not part:
            is_open = is_open and not column.key
            continue
        if not is_open or part in groups[-1].parts or (side and groups[-1].side not in ("", side)):
            groups.append(_Group(follows_another=is_open))
        elif side and not groups[-1].side and "address" in groups[-1].parts and part == "name":
            groups.append(_Group())  # "Adres, Ziekenhuis": a name stands before its own address
        groups[-1].side = groups[-1].side or side
        groups[-1].parts[part] = column
        is_open = True
    return groups


def _side_and_part(column: Clues, beside: str) -> tuple[str, str]:
    if column.key in END_KEYS:
        side, _, part = column.key.partition("_")
        return side, part
    if (part := bare_part(column.header)) or column.key:
        return "", "address" if part == "name" and column.contents == Contents.ADDRESSES else part
    side, part = side_of(column.header), _part_of(column)
    if side == Sense.VENUE and beside == "to" and part != "name":  # "Bestemming, Adres ziekenhuis"
        return "", part
    return ("", "") if side in SIDE_NAMES else (side, part)


def _give_sides(groups: Sequence[_Group]) -> bool:
    """Of two ends without a name, the first is the pickup. Says whether bare headers can be trusted."""
    for outward, side in OUTWARD.items():
        own = [group for group in groups if group.side == outward and WHERE & group.parts.keys()]
        if not any(group.side == side for group in groups):
            for group in [group for group in own if DOOR & group.parts.keys()][:1] or own[:1]:
                group.side = side
    open_sides = [side for side in SIDE_NAMES if not any(group.side == side for group in groups)]
    nameless = [group for group in groups if not group.side and WHERE & group.parts.keys()]
    doors = [group for group in nameless if DOOR & group.parts.keys()]
    for ends in (nameless, doors):
        if ends and (len(ends) == len(open_sides) or len(nameless) < len(open_sides)):
            for group, side in zip(ends, open_sides, strict=False):
                group.side = side
            return True
    # As in "Van, Naar, Postcode, Postcode".
    return not any(group.follows_another and "address" not in group.parts for group in nameless)


def _find_journeys(columns: Sequence[Clues]) -> None:
    found = [
        column
        for column in columns
        if not (column.key or column.says(Sense.OTHER, Sense.BACK))
        and (
            column.contents == Contents.JOURNEYS
            or (column.contents in (Contents.TEXT, Contents.ADDRESSES) and _is_called_a_journey(column))
        )
    ]
    if len(found) == 1:
        for column in columns:
            column.key = "" if column.key in END_KEYS else column.key
        found[0].key = "journey"


def _is_called_a_journey(column: Clues) -> bool:
    says_both = column.says_only(Sense.RIDE, Sense.FROM, Sense.TO)
    return says_both and all(re.search(r"[>→]|\s(naar|[-–])\s", cell) for cell in column.filled)


def _find_direction(columns: Sequence[Clues]) -> None:
    """A list may turn the ends of its rides back round, or leave that to us. In doubt, the pickup is not read."""
    origin, destination = _of_side("from", columns), _of_side("to", columns)
    for column in columns if origin and destination else ():
        said = set() if column.key else {" ".join(words(cell)) for cell in set(column.filled)}
        is_understood = said <= OUT | BACK or {"heen", "terug"} <= said  # a row with another word is refused
        is_understood &= not {"terug", "retour"} <= said  # then a retour is both ways
        is_understood &= said != {"t"} or column.says(Sense.OUT, Sense.BACK)
        if not (any(map(SPEAKS_OF_GOING_BACK.search, said)) or (is_understood and said & OUT)):
            continue
        if "f" in said:  # then T is true
            continue
        out, back = (_journeys(origin, destination, column, way) for way in (OUT, BACK))
        if not out.isdisjoint((end, start) for start, end in back):
            return  # the rides back have been turned round already
        ends = [*origin.values(), *destination.values()]
        by_home = is_by_home_and_venue([end.header for end in ends], [end.key for end in ends])
        if is_understood and (by_home or out & back):
            column.key = "direction"
            return
        if said - OUT and not any(side_of(end.header) == "from" for end in origin.values()):
            for end in origin.values():
                end.key = ""


def _journeys(
    origin: dict[str, Clues], destination: dict[str, Clues], direction: Clues, way: frozenset[str]
) -> set[tuple[str, str]]:
    starts, ends = (next(end[part] for part in PART_NAMES if part in end).cells for end in (origin, destination))
    rows = zip(starts, ends, direction.cells, strict=True)
    return {(start, end) for start, end, cell in rows if " ".join(words(cell)) in way}


def _of_side(side: str, columns: Sequence[Clues]) -> dict[str, Clues]:
    """By part."""
    keyed = (column for column in columns if column.key in END_KEYS and column.key.startswith(side))
    return {column.key.partition("_")[2]: column for column in keyed}


def _with_key(key: str, columns: Sequence[Clues]) -> list[Clues]:
    return [column for column in columns if column.key == key]
