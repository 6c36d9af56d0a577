"""How much longer than on empty roads driving takes, by the hour."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from dateutil.easter import easter

from routing.errors import InputError, Message, Problem

HOURS = 24
DAY_KINDS = ("weekday", "saturday", "sunday")
LOWEST_FACTOR, HIGHEST_FACTOR = 0.5, 5
DUTCH_CLOCK = "Europe/Amsterdam"
SATURDAY, SUNDAY = 5, 6
DAYS_AFTER_EASTER = (1, 39, 50)  # Easter Monday, Ascension Day and Whit Monday


@dataclass(frozen=True)
class Traffic:
    """Factors for the hours 0 to 23. An hour with factor 1.25 holds 48 minutes of free-flow driving."""

    name: str
    weekday: tuple[float, ...]
    saturday: tuple[float, ...]
    sunday: tuple[float, ...]  # and public holidays

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(problems)
        for kind in DAY_KINDS:
            object.__setattr__(self, kind, tuple(map(float, getattr(self, kind))))

    @classmethod
    def from_setting(cls, setting: object) -> "Traffic":
        """From what a rules file or a stored rule set holds: "standard", or the three lists and perhaps a name."""
        if setting == STANDARD_TRAFFIC.name:
            return STANDARD_TRAFFIC
        if not isinstance(setting, Mapping) or set(setting) - {"name"} != set(DAY_KINDS):
            cause = Message('must be "standard", or a table with the lists weekday, saturday and sunday')
            raise InputError(Problem(cause, column="traffic"))
        return cls(str(setting.get("name", "own")), *(setting[kind] for kind in DAY_KINDS))

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name} | {kind: list(getattr(self, kind)) for kind in DAY_KINDS}

    def factor_at(self, local: dt.datetime) -> float:
        factors: tuple[float, ...] = getattr(self, day_kind(local.date(), str(local.tzinfo)))
        return factors[local.hour]

    def _problems(self) -> Iterator[Problem]:
        for kind in DAY_KINDS:
            factors = getattr(self, kind)
            if not isinstance(factors, list | tuple) or len(factors) != HOURS:
                yield Problem(Message("must list a factor for each of the 24 hours"), column=f"traffic.{kind}")
                continue
            for hour, factor in enumerate(factors):
                if cause := bad_factor_cause(factor):
                    yield Problem(Message("hour {hour}: {cause}", hour=hour, cause=cause), column=f"traffic.{kind}")


def bad_factor_cause(factor: object) -> Message | None:
    if isinstance(factor, int | float) and not isinstance(factor, bool) and LOWEST_FACTOR <= factor <= HIGHEST_FACTOR:
        return None
    limits = {"lowest": LOWEST_FACTOR, "highest": HIGHEST_FACTOR}
    return Message("must be from {lowest} to {highest}, not {value}", value=factor, **limits)


@lru_cache(maxsize=1024)
def day_kind(date: dt.date, time_zone: str) -> str:
    """Which column of a traffic table holds on a date. Only the Dutch holidays are known."""
    if date.weekday() == SUNDAY or (time_zone == DUTCH_CLOCK and is_public_holiday(date)):
        return "sunday"
    return "saturday" if date.weekday() == SATURDAY else "weekday"


def is_public_holiday(date: dt.date) -> bool:
    """The days on which nearly everybody is off. Good Friday and Liberation Day are working days for most."""
    kings_day = dt.date(date.year, 4, 27)
    if kings_day.weekday() == SUNDAY:
        kings_day -= dt.timedelta(days=1)
    fixed = (date.month, date.day) in ((1, 1), (12, 25), (12, 26))
    return fixed or date == kings_day or (date - easter(date.year)).days in DAYS_AFTER_EASTER


def _by_hour(factors: Mapping[int, float]) -> tuple[float, ...]:
    return tuple(factors.get(hour, 1.0) for hour in range(HOURS))


# Assumed, not measured: commuter peaks on weekdays, and a broad rise around the shopping hours at the weekend.
STANDARD_TRAFFIC = Traffic(
    "standard",
    weekday=_by_hour(
        {6: 1.1, 7: 1.25, 8: 1.25, 9: 1.1}
        | dict.fromkeys(range(10, 15), 1.05)
        | {15: 1.15, 16: 1.3, 17: 1.3, 18: 1.15, 19: 1.05}
    ),
    saturday=_by_hour({10: 1.05} | dict.fromkeys(range(11, 17), 1.1) | {17: 1.05, 18: 1.05}),
    sunday=_by_hour(dict.fromkeys(range(11, 19), 1.05)),
)
