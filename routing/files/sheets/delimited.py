"""The cells of a CSV or TSV file."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from routing.errors import InputError, Message, Problem
from routing.files.cells import Line, tidy
from routing.files.limits import MOST_TITLE_ROWS, check_extent
from routing.files.stray_rows import CLOSING_WORDS

DELIMITERS = ";\t,|"
EXCEL_HINT = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
SAMPLE_CHARACTERS = 200_000
ROWS_COMPARED = 30
PADDED_QUOTE = r'(?m)(?<=")[ ]+(?={}|$)'


def read_lines(text: str, name: str, known_headers: Callable[[list[str]], int]) -> list[Line]:
    """The lines that are not empty. `known_headers` counts the column names in a row, which tells the delimiter."""
    if hint := EXCEL_HINT.match(text):
        text, delimiter = "\n" + text[hint.end() :], hint[1]
    else:
        delimiter = max(DELIMITERS, key=lambda tried: _fit(text[:SAMPLE_CHARACTERS], tried, known_headers))
    try:
        lines = _all_lines(text, delimiter, name)
    except _BadQuotes:
        lines = _all_lines(re.sub(PADDED_QUOTE.format(re.escape(delimiter)), "", text), delimiter, name)
    if _is_cut_off(text, lines):
        raise InputError(Problem(Message("the file stops in the middle of this row"), name, lines[-1].number))
    return lines


class _BadQuotes(InputError):
    pass


def _all_lines(text: str, delimiter: str, name: str) -> list[Line]:
    lines: list[Line] = []
    for line in _lines(text, delimiter, name, strict=True):
        lines.append(line)
        check_extent(len(lines) - MOST_TITLE_ROWS, len(line.cells), name)
    return lines


def _lines(text: str, delimiter: str, name: str, *, strict: bool) -> Iterator[Line]:
    # Strict, because a quote that is never closed would swallow the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)
    number = 1
    try:
        for cells in reader:
            if any(cells) and any(tidied := [tidy(cell) for cell in cells]):
                yield Line(number, tidied)
            number = reader.line_num + 1
    except csv.Error as error:
        cause = Message("a quotation mark is not closed where its cell ends, or a cell is far too long")
        raise _BadQuotes(Problem(cause, name, number)) from error


def _fit(sample: str, delimiter: str, known_headers: Callable[[list[str]], int]) -> tuple[int, int]:
    """First by the column names that it brings out, then by how many cells lie in rows of equal width."""
    try:
        lines = list(islice(_lines(sample, delimiter, "", strict=False), MOST_TITLE_ROWS))
    except _BadQuotes:
        return 0, 0
    widths = Counter(len(line.cells) for line in lines)
    return (
        max((known_headers(line.cells) for line in lines if len(line.cells) > 1), default=0),
        max(((width - 1) * count for width, count in widths.items()), default=0),
    )


def _is_cut_off(text: str, lines: list[Line]) -> bool:
    """Some programs leave out empty last cells, so a short last row counts only when no row near it is short."""
    if text.endswith("\n") or len(lines) < 3:
        return False
    first, *others = filter(None, lines[-1].cells)
    if CLOSING_WORDS.match(first) or first.endswith(":") or (" " in first and not others):  # a footer
        return False
    *above, last = (len(line.cells) for line in lines[-ROWS_COMPARED:])
    return last < min(above)
