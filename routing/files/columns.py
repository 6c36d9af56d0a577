"""Which column a header means."""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product
from typing import NamedTuple

from routing.files.cells import Line
from routing.files.text import squeeze, words

LONGEST_HEADER = 100
MISSPELLING_LIKENESS = 0.88
BEFORE_THE_NAME = re.compile(
    r"^(\d\d?[.)] |(tbl|qry)\w+\.|(ritten|rit|boeking|boekingen|booking|bookings)\.(?=\w))", re.I
)


def names(listed: str) -> tuple[str, ...]:
    return tuple(listed.split())


def paired(first: Iterable[str], second: Iterable[str]) -> tuple[str, ...]:
    """Two words in either order: both "van postcode" and "postcode van"."""
    return tuple(name for a, b in product(first, second) for name in (a + b, b + a))


FILLERS = frozenset(  # none of these may be able to change what a header means, as "extra" or "soort" can
    names("gewenste gewenst gevraagde geplande de het der rit nodig ja nee j n om evt eventuele")
    + names("desired requested planned preferred of the ride trip needed required yes no")
)
HINTS = FILLERS | frozenset(  # all that a remark may say beside a vague header, such as "Tijd"
    names("dd mm jj jjjj yy yyyy uu hh ss u uur h ca verplicht optioneel optional lokaal local heen heenreis heenrit")
    + names("incl inclusief including totaal total zelf reiziger gegevens ritgegevens planning wanneer boeking")
)
CHANGES_THE_MEANING = frozenset(  # as a remark in brackets, or as the heading over a group of columns
    names("aankomst arrival afspraak naar bestemming destination dropoff retour terug terugreis terugrit return")
    + names("retourrit excl exclusief excluding zonder oud old vorige utc gmt mph miles mijl knots s thuis home")
    + names("begeleider begeleiders companion contactpersoon aanvrager boeker chauffeur geboorte factuur niet")
    + names("extra overige intern internal eind einde end uiterlijk latest aangemaakt created")
)


@dataclass(frozen=True)
class Column:
    key: str
    meaning: str  # for the planner who corrects how the columns were read
    names: tuple[str, ...] = ()  # other headers for it; case, spaces and punctuation do not count
    example: str | None = None  # made up; a template has the columns that have one
    vague: tuple[str, ...] = ()  # headers that mean it only where no other does
    joiner: str = ""  # if several columns may be read as this one, what stands between their cells


class Match(NamedTuple):
    key: str = ""
    sure: bool = False


class Concern(NamedTuple):
    """Something that must not be lost with a column that is not read. The patterns apply to `text.words`."""

    subject: str
    in_header: re.Pattern[str]
    in_cells: re.Pattern[str]


