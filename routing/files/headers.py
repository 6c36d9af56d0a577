"""Finds a table's header among the first rows of a sheet."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from routing.files.cells import Line
from routing.files.columns import Columns
from routing.files.limits import MOST_TITLE_ROWS

DATE_OR_TIME = re.compile(r"\d\d?:\d\d|\d+[-/]\d+[-/]\d+|\d\d?[.,]\d{4}")


class Header(NamedTuple):
    cells: list[str]
    start: int  # it takes up lines[start:end], which are one or two, or none in a file without a header
    end: int
    known: int  # how many columns it names


def find_header(lines: Sequence[Line], columns: Columns) -> Header:
    """The first row with the most known names. One name alone may be a title; then the first full row is taken."""
    top = [line.cells for line in lines[:MOST_TITLE_ROWS]]
    known = [columns.count_known(cells) for cells in top]
    if max(known) > 1:
        return header_at(known.index(max(known)), lines, columns)
    filled = [sum(map(bool, cells)) for cells in top]
    index = filled.index(max(filled))
    if sum(bool(DATE_OR_TIME.match(cell)) for cell in top[index]) > 1:
        return Header([""] * len(top[index]), index, index, 0)
    return header_at(index, lines, columns)


def header_at(index: int, lines: Sequence[Line], columns: Columns) -> Header:
    """With the row above or below it, if together they name more columns."""
    choices = [(lines[index].cells, index, index + 1)]
    for start in (index - 1, index):
        if (
            start >= 0
            and start + 1 < len(lines)
            and not (_holds_values(lines[start + 1]) or _is_labelled(lines[start]))
        ):
            choices.append((_joined(lines[start].cells, lines[start + 1].cells, columns), start, start + 2))
    cells, start, end = max(choices, key=lambda choice: _worth(choice[0], lines[choice[1]], lines[index], columns))
    return Header(cells, start, end, columns.count_known(cells))


def _holds_values(line: Line) -> bool:
    return any(cell[:1].isdigit() for cell in line.cells)


def _is_labelled(line: Line) -> bool:
    """As the row "Bestemming: | Dam 2" above a table is."""
    return any(label.endswith(":") and value and not value.endswith(":") for label, value in pairwise(line.cells))


def _worth(cells: list[str], top: Line, alone: Line, columns: Columns) -> tuple[int, int, bool]:
    """The columns that a header names once. A row of several headings may also just tell its columns apart."""
    keys = Counter(map(columns.key_of, cells))
    named = sum(1 for key, count in keys.items() if key and (count == 1 or columns.by_key[key].joiner))
    is_a_title = sum(map(bool, top.cells)) < 2 or any(map(str.isdigit, "".join(top.cells)))
    told_apart = columns.count_known(alone.cells if is_a_title else cells)
    is_merged = top is not alone and any(
        above and above == below for above, below in zip(top.cells, alone.cells, strict=False)
    )
    return named, told_apart, is_merged or keys.keys() - {""} != set(map(columns.key_of, alone.cells)) - {""}


def _joined(upper: list[str], lower: list[str], columns: Columns) -> list[str]:
    """A group's heading stands over its first column. It reaches on to the right for as long as it is needed."""
    cells, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if not below or above == below:
            cells.append(above)
            group = ""
            continue
        group = above or group
        joined = f"{below} ({group})"
        alone, together = columns.key_of(below), columns.key_of(joined)
        if group and (above or lower.count(below) > 1 or (together and not alone)):
            is_only_a_hint = (
                above and not together and not columns.gist_of(below) and columns.key_of(f"{above} ({below})")
            )
            cells.append(f"{above} ({below})" if is_only_a_hint else joined)
        else:
            cells.append(below)
    return cells
