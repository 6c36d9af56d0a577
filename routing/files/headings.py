"""What a list tells only in its title, its sheet's name or its subheadings."""

import datetime as dt
import re
from bisect import bisect
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import TypeVar

from routing.files.cells import Line
from routing.files.inference.clues import Clues, clues_of
from routing.files.inference.contents import Contents
from routing.files.inference.ends import infer_ends
from routing.files.inference.senses import Sense
from routing.files.inference.times import infer_times
from routing.files.moments import MONTHS, WEEKDAYS, parse_date, with_nearest_year
from routing.files.stray_rows import CLOSING_WORDS
from routing.files.text import words
from routing.files.values import BadValue

T = TypeVar("T")
LONGEST_HEADING = 10  # words
A_DATE = re.compile(
    r"(?<!\d)(\d{4}-\d\d-\d\d|\d\d?[-/.]\d\d?[-/.](\d{4}|\d\d)|\d\d?[- ][a-z]{3,9}(\.?[- ]\d{4})?)(?!\d)", re.I
)
OF_ANOTHER_DAY = re.compile(
    r"week(?! \d)|t/m|vanaf|periode|print|afdruk|afgedrukt|export|gemaakt|versie|bijgewerkt", re.I
)


def labelled_in_headings(key: str, headings: Sequence[Line], lines: Sequence[Line]) -> list[str]:
    """Per line, the value in the nearest heading above it such as "Bestemming: Dam 2, Veere"."""
    values = [""]
    for heading in headings:
        cells = [part.strip() for cell in heading.cells for part in re.split(r":(?!\d\d)", cell, maxsplit=1)]
        found = (value for label, value in pairwise(filter(None, cells)) if _key_of(label, value) == key)
        values.append(next(found, values[-1]))
    return _for_each(lines, headings, values)


def directions_from_headings(headings: Sequence[Line], lines: Sequence[Line]) -> list[str]:
    ways = [""]
    for heading in headings:
        said = " ".join(words(" ".join(heading.cells)))
        out, back = re.search(r"\bheen", said), re.search(r"\b(terug|retour)(r|$| \D)|naar huis", said)
        is_a_remark = len(said.split()) > LONGEST_HEADING or (out and back)
        ways.append(ways[-1] if is_a_remark or not (out or back) else "terug" if back else "heen")
    return _for_each(lines, headings, ways)


def dates_from_headings(headers: Sequence[str], headings: Sequence[Line], lines: Sequence[Line]) -> list[str]:
    """Per line, the date in the nearest heading above it, or nothing where that is in doubt."""
    columns = [column for column in clues_of(headers, lines[:5]) if not column.says(Sense.OTHER, Sense.ORDER)]
    if any(_dates_in(cell) for column in columns for cell in column.filled):
        return []  # some column tells the day
    dates: list[dt.date | None] = [None]
    for heading in headings:
        dates.append(_date_after(" ".join(heading.cells), dates[-1]))
    sheet_name = " ".join(headings[0].cells)
    found = _for_each(lines, headings, dates)
    return [
        date.isoformat() if date and _date_after(sheet_name, date) == date and _is_on(line.cells, date) else ""
        for date, line in zip(found, lines, strict=True)
    ]


def _for_each(lines: Sequence[Line], headings: Sequence[Line], values: Sequence[T]) -> list[T]:
    """`values` has what holds above the first heading, and then what holds below each."""
    numbers = [heading.number for heading in headings]
    return [values[bisect(numbers, line.number)] for line in lines]


def _key_of(label: str, value: str) -> str:
    column = Clues(label, [value])
    if column.says(Sense.UNKNOWN) or not column.says(Sense.FROM, Sense.TO, Sense.VENUE, Sense.PRESENT):
        return ""
    (infer_times if column.contents == Contents.TIMES else infer_ends)([column])
    return column.key.replace("_name", "_address")


def _date_after(text: str, before: dt.date | None) -> dt.date | None:
    if OF_ANOTHER_DAY.search(text) or CLOSING_WORDS.match(text.strip()):
        return before
    said, dates = words(text), _dates_in(text)
    if len(dates) > 1:
        return None
    date = dates.pop() if dates else before
    if date is None or not _is_on(said, date):
        return None
    names_a_day = re.search(r"\d[-/]\d", text) or any(word in MONTHS for word in said)
    return None if names_a_day and date.day not in map(int, re.findall(r"\d{1,4}", text)) else date


def _is_on(texts: Sequence[str], date: dt.date) -> bool:
    """Whether none of them is the name of another day of the week."""
    return all(WEEKDAYS.get(text.casefold(), date.weekday()) == date.weekday() for text in texts)


def _dates_in(text: str) -> set[dt.date]:
    dates = set()
    for match in A_DATE.finditer(text):
        with suppress(BadValue):
            dates.add(parse_date(with_nearest_year(match[0], dt.datetime.now(dt.UTC).date())))
    return dates
