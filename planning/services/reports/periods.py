"""The spans of service days that reports and statements are about."""

import datetime as dt
from typing import NamedTuple, Self

ONE_DAY = dt.timedelta(days=1)
EARLIEST, LATEST = dt.date(1900, 1, 1), dt.date(2199, 12, 31)


class Period(NamedTuple):
    first: dt.date
    last: dt.date  # included

    @classmethod
    def ending(cls, last: dt.date, days: int) -> Self:
        return cls(last - (days - 1) * ONE_DAY, last)

    @classmethod
    def week_of(cls, date: dt.date) -> Self:
        return cls.ending(date + (6 - date.weekday()) * ONE_DAY, 7)

    @classmethod
    def month_of(cls, date: dt.date) -> Self:
        first = date.replace(day=1)
        return cls(first, (first + 31 * ONE_DAY).replace(day=1) - ONE_DAY)

    @classmethod
    def year_of(cls, date: dt.date) -> Self:
        return cls(date.replace(month=1, day=1), date.replace(month=12, day=31))

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def previous(self) -> "Period":
        """The month or year before a whole one, and otherwise as many days."""
        whole = next((of for of in (self.month_of, self.year_of) if of(self.first) == self), None)
        return whole(self.first - ONE_DAY) if whole else self.ending(self.first - ONE_DAY, self.days)

    @property
    def query(self) -> str:
        return f"first={self.first}&last={self.last}"

    def __str__(self) -> str:
        return f"{self.first}_{self.last}"
