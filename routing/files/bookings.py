"""Bookings files."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from routing.errors import InputError, Message, Problem
from routing.files.booking_columns import AID_NAMES, BOOKING_COLUMNS
from routing.files.cells import NumberCell
from routing.files.moments import clock_change_cause, is_month_first, parse_date, parse_time, reads_both_ways
from routing.files.points import read_point
from routing.files.table import Reading, Row, Table, open_table
from routing.files.text import squeeze, words
from routing.files.values import BadValue, identifier, parse_flag, quoted, text_up_to, whole_number
from routing.files.writing import write_csv
from routing.model.booking import DETAILS, LONGEST_ID, LONGEST_PARTS, Aid, Booking, Detail
from routing.model.bounds import Bounds
from routing.model.place import Location
from routing.model.rules import Rules

DEFAULT_ZONE = Rules().zone
AID_BY_NAME = {name: aid for aid, names in AID_NAMES.items() for name in names}
DIGITS_AFTER_THE_ZERO = 9  # of a Dutch phone number
ID, HOUSE = identifier(LONGEST_ID), text_up_to(20)
ADDRESS, POSTCODE, PLACE = (text_up_to(LONGEST_PARTS[part]) for part in ("address", "postcode", "place"))
SAME_ADDRESS = Message("the ride starts and ends at the same address")


def read_bookings(path: Path, bounds: Bounds | None = None, zone: ZoneInfo = DEFAULT_ZONE) -> list[Booking]:
    """In file order. They may be of several service days."""
    return parse_bookings(open_table(path, BOOKING_COLUMNS), bounds, zone).all_or_nothing()


def read_day(path: Path, bounds: Bounds | None = None, zone: ZoneInfo = DEFAULT_ZONE) -> list[Booking]:
    """As `read_bookings`, but rows of another service day than most are refused."""
    reading = parse_bookings(open_table(path, BOOKING_COLUMNS), bounds, zone)
    bookings = reading.all_or_nothing()
    [(day, _)] = Counter(booking.service_day for booking in bookings).most_common(1)
    strays = [
        Problem(_other_day_cause(booking.service_day, day), str(path), row)
        for row, booking in reading.good.items()
        if booking.service_day != day
    ]
    if strays:
        raise InputError(strays)
    return bookings


def parse_bookings(table: Table, bounds: Bounds | None = None, zone: ZoneInfo = DEFAULT_ZONE) -> Reading[Booking]:
    rows = list(table.rows())
    _refuse_shared_ids(rows)
    _refuse_doubtful_dates(rows)
    reading = Reading[Booking]()
    for row in rows:
        reading.add(row, _read_booking(row, bounds, zone))
    return reading


def is_same_place(a: Location, b: Location) -> bool:
    if a.point and b.point and not (a.approximate or b.approximate):
        return a.point == b.point
    typed_a, typed_b = ((words(end.address), squeeze(end.postcode), squeeze(end.place)) for end in (a, b))
    return typed_a == typed_b and any(typed_a)


def street_line(street: str, number: str, addition: str) -> str:
    house = "-".join(filter(None, (number, addition.lstrip("-"))))
    return " ".join(f"{street} {house}".replace("\n", ", ").split())


def write_bookings(bookings: Iterable[Booking], path: Path) -> None:
    write_csv(path, [booking_cells(booking) for booking in bookings])


def booking_cells(booking: Booking) -> dict[str, object]:
    """A booking as a row of a clean file."""
    time = booking.time.isoformat("seconds" if booking.time.second else "minutes")
    cells: dict[str, object] = {
        "booking_id": booking.id,
        "date": booking.date.isoformat(),
        "pickup_time": "" if booking.arrive_by else time,
        "arrive_by": time if booking.arrive_by else "",
    }
    for side, end in (("from", booking.origin), ("to", booking.destination)):
        lat, lon = end.point or ("", "")
        parts = {"address": end.address, "postcode": end.postcode, "place": end.place, "lat": lat, "lon": lon}
        cells |= {f"{side}_{part}": value for part, value in parts.items()}
        cells[f"{side}_approximate"] = end.approximate
    return cells | {key: getattr(booking, key) for key in DETAILS}


def _read_booking(row: Row, bounds: Bounds | None, zone: ZoneInfo) -> Booking | None:
    booking_id, date = row.required("booking_id", ID), row.required("date", parse_date)
    time = _read_time(row, date, zone)
    origin, destination = _read_end(row, "from", bounds), _read_end(row, "to", bounds)
    if origin and destination and is_same_place(origin, destination):
        row.refuse("", SAME_ADDRESS)
    details = {key: row.optional(key, parse, DETAILS[key].default) for key, parse in DETAIL_PARSERS.items()}
    if booking_id is None or date is None or time is None or origin is None or destination is None:
        return None
    return Booking(booking_id, date, time, origin, destination, bool(row.text("arrive_by")), **details)


def _read_time(row: Row, date: dt.date | None, zone: ZoneInfo) -> dt.time | None:
    given = [key for key in ("pickup_time", "arrive_by") if row.text(key)]
    if len(given) != 1:
        both, none = Message("give a pickup time or a latest arrival, not both"), Message("the booking has no time")
        row.refuse("pickup_time", both if given else none)
        return None
    time = row.required(given[0], partial(parse_time, on=date))
    if date and time is not None and (cause := clock_change_cause(date, time, zone)):
        row.refuse(given[0], cause)
    return time


def _read_end(row: Row, side: str, bounds: Bounds | None) -> Location | None:
    street, number = row.optional(f"{side}_address", ADDRESS, ""), row.optional(f"{side}_number", HOUSE, "")
    address = street_line(street, number, row.optional(f"{side}_addition", HOUSE, ""))
    postcode, place = row.optional(f"{side}_postcode", POSTCODE, ""), row.optional(f"{side}_place", PLACE, "")
    if row.text(f"{side}_lat") or row.text(f"{side}_lon"):
        point = read_point(row, f"{side}_lat", f"{side}_lon", bounds)
        approximate = row.optional(f"{side}_approximate", parse_flag, False)
        return Location(point, address, postcode, place, approximate) if point else None
    if not (address or postcode or place):
        row.refuse(f"{side}_address", Message("give an address, or a latitude and longitude"))
        return None
    return Location(None, address, postcode, place)


def _parse_aid(text: str) -> Aid:
    if (aid := AID_BY_NAME.get(squeeze(text), Aid.NONE if text == "-" else None)) is None:
        raise BadValue(Message("{value} is not an aid; use one of {aids}", value=quoted(text), aids=", ".join(Aid)))
    return aid


def _parse_phone(text: str) -> str:
    lost_its_zero = isinstance(text, NumberCell) and len(text) == DIGITS_AFTER_THE_ZERO
    return f"0{text}" if lost_its_zero else text_up_to(DETAILS["phone"].most)(text)


def _parser(detail: Detail) -> Callable[[str], Any]:
    by_type = {Aid: _parse_aid, bool: parse_flag, int: whole_number(1, detail.most), str: text_up_to(detail.most)}
    return by_type[type(detail.default)]


DETAIL_PARSERS = {key: _parser(detail) for key, detail in DETAILS.items()} | {"phone": _parse_phone}


def _refuse_shared_ids(rows: list[Row]) -> None:
    """Every row with the id is refused, since nothing tells which one is meant."""
    rows_by_id = defaultdict(list)
    for row in rows:
        rows_by_id[row.text("booking_id")].append(row)
    for booking_id, sharing in rows_by_id.items():
        if booking_id and len(sharing) > 1:
            for row in sharing:
                other = sharing[1] if row is sharing[0] else sharing[0]
                cause = Message("duplicate id: {id} is also in row {row}", id=quoted(booking_id), row=other.number)
                row.refuse("booking_id", cause)


def _refuse_doubtful_dates(rows: list[Row]) -> None:
    """Where one date is American, 3/4 in another row is no longer safely the third of April."""
    if american := next((row for row in rows if is_month_first(row.text("date"))), None):
        for row in rows:
            if reads_both_ways(date := row.text("date")) and not is_month_first(date):
                values = {"value": quoted(date), "row": american.number}
                row.refuse("date", Message("{value} is in doubt, because row {row} has the month first", **values))


def _other_day_cause(other: dt.date, day: dt.date) -> Message:
    return Message(
        "this ride is on service day {other}, and most are on {day}; plan one day at a time (04:00 to 04:00)",
        other=other.isoformat(),
        day=day.isoformat(),
    )
