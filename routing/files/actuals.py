"""Tables of actual times: a row for each stop that was reported."""

import contextlib
import datetime as dt
from functools import partial
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

from routing.errors import Message
from routing.files.columns import Column, Columns, names
from routing.files.moments import EXCEL_EPOCH, EXCEL_MOMENT, SECONDS_A_DAY, parse_date, parse_time_from, split_moment
from routing.files.table import Reading, Table, open_table
from routing.files.text import squeeze
from routing.files.values import BadValue, quoted
from routing.model.booking import SERVICE_DAY_STARTS
from routing.model.plan import StopKind

ACTUALS_COLUMNS = Columns(
    Column("route", Message("Route"), names("routecode routeid routenummer")),
    Column("kind", Message("Kind of stop"), names("soort stopsoort type")),
    Column("booking_id", Message("Booking number"), names("booking boeking boekingsnummer ritnummer")),
    Column("arrived", Message("Arrived"), names("arrival aangekomen aankomst aankomsttijd")),
    Column("departed", Message("Departed"), names("departure vertrokken vertrek vertrektijd")),
    Column("outcome", Message("Outcome"), names("uitkomst resultaat")),
    needed=[["route"], ["kind"], ["booking_id"], ["arrived", "departed"]],
)
KINDS = {kind.value: kind.value for kind in StopKind}
KINDS |= {"ophalen": "pickup", "afzetten": "dropoff", "pauze": "break", "einde": "end", "laden": "charge"}
KINDS |= {"charge": "charge"}
OUTCOMES = {"done": "done", "noshow": "no_show", "cancelledatdoor": "cancelled_at_door"}
OUTCOMES |= {"gereden": "done", "loos": "no_show", "geannuleerdaandedeur": "cancelled_at_door"}


class ActualRow(NamedTuple):
    route: str
    kind: str
    booking: str  # empty at a stop that is no pickup or drop-off
    arrived: dt.datetime | None  # in UTC
    departed: dt.datetime | None
    outcome: str  # done, no_show, cancelled_at_door or empty


def read_actuals(path: Path, date: dt.date, zone: ZoneInfo) -> list[ActualRow]:
    return actuals_in(open_table(path, ACTUALS_COLUMNS), date, zone).all_or_nothing()


def actuals_in(table: Table, date: dt.date, zone: ZoneInfo) -> Reading[ActualRow]:
    """A time without a date is on the service day `date`, and one without an offset is in `zone`."""
    reading, moment = Reading[ActualRow](), partial(_parse_moment, date=date, zone=zone)
    for row in table.rows():
        route, kind = row.required("route", str), row.required("kind", partial(_parse_word, meanings=KINDS))
        is_ride = kind in (StopKind.PICKUP, StopKind.DROPOFF)
        booking = (row.required("booking_id", str) or "") if is_ride else ""
        arrived, departed = row.optional("arrived", moment, None), row.optional("departed", moment, None)
        outcome = row.optional("outcome", partial(_parse_word, meanings=OUTCOMES), "")
        reading.add(row, ActualRow(route or "", kind or "", booking, arrived, departed, outcome))
    return reading


def _parse_word(text: str, meanings: dict[str, str]) -> str:
    if (word := squeeze(text)) not in meanings:
        choices = ", ".join(dict.fromkeys(meanings.values()))
        raise BadValue(Message("{value} is not one of {choices}", value=quoted(text), choices=choices))
    return meanings[word]


def _parse_moment(text: str, date: dt.date, zone: ZoneInfo) -> dt.datetime:
    with contextlib.suppress(ValueError, OverflowError):
        if (exact := dt.datetime.fromisoformat(text)).tzinfo:
            return exact.astimezone(dt.UTC)
    if EXCEL_MOMENT.fullmatch(text):  # to the second, which a booked time is not
        since = dt.timedelta(seconds=round(float(text.replace(",", ".")) * SECONDS_A_DAY))
        return (dt.datetime.combine(EXCEL_EPOCH, dt.time(), zone) + since).astimezone(dt.UTC)
    day, clock = split_moment(text)
    days, time = parse_time_from(text)
    if clock and not day.startswith(("1899-", "1900-", "1904-")):  # Excel gives a bare time one of those years
        date = parse_date(day)
    elif not days and time < SERVICE_DAY_STARTS:
        days = 1
    return dt.datetime.combine(date + dt.timedelta(days=days), time, zone).astimezone(dt.UTC)
