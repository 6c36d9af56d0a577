"""A workbook's numbers, which their format may make a date, a time, a percentage or a code with leading zeros."""

import datetime as dt
import re
from collections.abc import Callable
from functools import lru_cache, partial

from routing.files.cells import NumberCell

EPOCH_1900, EPOCH_1904 = dt.datetime(1899, 12, 30), dt.datetime(1904, 1, 1)  # noqa: DTZ001
LAST_DAY = 2_900_000
SECONDS_A_DAY = 86_400
COLOUR_OR_LANGUAGE = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].", re.IGNORECASE)
LITERAL = re.compile(r'"[^"]*"|\\.')
PATTERN_PART = re.compile(r'"[^"]*"|\\.|.')


@lru_cache(maxsize=256)
def number_reader(pattern: str, epoch: dt.datetime = EPOCH_1900) -> Callable[[float], str]:
    """What gives the cell for a number that has this Excel format."""
    pattern = COLOUR_OR_LANGUAGE.sub("", pattern).partition(";")[0]
    codes = LITERAL.sub("", pattern).lower().replace("general", "").replace("standard", "")
    if re.search("[dmyhs]", codes):
        return partial(_moment, epoch=epoch, shows_time="h" in codes)
    if "%" in codes:
        return lambda value: NumberCell.of(value, f"{100 * value:.13g}%")
    if decimals := re.fullmatch(r"[#,0]*\.(0+)", codes):
        return partial(_with_decimals, decimals=len(decimals[1]))
    if re.fullmatch(r"[-+ ()/:#]*0[-+ ()/:#0]*", codes):
        return partial(_with_zeros, parts=PATTERN_PART.findall(pattern))
    return NumberCell.of


def duration_text(seconds: int) -> str:
    """Hours run on past 24, as a night's rides may."""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _moment(value: float, epoch: dt.datetime, shows_time: bool) -> str:
    if not 0 <= value < LAST_DAY:
        return NumberCell.of(value)
    seconds = round(value * SECONDS_A_DAY)
    if seconds < 2 * SECONDS_A_DAY:
        return duration_text(seconds)
    moment = epoch + dt.timedelta(seconds=seconds)
    return str(moment if shows_time or seconds % SECONDS_A_DAY else moment.date())


def _with_decimals(value: float, decimals: int) -> str:
    shown = f"{value:.{decimals}f}"
    return NumberCell.of(value, shown if float(shown) == value else "")  # zeros are added, but nothing is rounded


def _with_zeros(value: float, parts: list[str]) -> str:
    """Digits fill the pattern's places from the right, and the first place takes what is left."""
    if value < 0 or not float(value).is_integer():
        return NumberCell.of(value)
    digits, shown = f"{value:.0f}", ""
    places = [position for position, part in enumerate(parts) if part in ("0", "#")]
    for position, part in reversed(list(enumerate(parts))):
        if position not in places:
            shown = part.strip('"').removeprefix("\\") + shown
            continue
        taken = digits if position == places[0] else digits[-1:]
        digits, shown = digits.removesuffix(taken), (taken or part.strip("#")) + shown
    return NumberCell.of(value, shown.strip())
