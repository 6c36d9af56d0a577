"""The cells of a sheet, before they have a meaning. Every cell is text."""

import re
from typing import NamedTuple

FORMULA = re.compile(r"'*[=+\-@\t\r]")
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\u202a-\u202e\u00ad]")


class Line(NamedTuple):
    number: int  # as an editor or Excel shows it
    cells: list[str]


class NumberCell(str):
    """A workbook held this as a number, so zeros at its start or after its decimals may be lost."""


class ErrorCell(str):
    """A formula that failed, such as #N/A."""


def guard(text: str) -> str:
    """Keep a spreadsheet from running a user's text as a formula. `tidy` undoes it."""
    return f"'{text}" if FORMULA.match(text) else text


def tidy(text: str) -> str:
    if not text.isascii():
        text = INVISIBLE.sub("", text).replace("\u00a0", " ")
    text = text.strip()
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
