"""Ferries and roads that are open for part of the time only, in OpenStreetMap's `opening_hours` syntax."""

import datetime as dt
from functools import lru_cache
from typing import NamedTuple

from opening_hours import OpeningHours, State, validate

# Every half hour from 07:00 to 19:00, for a week in each season. The year is so long past that no road works name it.
DAYTIME = [
    dt.datetime.combine(dt.date(2001, month, day), dt.time(hour, minute))
    for month in (1, 3, 7, 10)
    for day in range(15, 22)
    for hour in range(7, 19)
    for minute in (15, 45)
]
ALWAYS = "24/7"


class Hours(NamedTuple):
    expression: str
    open_then: bool  # or else these are the hours at which it is shut

    def shut_throughout(self, start: dt.datetime, end: dt.datetime) -> bool:
        """By the local clock. Hours that are marked as unknown shut nothing."""
        intervals = _parsed(self.expression).intervals(start.replace(tzinfo=None), end.replace(tzinfo=None))
        return {state for _, _, state, _ in intervals} == {State.CLOSED if self.open_then else State.OPEN}


def is_readable(expression: str) -> bool:
    return validate(expression)


@lru_cache(maxsize=4096)
def daytime_share(expression: str) -> float:
    """The part of the year's daytime that these hours cover."""
    return sum(map(_parsed(expression).is_open, DAYTIME)) / len(DAYTIME)


@lru_cache(maxsize=4096)
def _parsed(expression: str) -> OpeningHours:
    return OpeningHours(expression, country="NL")
