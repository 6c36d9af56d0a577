import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from planning.models import Booking
from routing.errors import InputError, Problem
from routing.files.columns import Columns
from routing.files.fleet import BaseRow
from routing.files.notices import Notice
from routing.model.plan import RideWarning


class Difference(NamedTuple):
    column: str  # its meaning
    before: str
    after: str


@dataclass(frozen=True)
class Change:
    row: str  # empty for something that the file no longer has
    label: str
    value: Booking | BaseRow | None = None
    fields: tuple[Difference, ...] = ()
    note: str = ""


@dataclass
class Outcome:
    """What an import did, or would do."""

    new: list[Change] = field(default_factory=list)
    changed: list[Change] = field(default_factory=list)
    unchanged: int = 0
    refused: int = 0
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    still_booked: list[Booking] = field(default_factory=list)  # though the file has them as cancelled
    clashes: list[RideWarning] = field(default_factory=list)  # double bookings and impossible returns
    days: list[dt.date] = field(default_factory=list)
    unresolved: int = 0  # of the new and changed bookings
    approximate: int = 0

    @property
    def stored(self) -> int:
        return len(self.new) + len(self.changed)

    def insist(self, *, good_rows: bool) -> None:
        """All or nothing, unless the good rows are asked for and there are some."""
        if self.problems and not (good_rows and self.stored + self.unchanged):
            raise InputError(self.problems)


def differences(before: Mapping[str, object], after: Mapping[str, object], columns: Columns) -> tuple[Difference, ...]:
    return tuple(
        Difference(columns.by_key[key].meaning, _shown(before[key]), _shown(value))
        for key, value in after.items()
        if before[key] != value
    )


def _shown(value: object) -> str:
    return str(int(value) if isinstance(value, bool) else value)
