"""Dates and times, as people and Excel write them."""

import datetime as dt
import re
from functools import lru_cache
from zoneinfo import ZoneInfo

from routing.errors import Message
from routing.files.cells import NumberCell, as_shown
from routing.files.values import NUMBER, BadValue, quoted

YEARS = range(2000, 2100)
EXCEL_EPOCH = dt.date(1899, 12, 30)
SECONDS_A_DAY = 86_400
NIGHT_ENDS_S = 30 * 3600  # 24:30 is half past midnight on the next date
MONTH_NAMES = (
    "januari january jan, februari february feb, maart march mrt mar maa, april apr, mei may, juni june jun, "
    "juli july jul, augustus august aug, september sept sep, oktober october okt oct, november nov, december dec"
)
WEEKDAY_NAMES = (
    "maandag ma monday mon, dinsdag di tuesday tue, woensdag wo wednesday wed, donderdag do thursday thu, "
    "vrijdag vr friday fri, zaterdag za saturday sat, zondag zo sunday sun"
)
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES.split(","), start=1) for name in names.split()}
WEEKDAYS = {name: number for number, names in enumerate(WEEKDAY_NAMES.split(",")) for name in names.split()}

DATE_AND_TIME = re.compile(
    r"(?P<date>.*?\d{2})(?:t|,? +(?:om +|at +|- +)?)(?P<time>\d{1,2}(?::\d\d.*|[.u]\d\d(?: ?u|.uur)?))", re.ASCII
)
EXCEL_MOMENT = re.compile(r"(?P<days>\d{5})[.,](?P<part>\d*[1-9]\d*)", re.ASCII)
WITHOUT_A_YEAR = re.compile(r"([a-z]+\.? )?\d\d?[-/. ]+(\d\d?|[a-z]+\.?)", re.ASCII)
DAY_FIRST = re.compile(r"(?P<day>\d\d?)[-/. ]+(?P<month>\d\d?)[-/. ]+'?(?P<year>\d{4}|\d\d)", re.ASCII)
DATE_FORMS = (
    re.compile(r"(?P<year>\d{4})[-/. ](?P<month>\d\d?)[-/. ](?P<day>\d\d?)", re.ASCII),
    DAY_FIRST,
    re.compile(r"(?P<year>20\d\d)(?P<month>[01]\d)(?P<day>\d\d)", re.ASCII),
    re.compile(r"(?P<day>\d\d)(?P<month>[01]\d)(?P<year>20\d\d)", re.ASCII),
    re.compile(r"(?P<day>\d\d?)(?:e|st|nd|rd|th)?[-/. ]*(?P<month>[a-z]+)[-/., ]*'?(?P<year>\d{4}|\d\d)", re.ASCII),
    re.compile(r"(?P<month>[a-z]+)[. ]+(?P<day>\d\d?)(?:st|nd|rd|th)?[, ]+(?P<year>\d{4})", re.ASCII),
)
EXCEL_DAYS = re.compile(r"(\d{5})(?:[.,]0*)?", re.ASCII)
MIDNIGHT_IN_UTC = re.compile(r"00:00(:00(\.0+)?)?(z|\+00:?00)")

UNIT = r" ?(?P<unit>uur|u|h|hrs?|[ap]\.?m)?\.?"
TIME_FORMS = (
    re.compile(r"(?P<hour>\d\d?) ?(?:[:.,uh]|uur) ?(?P<minute>\d\d)(?:[:.](?P<second>[0-5]\d(?:\.\d+)?))?" + UNIT),
    re.compile(r"(?P<hour>\d\d?)(?P<minute>\d\d)" + UNIT),
    re.compile(r"(?P<hour>\d\d?)(?= ?[a-z])" + UNIT),
)
TWO_TIMES = re.compile(r"(?:tussen )?(\d\d?[:.]\d\d) ?(?:[-–]|tot|en) ?(\d\d?[:.]\d\d)(?: ?uu?r?)?", re.IGNORECASE)
PART_OF_A_DAY = re.compile(r"[01][.,]\d{3,}", re.ASCII)


@lru_cache(maxsize=4096)
def parse_date(text: str) -> dt.date:
    """Day first, ISO, with a month's name, or Excel's count of days."""
    typed = text.casefold()
    day, time = split_moment(typed)
    if time and (MIDNIGHT_IN_UTC.fullmatch(time) or _seconds(time) is not None):
        typed = day
    first_word, _, rest = typed.partition(" ")
    weekday = WEEKDAYS.get(first_word.rstrip(".,"))
    date = _calendar_date(typed if weekday is None else rest.strip())
    if date is None and is_month_first(typed):
        raise BadValue(Message("{value} has the month first; write the day first, or 2027-03-13", value=quoted(text)))
    if date is None and WITHOUT_A_YEAR.fullmatch(typed):
        raise BadValue(Message("{value} has no year; write it as 13-03-2027", value=quoted(text)))
    if date is None or date.year not in YEARS:
        raise BadValue(Message("{value} is not a date; write it as 13-03-2027 or 2027-03-13", value=quoted(text)))
    if weekday is not None and weekday != date.weekday():
        raise BadValue(Message("in {value} the day of the week does not fit the date", value=quoted(text)))
    return date


