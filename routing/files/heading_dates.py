"""The date of a list that has it only in its title, its sheet's name or its subheadings."""

import datetime as dt
import re
from bisect import bisect
from collections.abc import Sequence
from contextlib import suppress

from routing.files.cells import Line
from routing.files.moments import MONTHS, WEEKDAYS, parse_date
from routing.files.stray_rows import CLOSING_WORDS
from routing.files.text import words
from routing.files.values import BadValue

A_DATE = re.compile(r"(?<!\d)(\d{4}-\d\d-\d\d|\d\d?[-/.]\d\d?[-/.](\d{4}|\d\d)|\d\d? [a-z]{3,9}\.? \d{4})(?!\d)", re.I)
OF_ANOTHER_DAY = re.compile(r"week|t/m|vanaf|periode|print|afdruk|afgedrukt|export|gemaakt|versie|bijgewerkt", re.I)


def dates_from_headings(headings: Sequence[Line], lines: Sequence[Line]) -> list[str]:
    """Per line, the date in the nearest heading above it, or nothing where that is in doubt."""
    if any(_dates_in(cell) or cell.casefold() in WEEKDAYS for line in lines[:5] for cell in line.cells):
        return []  # some column tells the day
    dates: list[dt.date | None] = [None]
    for heading in headings:
        dates.append(_date_after(" ".join(heading.cells), dates[-1]))
    numbers = [heading.number for heading in headings]
    sheet_name = " ".join(headings[0].cells)
    found = [dates[bisect(numbers, line.number)] for line in lines]
    return [date.isoformat() if date and _date_after(sheet_name, date) == date else "" for date in found]


def _date_after(text: str, before: dt.date | None) -> dt.date | None:
    if OF_ANOTHER_DAY.search(text) or CLOSING_WORDS.match(text.strip()):
        return before
    said, dates = words(text), _dates_in(text)
    if len(dates) > 1:
        return None
    date = dates.pop() if dates else before
    if date is None or any(WEEKDAYS.get(word, date.weekday()) != date.weekday() for word in said):
        return None
    names_a_day = re.search(r"\d[-/]\d", text) or any(word in MONTHS for word in said)
    return None if names_a_day and date.day not in map(int, re.findall(r"\d{1,4}", text)) else date


def _dates_in(text: str) -> set[dt.date]:
    dates = set()
    for match in A_DATE.finditer(text):
        with suppress(BadValue):
            dates.add(parse_date(match[0]))
    return dates
