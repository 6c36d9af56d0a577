"""Numbers, yes and no, and short texts, as people type them."""

import math
import re
from collections.abc import Callable

from routing.errors import Message
from routing.files.cells import as_shown
from routing.files.text import squeeze

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
GROUPED = re.compile(r"[+-]?\d{1,3}(?P<group>[., \u202f'])\d{3}((?P=group)\d{3})*(?!(?P=group))([.,]\d+)?", re.ASCII)
YES = frozenset(
    {
        "checked",
        "on",
        "[x]",
        "1",
        "ja",
        "j",
        "yes",
        "y",
        "true",
        "t",
        "waar",
        "x",
        "wel",
        "v",
        "✓",
        "✔",
        "✔️",
        "√",
        "☑",
        "☒",
        "✅",
    }
)
NO = frozenset(
    {
        "unchecked",
        "off",
        "[ ]",
        "0",
        "nee",
        "neen",
        "n",
        "no",
        "false",
        "f",
        "onwaar",
        "niet",
        "geen",
        "-",
        "nvt",
        "n.v.t.",
        "n/a",
        "–",
        "☐",
    }
)
ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d", re.IGNORECASE)
PHONE_IS_ROUNDED = Message("Excel has rounded the phone number, so it is left out; format the column as text")
LONGEST_QUOTE = 40


class BadValue(ValueError):
    """A cell that cannot be read. The row adds where it is."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


def quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= LONGEST_QUOTE else f'"{text[:LONGEST_QUOTE]}…"'


def parse_number(text: str) -> float:
    """One point or comma is the decimal sign. Thousands are read only where the text allows nothing else."""
    plain = text.replace("\u2212", "-")
    if not NUMBER.fullmatch(plain) and (grouped := GROUPED.fullmatch(plain)):
        plain = plain.replace(grouped["group"], "")
    if not NUMBER.fullmatch(plain) or not math.isfinite(number := float(plain.replace(",", "."))):
        raise BadValue(Message("{value} is not a number", value=quoted(text)))
    return number


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        number = parse_number(text)
        if not (number.is_integer() and lowest <= number <= highest):
            limits = {"lowest": lowest, "highest": highest, "value": quoted(text)}
            raise BadValue(Message("must be a whole number from {lowest} to {highest}, not {value}", **limits))
        return int(number)

    return parse


def parse_flag(text: str) -> bool:
    word = "1" if text == "-1" else re.sub(r"(?<=^[01])[.,]0+$", "", text.casefold())  # -1 is yes in Access
    if word not in YES and word not in NO:
        raise BadValue(Message("{value} is not yes or no", value=quoted(text)))
    return word in YES


def text_up_to(longest: int) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if len(text) > longest:
            raise BadValue(Message("is longer than {most} characters", most=longest))
        return str(text)

    return parse


def identifier(longest: int) -> Callable[[str], str]:
    short_text = text_up_to(longest)

    def parse(text: str) -> str:
        text = as_shown(text)
        if ROUNDED.fullmatch(text):
            raise BadValue(Message("Excel has rounded this number to {value}; format the column as text", value=text))
        if not text.isprintable() or not squeeze(text):
            raise BadValue(Message("{value} must be one line with letters or digits", value=quoted(text)))
        return short_text(text)

    return parse


def whole_phone(text: str) -> str:
    """Puts back what Excel takes from the front of a number."""
    phone = re.sub(r"^(\d+)[.,]0$", r"\1", text)
    if re.fullmatch(r"[1-9]\d{8}", phone):
        return f"0{phone}"
    return f"+{phone}" if re.fullmatch(r"31[1-9]\d{8}|32\d{8,9}|49\d{9,11}", phone) else phone
