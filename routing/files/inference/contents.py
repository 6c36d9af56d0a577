"""What a column's cells hold, whatever its header says."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache

from routing.errors import Message
from routing.files.cells import as_shown
from routing.files.moments import TWO_TIMES, WEEKDAYS, WITHOUT_A_YEAR, has_day_zero, parse_date, split_moment
from routing.files.points import is_position
from routing.files.values import NO, NUMBER, YES, BadValue, quoted

LOOKED_AT = 50  # cells of a column
LONGEST_CELL = 200
A_TIME = re.compile(r"([a-z]+[.:]? |[±~] ?)?\d\d?([:.,uh]\d\d([:.]\d\d)?( ?(u|uur|[ap]m))?| ?(u|uur|[ap]m))\.?", re.I)
POSTCODE = re.compile(r"\b[1-9]\d{3} ?[A-Z]{2}\b", re.IGNORECASE)
STREET_AND_NUMBER = re.compile(
    r"(straat|str|weg|laan|plein|gracht|kade|singel|dijk|hof|park|pad|dreef|markt)\.? \d|[a-z]{3} \d+\w?, [a-z']", re.I
)
LATITUDE, LONGITUDE = re.compile(r"5[0-3][.,]\d{3,}"), re.compile(r"[3-7][.,]\d{3,}")
BETWEEN_ENDS = (r"\s*(?:-+>|=>|→|➔|>+)\s*", r"\s+(?:naar|to):?\s+", r"\s+[-–—]\s+", r"\s+[/|]\s+")  # surest first


class Contents(Enum):
    NOTHING = auto()
    DATES = auto()
    WEEKDAYS = auto()
    MOMENTS = auto()  # a date with a time
    TIMES = auto()
    COUNTS = auto()  # also yes and no
    NUMBERS = auto()
    LATITUDES = auto()
    LONGITUDES = auto()
    POSITIONS = auto()
    POSTCODES = auto()
    ADDRESSES = auto()
    JOURNEYS = auto()  # two addresses
    TEXT = auto()


def contents_of(cells: Sequence[str]) -> Contents:
    """What most of them hold. Among addresses there may be many names of places."""
    counts = Counter(_content(as_shown(cell)[:LONGEST_CELL]) for cell in cells[:LOOKED_AT])
    is_all_no = bool(counts.pop(Contents.NOTHING, 0))
    if not counts:
        return Contents.COUNTS if is_all_no else Contents.NOTHING
    [(most, count)] = counts.most_common(1)
    return Contents.ADDRESSES if most == Contents.TEXT and 2 * counts[Contents.ADDRESSES] >= count else most


def split_journey(text: str) -> tuple[str, str]:
    for between in BETWEEN_ENDS:
        ends = re.split(between, re.sub(r"^(van|from):?\s+(?=.*\s(naar|to):?\s)", "", text, flags=re.I | re.S))
        if len(ends) == 2 and all(ends):
            return ends[0], ends[1]
        if len(ends) > 1:
            break
    raise BadValue(Message("{value} is not two addresses with an arrow between them, as in A > B", value=quoted(text)))


@lru_cache(maxsize=4096)
def _content(cell: str) -> Contents:
    typed = cell.casefold()
    if typed in NO or typed in ('"', "idem", "null"):
        return Contents.NOTHING
    if typed in YES or re.fullmatch(r"\d\d?|\d[.,]0|(ja|nee|yes|no),.*", typed):
        return Contents.COUNTS
    if typed.rstrip(".") in WEEKDAYS:
        return Contents.WEEKDAYS
    if A_TIME.fullmatch(typed) or TWO_TIMES.fullmatch(typed) or has_day_zero(typed):
        return Contents.TIMES
    if NUMBER.fullmatch(typed) and not re.fullmatch(r"20\d{6}", typed):
        if LATITUDE.fullmatch(typed):
            return Contents.LATITUDES
        return Contents.LONGITUDES if LONGITUDE.fullmatch(typed) else Contents.NUMBERS
    if _is_date(typed):
        return Contents.MOMENTS if split_moment(typed)[1].strip("0:.z+") else Contents.DATES
    if is_position(cell):
        return Contents.POSITIONS
    if POSTCODE.fullmatch(cell):
        return Contents.POSTCODES
    if _is_journey(cell):
        return Contents.JOURNEYS
    return Contents.ADDRESSES if _is_address(cell) else Contents.TEXT


def _is_date(typed: str) -> bool:
    day = split_moment(typed)[0]
    try:
        return bool(parse_date(f"{day} 2028" if WITHOUT_A_YEAR.fullmatch(day) else day))  # any leap year
    except BadValue:
        return False


def _is_journey(cell: str) -> bool:
    try:
        return all(map(_is_address, split_journey(cell)))
    except BadValue:
        return False


def _is_address(cell: str) -> bool:
    return bool(STREET_AND_NUMBER.search(cell) or (POSTCODE.search(cell) and re.search(r"\d", POSTCODE.sub("", cell))))
