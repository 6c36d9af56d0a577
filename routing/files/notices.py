"""What a reader passed over, or read in a way that its user should check."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum

from routing.errors import Problem

MOST_RANGES = 30

log = logging.getLogger("routing.files")


class Kind(StrEnum):
    UNREAD_COLUMN = "unread_column"
    UNREAD_ROW = "unread_row"
    UNREAD_SHEET = "unread_sheet"
    CHECK = "check"  # read, but perhaps not as it was meant


@dataclass(frozen=True)
class Notice(Problem):
    kind: Kind = Kind.CHECK
    serious: bool = False  # a ride may be wrong or missing because of it


def tell(notices: Iterable[Notice]) -> None:
    """Commands print these. In a script they are warnings of the logger `routing.files`."""
    for notice, rows in grouped(notices):
        where = f"row {rows}" if rows.isdigit() else rows and f"rows {rows}"
        log.warning("%s: %s", "Warning" if notice.serious else "Note", notice.told_at(where))


def grouped(notices: Iterable[Notice]) -> list[tuple[Notice, str]]:
    """Each notice once, with all the rows that it is about, as in "3-9, 12". Serious ones come first."""
    rows: dict[Notice, list[int]] = defaultdict(list)
    for notice in notices:
        rows[replace(notice, row=None)].extend([notice.row] if notice.row else [])
    return [(notice, _ranges(rows[notice])) for notice in sorted(rows, key=lambda notice: not notice.serious)]


def _ranges(rows: list[int]) -> str:
    ranges: list[tuple[int, int]] = []
    for row in sorted(set(rows)):
        first = ranges.pop()[0] if ranges and ranges[-1][1] == row - 1 else row
        ranges.append((first, row))
    listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges[:MOST_RANGES])
    return f"{listed}, … ({len(set(rows))})" if len(ranges) > MOST_RANGES else listed
