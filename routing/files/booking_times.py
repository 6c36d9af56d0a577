"""When a ride is, from whichever columns tell it."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple
from zoneinfo import ZoneInfo

from routing.errors import Message
from routing.files.cells import NumberCell, as_shown
from routing.files.columns import names
from routing.files.inference.times import ARRIVAL, PICKUP, TIME_KEYS
from routing.files.moments import (
    PART_OF_A_DAY,
    TWO_TIMES,
    clock_change_cause,
    is_month_first,
    parse_date,
    parse_time,
    parse_time_from,
    reads_both_ways,
    split_moment,
    with_nearest_year,
)
from routing.files.table import Row
from routing.files.text import squeeze
from routing.files.values import NO, YES, BadValue, parse_flag, quoted
from routing.model.booking import service_day

AROUND_A_TIME = re.compile(r"(?:(?P<before>[a-z ]+)[.:]? |±|~)? ?(?P<time>\d.*?)(?: \((?P<after>[a-z ]+)\))?", re.I)
ROUGHLY = names("ca circa om rond at around")
WITH_A_ZONE = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]*(Z|[+-]\d\d:?\d\d)")
TWO_DECIMALS = re.compile(r"\d\d?[.,]\d\d?")
DECIMAL_HOURS = re.compile(r"[1-9]\d?[.,](5|[6-9]\d|\d{3,})")
MINUTES_ONLY = re.compile(r"[1-9]\d?[.,][0134]5")  # 9.15 and 9.45 are no decimal hours
LONGEST_SPAN = dt.timedelta(minutes=30)  # the standard window of a pickup
FAR_AWAY = dt.timedelta(days=400)


class When(NamedTuple):
    date: dt.date
    time: dt.time
    arrive_by: bool

    @property
    def service_day(self) -> dt.date:
        return service_day(self.date, self.time)


class TimeReader:
    """Looks at all rows first, since one cell may show how the others are meant."""

    def __init__(self, rows: Sequence[Row], zone: ZoneInfo) -> None:
        self._zone, self._today = zone, dt.datetime.now(zone).date()
        keys = rows[0].table.keys if rows else ()
        for row in rows if "month" in keys or "minute" in keys else ():
            _join_parts(row)
        self._has_dates = "date" in keys
        self._time_keys = [key for key in TIME_KEYS if key in keys] or ["date"]
        times = {as_shown(row.text(key)) for row in rows for key in self._time_keys}
        dates = {row.text("date") for row in rows}
        self._in_parts_of_a_day = any(map(PART_OF_A_DAY.fullmatch, times))
        self._in_decimal_hours = any(map(DECIMAL_HOURS.fullmatch, times))
        self._in_minutes = any(map(MINUTES_ONLY.fullmatch, times)) and not self._in_decimal_hours
        self._with_a_point = any(TWO_DECIMALS.fullmatch(time) and time[0] != "0" for time in times)
        self._american = next((row for row in rows if is_month_first(row.text("date"))), None)
        self._is_all_american = (
            bool(rows) and not rows[0].table.has_our_headers and all(map(is_month_first, dates - {""}))
        )
        has_am_or_pm = any(re.search(r"\d ?[ap]\.?m", time, re.IGNORECASE) for time in times)
        self._may_be_american = has_am_or_pm and not any(re.match(r"(1[3-9]|[23]\d)/", date) for date in dates)

    def read(self, row: Row) -> When | None:
        date = self._read_date(row, "date") if self._has_dates else None
        said_to_arrive = row.optional("time_kind", _parse_kind, row.optional("is_arrival", parse_flag, None))
        given = [key for key in self._time_keys if row.text(key) and row.text(key).casefold() not in NO]
        if len(given) == 2 and said_to_arrive is not None:
            given = [TIME_KEYS[said_to_arrive]]
        if len(given) == 2 and row.text("arrive_by").casefold() in YES:  # a column of yes and no, as the API has it
            given, said_to_arrive = ["pickup_time"], True
        if len(given) == 2 and not row.table.has_our_headers:
            given = ["pickup_time"]
            row.notice("arrive_by", Message("is not read, since the ride has a pickup time too"), serious=True)
        if len(given) != 1 or (given == ["date"] and not split_moment(row.text("date"))[1]):
            both, none = Message("give a pickup time or a latest arrival, not both"), Message("the booking has no time")
            row.refuse(self._time_keys[0], both if len(given) > 1 else none)
            return None
        [key] = given
        if not self._has_dates:
            date = self._read_date(row, key)
        self._settle_loose_time(row, key, arrives=key == "arrive_by" or bool(said_to_arrive))
        when = row.required(key, partial(self._parse_when, date=date))
        if when is None or date is None:
            return None
        if cause := clock_change_cause(when.date, when.time, self._zone):
            row.refuse(key, cause)
        if when.date > date and not WITH_A_ZONE.fullmatch(row.text(key)):
            row.notice(key, Message("a time from 24:00 is read as the small hours of the next date"))
        if key != "date" and self._has_dates:
            _notice_another_time(row, when)
        return when._replace(arrive_by=when.arrive_by or key == "arrive_by" or bool(said_to_arrive))

    def _settle_loose_time(self, row: Row, key: str, *, arrives: bool) -> None:
        """A span, or a number such as 9.3 that has lost its last zero."""
        text = as_shown(row.text(key))
        if span := TWO_TIMES.fullmatch(text):
            meant = _time_in_span(span[1], span[2], arrives=arrives)
        elif self._in_minutes and (short := re.fullmatch(r"([1-9]\d?)(?:[.,]([0-4]))?", text)):
            meant = f"{short[1]}:{short[2] or 0}0"
        else:
            return
        if meant:
            row.notice(key, Message("{value} is read as {meaning}", value=quoted(text), meaning=meant), serious=True)
            row.put(row.filled(key)[0], meant)

    def _read_date(self, row: Row, key: str) -> dt.date | None:
        text = row.text(key)
        if self._is_all_american and is_month_first(text):
            row.notice(
                key, Message("{value} is read with the month first", value=quoted(split_moment(text)[0])), serious=True
            )
            row.put(row.filled(key)[0], text := re.sub(r"^(\d+)(\D+)(\d+)", r"\3\2\1", text))
        in_full = with_nearest_year(text, self._today)
        date = row.required(key, _parse_date_part if key in self._time_keys else lambda _: parse_date(in_full))
        if date is None:
            return None
        if self._american and reads_both_ways(text):
            values = {"value": quoted(text), "row": self._american.name}
            row.refuse(key, Message("{value} is in doubt, because row {row} has the month first", **values))
        elif in_full != text:
            values = {"value": quoted(text), "date": date.isoformat()}
            row.notice(key, Message("{value} has no year, and is read as {date}", **values), serious=True)
        elif self._may_be_american and "/" in text and reads_both_ways(text):
            values = {"value": quoted(split_moment(text)[0]), "date": date.isoformat()}
            cause = Message("{value} is read as {date}, day first, though the times are American", **values)
            row.notice(key, cause, serious=True)
        elif abs(date - self._today) > FAR_AWAY:
            values = {"value": quoted(split_moment(text)[0]), "date": date.isoformat()}
            row.notice(key, Message("{value} is read as {date}, over a year from today", **values), serious=True)
        return date

    def _parse_when(self, text: str, date: dt.date | None) -> When:
        if WITH_A_ZONE.fullmatch(text):
            return self._on_the_local_clock(text, date)
        arrive_by, parts = False, AROUND_A_TIME.fullmatch(text)
        if parts and (word := squeeze(parts["before"] or parts["after"] or "")) in ("", *ARRIVAL, *PICKUP, *ROUGHLY):
            arrive_by, text = word in ARRIVAL, text if parts["time"] == text else parts["time"]
        days, time = parse_time_from(self._without_doubt(text), date)
        return When((date or self._today) + dt.timedelta(days=days), time, arrive_by)

    def _on_the_local_clock(self, text: str, date: dt.date | None) -> When:
        try:
            moment = dt.datetime.fromisoformat(text)
            local = moment.astimezone(self._zone)
        except (ValueError, OverflowError):
            raise BadValue(
                Message("{value} is not a date; write it as 13-03-2027 or 2027-03-13", value=quoted(text))
            ) from None
        if date not in (None, moment.date(), local.date()):
            raise BadValue(Message("{value} is on another day than the row's date", value=quoted(text)))
        return When(local.date(), local.time().replace(microsecond=0), False)

    def _without_doubt(self, text: str) -> str:
        """0,25 is six o'clock among parts of a day, and 9,25 may be a quarter past nine among decimal hours."""
        shown = as_shown(text)
        if not TWO_DECIMALS.fullmatch(shown):
            return shown
        is_under_one = shown[0] == "0" and shown[1] in ".,"
        if is_under_one and self._in_parts_of_a_day:
            return f"{shown}00"
        is_a_number = isinstance(text, NumberCell) or "," in shown
        has_one_decimal = shown[-2] in ".,"
        if has_one_decimal or self._in_decimal_hours or (is_under_one and is_a_number and not self._with_a_point):
            raise BadValue(Message("the number {value} can mean several times; write it as 09:30", value=shown))
        return shown


