"""Which column a header means."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import product

from routing.files.text import squeeze

LONGEST_HEADER = 100
MISSPELLING_LIKENESS = 0.88


@dataclass(frozen=True)
class Column:
    key: str
    meaning: str  # for the planner who corrects how the columns were read
    names: tuple[str, ...] = ()  # other headers for it; case, spaces and punctuation do not count
    example: str | None = None  # made up; a template has the columns that have one


def names(listed: str) -> tuple[str, ...]:
    return tuple(listed.split())


def paired(first: Iterable[str], second: Iterable[str]) -> tuple[str, ...]:
    """Two words in either order: both "van postcode" and "postcode van"."""
    return tuple(name for a, b in product(first, second) for name in (a + b, b + a))


class Columns:
    """The columns of one kind of table."""

    def __init__(self, *columns: Column, needed: Sequence[Sequence[str]]) -> None:
        self.by_key = {column.key: column for column in columns}
        self.needed = needed  # of each group, a table must have at least one
        self._key_by_name = {squeeze(name): column.key for column in columns for name in (column.key, *column.names)}

    def key_of(self, header: str) -> str:
        """Empty when the header is not known. A remark in brackets, as in "Datum (dd-mm-jjjj)", is passed over."""
        header = header[:LONGEST_HEADER]
        known = self._key_by_name
        return known.get(squeeze(header)) or known.get(squeeze(header.partition("(")[0]), "")

    def count_known(self, cells: Sequence[str]) -> int:
        return len({self.key_of(cell) for cell in cells} - {""})

    def resembled_key(self, header: str) -> str:
        typed = squeeze(header[:LONGEST_HEADER])
        close = get_close_matches(typed, self._key_by_name, n=1, cutoff=MISSPELLING_LIKENESS)
        return self._key_by_name[close[0]] if close else ""
