"""The cells of a sheet, before they have a meaning. Every cell is text."""

import re
from functools import lru_cache
from typing import NamedTuple, Self

from routing.errors import Message

FORMULA = re.compile(r"'*[=+\-@\t\r]")
KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from dropping leading zeros
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\u202a-\u202e\u00ad]")


class Line(NamedTuple):
    number: int  # as an editor or Excel shows it
    cells: list[str]


class NumberCell(str):
    """A workbook held this as a number, so zeros at its start or after its decimals may be lost."""

    shown: str  # with the zeros, signs and letters that its format adds

    @classmethod
    def of(cls, value: float, shown: str = "") -> Self:
        cell = cls(f"{value:.15g}")  # the digits that Excel itself keeps
        cell.shown = shown or str(cell)
        return cell


class ErrorCell(str):
    """A formula without a value."""


FAILED, NEVER_CALCULATED = ErrorCell("#ERROR"), ErrorCell("#FORMULA")
FAILURE = Message("the cell holds a formula that failed")
ERROR_CAUSES = {  # a CSV file holds a failed formula as Excel showed it
    NEVER_CALCULATED: Message("the cell holds a formula that was never calculated; open the file in Excel and save it"),
    **dict.fromkeys((FAILED, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"), FAILURE),
    **dict.fromkeys(("#N/B", "#VERW!", "#WAARDE!", "#NAAM?", "#DEEL/0!", "#GETAL!", "#LEEG!"), FAILURE),
}


def as_shown(text: str) -> str:
    return text.shown if isinstance(text, NumberCell) else text


@lru_cache(maxsize=1024)
def column_number(letters: str) -> int:
    """A is 0."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def guard(text: str) -> str:
    """Keep a spreadsheet from running a user's text as a formula. `tidy` undoes it."""
    return f"'{text}" if FORMULA.match(text) else text


def tidy(text: str) -> str:
    if not text.isascii():
        text = INVISIBLE.sub("", text).replace("\u00a0", " ")
    text = text.strip()
    if text.startswith('="') and (kept := KEPT_AS_TEXT.fullmatch(text)):
        return kept[1].strip()
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