def _join_parts(row: Row) -> None:
    """A day with its month and year, and an hour with its minutes."""
    for position in row.filled("date") if row.text("month") else ():
        row.put(position, "-".join(filter(None, map(row.text, ("date", "month", "year")))))
    for position in (place for key in TIME_KEYS for place in row.filled(key)):
        if row.text("minute") and row.cells[position].isdigit():
            row.put(position, f"{row.cells[position]}:{row.text('minute'):0>2}")


def _time_in_span(first: str, last: str, *, arrives: bool) -> str:
    """An arrival is in time at its start, and a pickup in the middle of a short one."""
    try:
        start, end = (dt.datetime.combine(dt.date.min, parse_time(time)) for time in (first, last))
    except BadValue:
        return ""
    if arrives:
        return first
    return f"{start + (end - start) / 2:%H:%M}" if dt.timedelta() <= end - start <= LONGEST_SPAN else ""


def _parse_date_part(text: str) -> dt.date:
    return parse_date(split_moment(text)[0])


def _parse_kind(text: str) -> bool:
    """Whether the time is the arrival."""
    if squeeze(text) in ARRIVAL:
        return True
    if squeeze(text) in PICKUP or text == "-":
        return False
    raise BadValue(Message("{value} does not say whether the time is the pickup or the arrival", value=quoted(text)))


def _notice_another_time(row: Row, when: When) -> None:
    other = split_moment(row.text("date"))[1]
    if other.strip("0:.z+") and not other.zfill(5).startswith(f"{when.time:%H:%M}"):
        row.notice("date", Message("the time beside the date is not read, since another column has the time"))
