"""Bookings files."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from zoneinfo import ZoneInfo

from routing.errors import InputError, Message, Problem
from routing.files.address_cells import ADDRESS, PLACE, read_address, street_line
from routing.files.booking_columns import BOOKING_COLUMNS
from routing.files.booking_details import DetailReader, is_cancelled
from routing.files.booking_times import TimeReader, When
from routing.files.cells import Line, as_shown
from routing.files.directions import parse_goes_back
from routing.files.dittos import empty_the_nulls, fill_down, fill_in_dittos
from routing.files.inference.contents import Contents, contents_of, split_journey
from routing.files.made_ids import IdMaker
from routing.files.notices import Kind, Notice, tell
from routing.files.points import has_point, is_position, read_point, read_position
from routing.files.return_rides import read_return, return_id
from routing.files.table import Reading, Row, Table, open_table
from routing.files.text import squeeze, words
from routing.files.values import identifier, parse_flag, quoted
from routing.files.writing import write_csv
from routing.model.booking import DETAILS, LONGEST_ID, Aid, Booking
from routing.model.bounds import Bounds
from routing.model.place import Location
from routing.model.rules import Rules

DEFAULT_ZONE = Rules().zone
ID = identifier(LONGEST_ID)
SAME_ADDRESS = Message("the ride starts and ends at the same address")
NO_IDS = Message("no column has booking numbers, so each ride gets one, made from its time, passenger and addresses")


@dataclass
class BookingReading(Reading[Booking]):
    returns: dict[int, Booking] = field(default_factory=dict)  # by line
    cancelled: dict[tuple[dt.date, str], int] = field(default_factory=dict)  # the line, by service day and id
    other_days: Counter[dt.date] = field(default_factory=Counter)  # rides that were not asked for

    def all_or_nothing(self) -> list[Booking]:
        super().all_or_nothing()
        return [booking for _, booking in self.rides()]

    def rides(self) -> Iterator[tuple[int, Booking]]:
        """With their lines."""
        for number, booking in self.good.items():
            yield number, booking
            if number in self.returns:
                yield number, self.returns[number]


def read_bookings(path: Path, bounds: Bounds | None = None, zone: ZoneInfo = DEFAULT_ZONE) -> list[Booking]:
    """In file order. They may be of several service days."""
    return parse_bookings(open_table(path, BOOKING_COLUMNS), bounds, zone).all_or_nothing()


def read_day(
    path: Path,
    bounds: Bounds | None = None,
    zone: ZoneInfo = DEFAULT_ZONE,
    day: dt.date | None = None,
    columns: Mapping[str, str] | None = None,
) -> list[Booking]:
    """The bookings of one service day. Without `day`, rows of another day than most are refused.

    `columns` says what headers mean, as in {"Begintijd": "pickup_time"}.
    """
    table = open_table(path, BOOKING_COLUMNS, columns)
    tell(_return_hints(table))
    reading = parse_bookings(table, bounds, zone, day)
    bookings = reading.all_or_nothing()
    others = ", ".join(f"{other} ({count})" for other, count in sorted(reading.other_days.items()))
    if not bookings:
        no_rides = Message("there are no rides on {day}, only on {days}", day=str(day), days=others)
        raise InputError(Problem(no_rides if others else Message("all rides are cancelled"), str(path)))
    if others:
        tell([Notice(Message("rides of other days are left out: {days}", days=others), str(path))])
    [(day, _)] = Counter(booking.service_day for booking in bookings).most_common(1)
    strays = [
        table.problem(_other_day_cause(booking.service_day, day), number)
        for number, booking in reading.rides()
        if booking.service_day != day
    ]
    if strays:
        raise InputError(strays)
    return bookings


def parse_bookings(
    table: Table, bounds: Bounds | None = None, zone: ZoneInfo = DEFAULT_ZONE, day: dt.date | None = None
) -> BookingReading:
    """Cancelled rows are left out, and so are those of other service days than `day`, whatever is wrong with them."""
    rows, reading = list(table.rows()), BookingReading()
    empty_the_nulls(rows)
    fill_in_dittos(rows)
    fill_down(rows, "date")
    times, details = TimeReader(rows, zone), DetailReader(rows)
    rides: dict[Row, When | None] = {}
    id_maker = None if "booking_id" in table.positions else IdMaker()
    if id_maker:
        reading.notices.append(Notice(NO_IDS, table.name))
    for row in rows:
        when = times.read(row)
        if day and when and when.service_day != day:
            reading.other_days[when.service_day] += 1
        elif is_cancelled(row):
            cause = Message("is left out: the ride is cancelled")
            reading.notices.append(table.notice(cause, row.number, kind=Kind.UNREAD_ROW))
            if when:
                cancelled_id = _made_id_of(row, when, details) if id_maker else _id_of(row)
                for booking_id in (cancelled_id, return_id(cancelled_id)):
                    reading.cancelled[when.service_day, booking_id] = row.number
        else:
            rides[row] = when
    _refuse_shared_ids(rides)
    ids = set(map(_id_of, rides))
    for row, when in rides.items():
        booking = _read_booking(row, when, details, bounds)
        if booking and id_maker:
            booking = replace(booking, id=id_maker.id_for(booking))
        if booking and "return_time" in table.positions:
            if back := read_return(row, booking, zone, ids):
                reading.returns[row.number] = back
            else:
                reading.cancelled[booking.service_day, return_id(booking.id)] = row.number
        reading.add(row, booking)
    reading.notices += _aids_given_once(reading.good, table)
    return reading


def is_same_place(a: Location, b: Location) -> bool:
    if a.point and b.point and not (a.approximate or b.approximate):
        return a.point == b.point
    typed_a, typed_b = ((words(end.address), squeeze(end.postcode), squeeze(end.place)) for end in (a, b))
    return typed_a == typed_b and any(typed_a)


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


def _read_booking(row: Row, when: When | None, details: DetailReader, bounds: Bounds | None) -> Booking | None:
    booking_id = row.required("booking_id", ID) if "booking_id" in row.table.positions else ""
    origin, destination = _read_ends(row, bounds)
    if origin and destination and is_same_place(origin, destination):
        row.refuse("", SAME_ADDRESS)
    others = details.read(row)
    if booking_id is None or when is None or origin is None or destination is None:
        return None
    return Booking(booking_id, when.date, when.time, origin, destination, when.arrive_by, **others)


def _read_ends(row: Row, bounds: Bounds | None) -> tuple[Location | None, Location | None]:
    origin: Location | None
    destination: Location | None
    if row.text("journey"):
        origin, destination = row.required("journey", _parse_journey) or (None, None)
    else:
        origin, destination = _read_end(row, "from", bounds), _read_end(row, "to", bounds)
    if not row.optional("direction", parse_goes_back, False):
        return origin, destination
    row.notice("direction", Message("the ride goes back, so from and to change places"), serious=True)
    return destination, origin


def _parse_journey(text: str) -> tuple[Location, Location]:
    origin, destination = (Location(None, street_line(ADDRESS(end), "", "")) for end in split_journey(text))
    return origin, destination


def _read_end(row: Row, side: str, bounds: Bounds | None) -> Location | None:
    typed, lat, lon = read_address(row, f"{side}_"), f"{side}_lat", f"{side}_lon"
    in_one_cell = is_position(typed.address) and f"{side}_address"
    if name := row.optional(f"{side}_name", PLACE, ""):
        in_one_cell = in_one_cell or (is_position(name) and f"{side}_name")
        typed = typed if squeeze(name) in squeeze(typed.address) else _with_name(typed, name)
    is_typed = bool(typed.address or typed.postcode or typed.place)
    has_coordinates = bool(row.text(lat) or row.text(lon))
    if has_point(row, lat, lon) or (has_coordinates and not is_typed):
        point = read_point(row, lat, lon, bounds)
    elif in_one_cell:
        point, typed = read_position(row, in_one_cell, bounds), replace(typed, address="")
    elif is_typed:
        if has_coordinates:
            row.notice(lat, Message("0, 0 is no position, so the address is used"))
        return typed
    else:
        row.refuse(f"{side}_address", Message("give an address, or a latitude and longitude"))
        return None
    approximate = row.optional(f"{side}_approximate", parse_flag, False)
    return Location(point, typed.address, typed.postcode, typed.place, approximate) if point else None


def _with_name(typed: Location, name: str) -> Location:
    return replace(typed, address=f"{' '.join(name.split())}, {typed.address}".rstrip(", "))


def _id_of(row: Row) -> str:
    return as_shown(row.text("booking_id"))


def _made_id_of(row: Row, when: When, details: DetailReader) -> str:
    booking = _read_booking(row, when, details, None)
    return IdMaker().id_for(booking) if booking else ""


def _refuse_shared_ids(rides: dict[Row, When | None]) -> None:
    """Numbers may start anew each day. Every row with the id is refused, since nothing tells which one is meant."""
    rows_by_id = defaultdict(list)
    for row, when in rides.items():
        rows_by_id[_id_of(row), when and when.service_day].append(row)
    for (booking_id, day), sharing in rows_by_id.items():
        if (
            booking_id
            and len(sharing) == 2
            and _is_out_and_back(*sharing)
            and (return_id(booking_id), day) not in rows_by_id
        ):
            back = sharing[1]
            back.put(back.filled("booking_id")[0], return_id(booking_id))
            back.notice("booking_id", Message("the ride back has the number of the ride out, and gets -R behind it"))
        elif booking_id and len(sharing) > 1:
            for row in sharing:
                other = sharing[1] if row is sharing[0] else sharing[0]
                cause = Message("duplicate id: {id} is also in row {row}", id=quoted(booking_id), row=other.name)
                row.refuse("booking_id", cause)


def _is_out_and_back(first: Row, second: Row) -> bool:
    if first.table.has_our_headers:
        return False
    out, back = (_read_ends(Row(row.table, Line(row.number, row.cells)), None) for row in (first, second))
    return all(out) and out == back[::-1]


def _aids_given_once(bookings: dict[int, Booking], table: Table) -> Iterator[Notice]:
    """People often leave the aid out of a return ride's row, and sometimes the name too."""
    with_aid = {
        (booking.service_day, booking.destination, booking.origin): booking
        for booking in bookings.values()
        if booking.aid != Aid.NONE
    }
    for number, booking in bookings.items() if with_aid else ():
        other = with_aid.get((booking.service_day, booking.origin, booking.destination))
        may_be_anyone = table.has_our_headers and not (other and other.passenger)  # a day of thousands, without names
        if other and booking.aid == Aid.NONE and booking.passenger in ("", other.passenger) and not may_be_anyone:
            cause = Message("has no aid, though the same journey the other way has one")
            yield table.notice(cause, number, serious=True)


def _return_hints(table: Table) -> Iterator[Notice]:
    """Such a time may also be when the passenger is home again, or that of another row, so a person must choose."""
    for column in table.unread_columns:
        if "return" in column.concerns and contents_of(table.cells_at(column.position)) == Contents.TIMES:
            yield Notice(f'to make a ride back of each time, give --column "{column.name}=return_time"', table.name)


def _other_day_cause(other: dt.date, day: dt.date) -> Message:
    return Message(
        "this ride is on service day {other}, and most are on {day}; choose one with --date (04:00 to 04:00)",
        other=other.isoformat(),
        day=day.isoformat(),
    )
