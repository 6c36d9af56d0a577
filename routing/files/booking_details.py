"""Who travels and with what, from whichever columns tell it."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from routing.errors import Message
from routing.files.aids import CYCLE, GUIDE_DOG, TAKE_A_PLACE, Aids, aids_in, largest_aid, legend_in, parse_aids
from routing.files.booking_columns import JOINERS, TICKED_AIDS
from routing.files.booking_concerns import (
    AID_CODES,
    AID_WORDS,
    ARRIVAL_WORDS,
    CANCEL_WORDS,
    GOES_AHEAD,
    PARTY_WORDS,
    PLACE_WORDS,
    RETURN_WORDS,
    SEAT_WORDS,
)
from routing.files.cells import as_shown
from routing.files.columns import names
from routing.files.table import Row
from routing.files.text import squeeze, words
from routing.files.values import (
    NO,
    PHONE_IS_ROUNDED,
    ROUNDED,
    YES,
    BadValue,
    parse_flag,
    quoted,
    text_up_to,
    whole_number,
    whole_phone,
)
from routing.model.booking import DETAILS, MOST_PLACES, Aid, Detail

PERSONS, COMPANIONS = whole_number(1, MOST_PLACES), whole_number(0, MOST_PLACES - 1)
NAME, PHONE, NOTES = (text_up_to(DETAILS[key].most) for key in ("passenger", "phone", "notes"))
FREE_TEXT = frozenset(names("notes passenger surname from_address to_address from_name to_name journey"))
STREET = re.compile(r"^[^\d(]+\d+")  # it may be called after anything
NEEDS = re.compile(
    f"(?P<place>{PLACE_WORDS})|(?P<aid>{AID_WORDS})|(?P<code>{AID_CODES})|(?P<party>{PARTY_WORDS})"
    f"|(?P<cancellation>{CANCEL_WORDS})|(?P<back>{RETURN_WORDS})|(?P<seat>{SEAT_WORDS})"
    f"|(?P<arrival>{ARRIVAL_WORDS})"
)
NO_AIDS = Aids(frozenset())
PERSONS_UNIT = re.compile(r" ?(p|pers|persoon|personen|persons?|pax|x)\.?$", re.IGNORECASE)
IN_WORDS = {
    word: str(count)
    for count, words in enumerate(("een één one alleen", "twee two", "drie three", "vier four"), 1)
    for word in words.split()
}
CANCELLED = re.compile(CANCEL_WORDS)
DENIAL = re.compile(r"\b(geen|zonder|no|without|niet( \w+)? (in|met|mee|nodig)|not (in|needed)|thuis)\b", re.IGNORECASE)


def _parser(detail: Detail) -> Callable[[str], Any]:
    text = text_up_to(detail.most)
    by_type = {bool: parse_flag, int: whole_number(1, detail.most), str: lambda cell: text(as_shown(cell))}
    return by_type[type(detail.default)]


FROM_SEVERAL_COLUMNS = ("persons", "aid", "guide_dog", "passenger", "phone", "notes")
PARSERS = {key: _parser(detail) for key, detail in DETAILS.items() if key not in FROM_SEVERAL_COLUMNS}


def is_cancelled(row: Row) -> bool:
    status = " ".join(words(row.text("status")))
    if _says_cancelled(status):
        return True
    if status and status not in GOES_AHEAD:
        values = {"value": quoted(row.text("status"))}
        row.notice("status", Message("{value} is not a known status; the ride is read", **values), serious=True)
    return row.optional("cancelled", _parse_cancelled, False)


class DetailReader:
    def __init__(self, rows: Sequence[Row]) -> None:
        # One passenger and one companion can only be counted as one person if the column leaves companions out.
        self._persons_include_companions = not any(row.text("persons") == "1" and _has_companions(row) for row in rows)
        self._legend = legend_in([rows[0].table.header, *rows[0].table.asides]) if rows else {}
        self._has_aids = (
            not rows or rows[0].table.has_our_headers or not {"aid", *TICKED_AIDS}.isdisjoint(rows[0].table.keys)
        )

    def read(self, row: Row) -> dict[str, Any]:
        details = {key: row.optional(key, parse, DETAILS[key].default) for key, parse in PARSERS.items()}
        aids, in_doubt = _read_aids(row, self._legend)
        notes, persons = [row.read_at(position, NOTES, "") for position in row.filled("notes")], self._read_persons(row)
        if not self._has_aids:
            aids |= _aids_in_notes(row)
        details["front_seat"] |= "front_seat" in aids
        details["solo"] |= "solo" in aids or not row.optional("may_share", parse_flag, True)
        _notice_unread_needs(row, aids, persons, has_own_seat=details["front_seat"] or details["solo"])
        notes += in_doubt
        if CYCLE in aids:  # planned as a scooter, so the driver must be told
            ticked = [
                row.table.header.cells[place] for place in row.filled(CYCLE) if row.cells[place].casefold() not in NO
            ]
            notes += ticked or [row.text("aid")]
        phones = [_read_phone(row, position) for position in row.filled("phone")]
        return details | {
            "persons": persons,
            "aid": largest_aid(aids),
            "guide_dog": GUIDE_DOG in aids,
            "passenger": _read_name(row),
            "phone": _joined(row, "phone", phones),
            "notes": _joined(row, "notes", notes),
        }

    def _read_persons(self, row: Row) -> int:
        persons = row.optional("persons", _parse_persons, 0)
        companions = sum(_read_companions(row, position) for position in row.filled("companions"))
        if persons and companions:
            if self._persons_include_companions and persons > companions:
                row.notice("companions", Message("these are taken to be counted among the persons"), serious=True)
                return persons
            row.notice("companions", Message("these are added to the persons"))
        if (total := max(persons, 1) + companions) > MOST_PLACES:
            row.refuse("companions", Message("the party is larger than {most}", most=MOST_PLACES))
        return total


def _says_cancelled(text: str) -> bool:
    said = " ".join(words(text))
    return bool(CANCELLED.search(said)) and not re.search(r"\b(niet|not|geen)\b(?! door| mee)", said)


def _parse_cancelled(text: str) -> bool:
    """A tick, the word, or the date of the cancellation."""
    return _says_cancelled(text) or bool(re.match(r"\d+[-/]\d", text)) or parse_flag(text)


def _has_companions(row: Row) -> bool:
    return any(row.cells[position].casefold() not in NO for position in row.filled("companions"))


def _parse_persons(text: str) -> int:
    if added := re.fullmatch(r"(\d) ?\+ ?(?:(\d)|(\d )?(?:beg|partner|mede)\D*)", text, re.IGNORECASE):
        return PERSONS(str(int(added[1]) + int(added[2] or added[3] or 1)))
    count = PERSONS_UNIT.sub("", re.sub(r" \(incl[^)]*\)$", "", text)) or text
    return PERSONS(IN_WORDS.get(count.casefold(), count))


def _read_companions(row: Row, position: int) -> int:
    text = row.cells[position]
    if text.casefold() in YES | NO:
        return int(text.casefold() in YES)
    if re.match(r"(nee|no|geen|niemand|alleen|zonder)\b", text, re.IGNORECASE):
        return 0
    if counted := re.fullmatch(r"(?:ja\W+)?(\d)(?: (?:beg|pers|mede)\w*\.?)?", text, re.IGNORECASE):
        return int(counted[1])
    if text[0].isalpha() and not any(map(str.isdigit, text)):  # a name, or "echtgenote"
        row.notice("companions", Message("words in this column are counted as one companion"), serious=True)
        return 1
    return row.read_at(position, COMPANIONS, 0)


def _read_aids(row: Row, legend: Mapping[str, str]) -> tuple[set[str], list[str]]:
    """And the cells that were not wholly understood, for the driver."""
    ticks = [(position, key) for key in (*TICKED_AIDS, GUIDE_DOG) for position in row.filled(key)]
    read = {position: row.read_at(position, partial(_parse_tick, aid=key), NO_AIDS) for position, key in ticks}
    named = [position for position in row.filled("aid") if row.cells[position].casefold() not in YES - legend.keys()]
    is_told = named or any(aids.kinds for aids in read.values())
    for position in named if is_told else row.filled("aid"):  # a bare yes needs another column to say what
        read[position] = row.read_at(position, partial(aids_in, legend=legend), NO_AIDS)
    kinds = {kind for aids in read.values() for kind in aids.kinds}
    if len(kinds.intersection(TAKE_A_PLACE)) > 1:
        row.refuse("aid", Message("a booking has one aid that takes a wheelchair place; book the other by itself"))
    if Aid.WHEELCHAIR in kinds and Aid.FOLDING_WHEELCHAIR in kinds:
        row.notice("", Message("has a wheelchair and a folding one, and gets a wheelchair place"), serious=True)
    in_doubt = [position for position, aids in read.items() if not aids.is_certain]
    for position in in_doubt:
        values = {"value": quoted(row.cells[position]), "meaning": ", ".join(sorted(read[position].kinds))}
        row.notice(row.table.keys[position], Message("{value} is read as {meaning}", **values), serious=True)
    return kinds, [row.cells[position] for position in in_doubt if read[position].kinds != {Aid.NONE}]


def _aids_in_notes(row: Row) -> set[str]:
    """For a list that has no other place for them. What is not plain is left to a warning."""
    text = row.text("notes")
    if not text or _needs_in(text).isdisjoint(("place", "aid")) or DENIAL.search(text):
        return set()
    try:
        kinds = set(aids_in(text).kinds)
    except BadValue:
        return set()
    values = {"value": quoted(text), "meaning": ", ".join(sorted(kinds))}
    row.notice("notes", Message("{value} is read as {meaning}", **values), serious=True)
    return kinds


def _parse_tick(text: str, aid: str) -> Aids:
    """Under "Rolstoel" there may be a tick, an aid, or only its kind: "opvouwbaar"."""
    is_words = sum(map(str.isalpha, squeeze(text))) > 1 and text.casefold() not in YES | NO
    for tried in (f"{aid} {text}", text) if is_words else ():
        with suppress(BadValue):
            return Aids(parse_aids(tried))
    try:
        return Aids(frozenset([aid] if parse_flag(text) else []))
    except BadValue:
        if re.match(r"(ja|yes)\b", text, re.IGNORECASE):
            return aids_in(f"{aid.replace('_', ' ')} {text}")._replace(is_certain=False)
        raise


def _notice_unread_needs(row: Row, aids: set[str], persons: int, *, has_own_seat: bool) -> None:
    """People jot these down in the notes, or beside a name or an address."""
    for position, key in enumerate(row.table.keys):
        if key not in FREE_TEXT or not (text := row.cells[position]):
            continue
        is_an_address = key.startswith(("from", "to", "journey"))
        if not (needs := _needs_in(STREET.sub("", text) if is_an_address else text)):
            continue
        if "cancellation" in needs:
            row.notice(key, Message("speaks of a cancellation, but the ride is read"), serious=True)
        has_no_aid = ("aid" in needs or ("code" in needs and not is_an_address)) and aids <= {
            Aid.NONE,
            "front_seat",
            "solo",
        }
        if has_no_aid or ("place" in needs and aids.isdisjoint((*TAKE_A_PLACE, Aid.FOLDING_WHEELCHAIR))):
            row.notice(key, Message("speaks of an aid, but the ride is read without one"), serious=True)
        if "party" in needs and persons == 1:
            row.notice(key, Message("speaks of more persons, but the ride is read for one"), serious=True)
        if "seat" in needs and not has_own_seat:
            row.notice(key, Message("speaks of the front seat or of travelling alone, which is not read"), serious=True)
        if "arrival" in needs and key == "notes" and not (row.text("arrive_by") or row.table.has_our_headers):
            row.notice(key, Message("speaks of a time of arrival; check the ride's time"), serious=True)
        if "back" in needs and not row.table.has_our_headers:
            row.notice(
                key, Message("speaks of a return ride, but the row is read as one ride as it stands"), serious=True
            )


@lru_cache(maxsize=4096)
def _needs_in(text: str) -> set[str | None]:
    return {found.lastgroup for found in NEEDS.finditer(" ".join(words(text)))}


def _read_name(row: Row) -> str:
    name, surname = row.optional("passenger", NAME, ""), row.optional("surname", NAME, "")
    before = [row.optional(key, NAME, "") for key in ("first_name", "infix")]
    if surname and squeeze(surname) not in squeeze(name):
        name = " ".join(filter(None, (name or before[0], before[1], surname)))
    elif not surname and any(before):
        name = " ".join(filter(None, (*(part for part in before if part not in name.split()), name)))
    return _joined(row, "passenger", [name])


def _read_phone(row: Row, position: int) -> str:
    phone = whole_phone(row.read_at(position, lambda cell: PHONE(as_shown(cell)), ""))
    if ROUNDED.fullmatch(phone):
        row.notice("phone", PHONE_IS_ROUNDED)
        return ""
    return phone


def _joined(row: Row, key: str, texts: list[str]) -> str:
    text = JOINERS.get(key, "").join(dict.fromkeys(filter(None, texts)))
    if len(text) > DETAILS[key].most:
        row.refuse(key, Message("is longer than {most} characters", most=DETAILS[key].most))
    return text