def with_nearest_year(text: str, today: dt.date) -> str:
    """For a date without a year. Any other text is returned as it is."""
    if not WITHOUT_A_YEAR.fullmatch(text.casefold()) or NUMBER.fullmatch(text):
        return text
    day_and_month = re.sub(r"^[a-z]+\.? ", "", text.casefold())
    dates = (_calendar_date(f"{day_and_month} {today.year + years}") for years in (-1, 0, 1))
    nearest = min(filter(None, dates), key=lambda date: abs(date - today), default=None)
    return f"{text} {nearest.year}" if nearest else text


@lru_cache(maxsize=4096)
def split_moment(text: str) -> tuple[str, str]:
    """The date and the time of a cell that holds both. Any other cell is all date."""
    if both := DATE_AND_TIME.fullmatch(text.casefold()):
        return both["date"], both["time"]
    if number := EXCEL_MOMENT.fullmatch(text):
        minutes = round(float(f"0.{number['part']}") * SECONDS_A_DAY / 60)
        return number["days"], f"{minutes // 60:02}:{minutes % 60:02}"
    return text, ""


def has_day_zero(text: str) -> bool:
    """Whether this is a time by itself, as Excel and Access may write one."""
    day, time = split_moment(text)
    return bool(time) and (day.startswith(("1899-", "1900-", "1904-")) or day.endswith("1899"))


def is_month_first(text: str) -> bool:
    """Whether this can only be an American date."""
    parts = DAY_FIRST.match(text)
    return parts is not None and 1 <= int(parts["day"]) <= 12 < int(parts["month"]) <= 31


def reads_both_ways(text: str) -> bool:
    parts = DAY_FIRST.match(text)
    return parts is not None and int(parts["day"]) <= 12 and int(parts["day"]) != int(parts["month"])


def parse_time(text: str, on: dt.date | None = None) -> dt.time:
    """From 00:00 to 23:59."""
    days, time = parse_time_from(text, on)
    if days:
        raise BadValue(_not_a_time(text))
    return time


def parse_time_from(text: str, on: dt.date | None = None) -> tuple[int, dt.time]:
    """The days after `on`, which is 1 from 24:00, and the time. A date in the same cell must agree with `on`."""
    if TWO_TIMES.fullmatch(text):
        raise BadValue(Message("{value} is a span of time; give the one time that was booked", value=quoted(text)))
    day, typed = split_moment(text)
    if typed and not has_day_zero(text) and on not in (None, parse_date(day)):
        raise BadValue(Message("{value} is on another day than the row's date", value=quoted(text)))
    if isinstance(text, NumberCell) and re.fullmatch(r"\d+\.\d|0\.\d\d", text.shown):
        raise BadValue(Message("the number {value} can mean several times; write it as 09:30", value=text))
    seconds = _seconds(typed or as_shown(text).casefold())
    if seconds is None or seconds >= NIGHT_ENDS_S:
        raise BadValue(_not_a_time(text))
    days, seconds = divmod(seconds, SECONDS_A_DAY)
    return days, dt.time(seconds // 3600, seconds // 60 % 60, seconds % 60)


def _not_a_time(text: str) -> Message:
    return Message("{value} is not a time; write it as 09:30, from 00:00 to 23:59", value=quoted(text))


def clock_change_cause(date: dt.date, time: dt.time, zone: ZoneInfo) -> Message | None:
    """Why this reading of the clock is not one moment, if it is not."""
    moment = dt.datetime.combine(date, time, zone)
    before, after = moment.replace(fold=0).timestamp(), moment.replace(fold=1).timestamp()
    if before == after:
        return None
    when = {"time": f"{time:%H:%M}", "date": date.isoformat()}
    if before > after:
        return Message("{time} does not exist on {date}, when the clocks go forward", **when)
    return Message("{time} occurs twice on {date}, when the clocks go back; book before or after that hour", **when)


def _calendar_date(typed: str) -> dt.date | None:
    if days := EXCEL_DAYS.fullmatch(typed):
        return EXCEL_EPOCH + dt.timedelta(days=int(days[1]))
    for form in DATE_FORMS:
        if parts := form.fullmatch(typed):
            month = int(parts["month"]) if parts["month"].isdigit() else MONTHS.get(parts["month"], 0)
            year = int(parts["year"]) + (YEARS.start if len(parts["year"]) == 2 else 0)
            try:
                return dt.date(year, month, int(parts["day"]))
            except ValueError:
                return None
    return None


@lru_cache(maxsize=4096)
def _seconds(typed: str) -> int | None:
    if PART_OF_A_DAY.fullmatch(typed):
        return 60 * round(float(typed.replace(",", ".")) * SECONDS_A_DAY / 60)
    for form in TIME_FORMS:
        if match := form.fullmatch(typed.replace("\u202f", " ")):
            parts = match.groupdict("")
            hour, minute = int(parts["hour"]), int(parts.get("minute") or 0)
            if parts["unit"].endswith("m"):
                if not 1 <= hour <= 12:
                    return None
                hour = hour % 12 + 12 * parts["unit"].startswith("p")
            return 3600 * hour + 60 * minute + round(float(parts.get("second") or 0)) if minute < 60 else None
    return None
