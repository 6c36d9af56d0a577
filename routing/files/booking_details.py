"""Who travels and with what, from whichever columns tell it."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from routing.errors import Message
from routing.files.aids import CYCLE, GUIDE_DOG, TAKE_A_PLACE, largest_aid, parse_aids
from routing.files.booking_columns import JOINERS, TICKED_AIDS
from routing.files.booking_concerns import AID_WORDS, CANCEL_WORDS
from routing.files.cells import as_shown
from routing.files.columns import names
from routing.files.table import Row
from routing.files.text import squeeze, words
from routing.files.values import NO, ROUNDED, YES, BadValue, parse_flag, quoted, text_up_to, whole_number
from routing.model.booking import DETAILS, MOST_PLACES, Aid, Detail

PERSONS, COMPANIONS = whole_number(1, MOST_PLACES), whole_number(0, MOST_PLACES - 1)
NAME, PHONE, NOTES = (text_up_to(DETAILS[key].most) for key in ("passenger", "phone", "notes"))
PERSONS_UNIT = re.compile(r" ?(p|pers|persoon|personen|persons?|pax|x)\.?$", re.IGNORECASE)
CANCELLED = re.compile(f"{CANCEL_WORDS}|verwijderd|deleted|afgewezen|geweigerd|rejected|ingetrokken|no show|\\bloos")
GOES_AHEAD = names(
    "geboekt bevestigd gepland ingepland actief open nieuw definitief akkoord ok gewijzigd aangevraagd "
    "booked confirmed planned scheduled active new changed"
)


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

    def read(self, row: Row) -> dict[str, Any]:
        details = {key: row.optional(key, parse, DETAILS[key].default) for key, parse in PARSERS.items()}
        aids, notes = _read_aids(row), [row.read_at(position, NOTES, "") for position in row.filled("notes")]
        _notice_needs_in_notes(row, notes, aids)
        if CYCLE in aids:  # planned as a scooter, so the driver must be told
            ticked = [
                row.table.header.cells[place] for place in row.filled(CYCLE) if row.cells[place].casefold() not in NO
            ]
            notes += ticked or [row.text("aid")]
        phones = [_read_phone(row, position) for position in row.filled("phone")]
        return details | {
            "persons": self._read_persons(row),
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
    return bool(CANCELLED.search(said)) and not re.search(r"\b(niet|not|geen)\b(?! door)", said)


def _parse_cancelled(text: str) -> bool:
    """A tick, the word, or the date of the cancellation."""
    return _says_cancelled(text) or bool(re.match(r"\d+[-/]\d", text)) or parse_flag(text)


def _has_companions(row: Row) -> bool:
    return any(row.cells[position].casefold() not in NO for position in row.filled("companions"))


def _parse_persons(text: str) -> int:
    if added := re.fullmatch(r"(\d) ?\+ ?(\d)", text):
        return PERSONS(str(int(added[1]) + int(added[2])))
    return PERSONS(PERSONS_UNIT.sub("", text) or text)


def _read_companions(row: Row, position: int) -> int:
    text = row.cells[position]
    if text.casefold() in YES | NO:
        return int(text.casefold() in YES)
    if text[0].isalpha() and not any(map(str.isdigit, text)):  # a name, or "echtgenote"
        row.notice("companions", Message("words in this column are counted as one companion"), serious=True)
        return 1
    return row.read_at(position, COMPANIONS, 0)


def _read_aids(row: Row) -> set[str]:
    aids: set[str] = set()
    for key in (*TICKED_AIDS, GUIDE_DOG):
        for position in row.filled(key):
            aids |= row.read_at(position, partial(_parse_tick, aid=key), frozenset())
    named = [position for position in row.filled("aid") if row.cells[position].casefold() not in YES]
    for position in named if named or aids else row.filled("aid"):  # a bare yes needs another column to say what
        aids |= row.read_at(position, parse_aids, frozenset())
    if len(aids.intersection(TAKE_A_PLACE)) > 1:
        row.refuse("aid", Message("a booking has one aid that takes a wheelchair place; book the other by itself"))
    return aids


def _parse_tick(text: str, aid: str) -> frozenset[str]:
    """Under "Rolstoel" there may be a tick, an aid, or only its kind: "opvouwbaar"."""
    for tried in (text, f"{aid} {text}"):
        try:
            return parse_aids(tried) if len(text) > 1 and text.casefold() not in YES else _ticked(text, aid)
        except BadValue:
            continue
    return _ticked(text, aid)


def _ticked(text: str, aid: str) -> frozenset[str]:
    return frozenset([aid] if parse_flag(text) else [])


def _notice_needs_in_notes(row: Row, notes: list[str], aids: set[str]) -> None:
    said = " ".join(words(" ".join(notes))) if notes else ""
    if said and re.search(CANCEL_WORDS, said):
        row.notice("notes", Message("speaks of a cancellation, but the ride is read"), serious=True)
    if said and not aids - {Aid.NONE} and re.search(AID_WORDS, said):
        row.notice("notes", Message("speaks of an aid, but the ride is read without one"), serious=True)


def _read_name(row: Row) -> str:
    name, surname = row.optional("passenger", NAME, ""), row.optional("surname", NAME, "")
    before = [row.optional(key, NAME, "") for key in ("first_name", "infix")]
    if surname and squeeze(surname) not in squeeze(name):
        name = " ".join(filter(None, (name or before[0], before[1], surname)))
    elif not surname and any(before):
        name = " ".join(filter(None, (*(part for part in before if part not in name.split()), name)))
    return _joined(row, "passenger", [name])


def _read_phone(row: Row, position: int) -> str:
    """Puts back what Excel takes from the front of a number."""
    phone = re.sub(r"^(\d+)[.,]0$", r"\1", row.read_at(position, lambda cell: PHONE(as_shown(cell)), ""))
    if ROUNDED.fullmatch(phone):
        row.notice("phone", Message("Excel has rounded the phone number, so it is left out; format the column as text"))
        return ""
    if re.fullmatch(r"[1-9]\d{8}", phone):
        return f"0{phone}"
    return f"+{phone}" if re.fullmatch(r"31[1-9]\d{8}|32\d{8,9}|49\d{9,11}", phone) else phone


def _joined(row: Row, key: str, texts: list[str]) -> str:
    text = JOINERS.get(key, "").join(dict.fromkeys(filter(None, texts)))
    if len(text) > DETAILS[key].most:
        row.refuse(key, Message("is longer than {most} characters", most=DETAILS[key].most))
    return text