class Columns:
    """The columns of one kind of table."""

    concerns: Mapping[str, Concern] = {}
    easily_mistaken: Collection[str] = ()  # keys whose vague headers bear no remark but a hint
    dispensable: Collection[str] = ()  # needed keys that the reader makes up for, in somebody's own layout
    filled_in_advance: Collection[str] = ()  # keys that a template may have filled in rows that nobody used
    tables_add_up = False  # whether the tables of several sheets are read as one

    def __init__(self, *columns: Column, needed: Sequence[Sequence[str]]) -> None:
        self.by_key = {column.key: column for column in columns}
        self.needed = needed  # of each group, a table must have at least one
        self._sure = {squeeze(name): column.key for column in columns for name in (column.key, *column.names)}
        self._vague = {squeeze(name): column.key for column in columns for name in column.vague}

    def match(self, header: str) -> Match:
        """A remark in brackets, as in "Datum (dd-mm-jjjj)", is passed over unless it may change the meaning."""
        header = BEFORE_THE_NAME.sub("", header[:LONGEST_HEADER])
        if (whole := self._match_words(header_words(header))).key:
            return whole
        languages = [self._match_words(header_words(part)) for part in header.split("/")]  # "Datum / Date"
        if len(languages) == 2 and languages[0].key and languages[0].key == languages[1].key:
            return max(languages)
        return Match() if self.telling_remark(header) else self.match_without_remark(header)

    def key_of(self, header: str) -> str:
        return self.match(header).key

    def telling_remark(self, header: str) -> str:
        stem, remark = split_remark(header)
        said = {word for word in words(remark) if not word[0].isdigit()}
        is_counted_in = not said.isdisjoint(("incl", "inclusief", "including"))
        if self._match_words(header_words(stem)).key in self.easily_mistaken and squeeze(stem) in self._vague:
            return "" if said <= HINTS or is_counted_in else remark
        return remark if said & CHANGES_THE_MEANING and not is_counted_in else ""

    def match_without_remark(self, header: str) -> Match:
        stem, remark = split_remark(header[:LONGEST_HEADER])
        return Match(self._match_words(header_words(stem)).key) if remark else Match()

    def gist_of(self, header: str) -> Hashable:
        """Something that headers with one meaning share. It is empty for a text that seems to be no header."""
        return self.key_of(header)

    def count_known(self, cells: Sequence[str]) -> int:
        return len(set(filter(None, (self.gist_of(cell) for cell in cells if cell and not cell[-2:].isdigit()))))

    def keys_of(self, headers: Sequence[str], lines: Sequence[Line]) -> list[str]:
        """Per header, the key that it is read as, or nothing."""
        return self.settle([self.match(header) for header in headers])

    def settle(self, matches: Sequence[Match]) -> list[str]:
        """A vague header gives way to any other for the same column."""
        keys = [match.key for match in matches]
        return [
            key if key and (sure or keys.count(key) == 1 or self.by_key[key].joiner) else "" for key, sure in matches
        ]

    def missing(self, keys: Sequence[str], lines: Sequence[Line]) -> list[Sequence[str]]:
        return [group for group in self.needed if not any(key in keys for key in group)]

    def from_headings(
        self, headers: Sequence[str], keys: Sequence[str], headings: Sequence[Line], lines: Sequence[Line]
    ) -> dict[str, list[str]]:
        """By key, the cells of columns that the sheet's name (as row 0), titles and subheadings stand in for."""
        return {}

    def guesses(self, headers: Sequence[str], keys: Sequence[str]) -> list[int]:
        """The places of the columns whose headers leave room for another meaning than they were given."""
        return []

    def concerns_in(self, header: str, cells: Iterable[str]) -> list[str]:
        if not self.concerns:
            return []
        title, text = " ".join(header_words(header)), "\n".join(" ".join(words(cell)) for cell in set(cells))
        return [key for key, it in self.concerns.items() if it.in_header.search(title) or it.in_cells.search(text)]

    def resembled_key(self, header: str) -> str:
        typed = squeeze(header[:LONGEST_HEADER])
        close = get_close_matches(typed, self._sure, n=1, cutoff=MISSPELLING_LIKENESS)
        return self._sure[close[0]] if close and not self.key_of(header) else ""

    def _match_words(self, typed: list[str]) -> Match:
        name = "".join(typed)
        if name in self._vague:
            return Match(self._vague[name])
        if name in self._sure:
            return Match(self._sure[name], sure=True)
        for tried in (typed, [word for word in typed if word not in FILLERS]):
            for start in range(len(tried)):  # "tijd aankomst" is "aankomsttijd"
                name = "".join(tried[start:] + tried[:start])
                if key := self._vague.get(name) or self._sure.get(name):
                    return Match(key)
        key = self._sure.get("".join(typed).rstrip("123"), "")  # "Telefoon 2"
        return Match(key) if key and self.by_key[key].joiner else Match()


def header_words(header: str) -> list[str]:
    """Also those of pickupTime."""
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))


def split_remark(header: str) -> tuple[str, str]:
    stem, *remarks = re.split(r"[(\[\n]", header, maxsplit=1)
    return stem, "".join(remarks).strip(")] ")
