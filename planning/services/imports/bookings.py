"""Importing bookings. A booking is known by its number and its service day; an import never removes one."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass

from planning.models import Booking, Position, User
from planning.models.booking import SAME_IN_ENGINE, SIDES, terms_of
from planning.services.bookings.address_review import upcoming
from planning.services.bookings.addresses import PARTS, End, digest, ends_of, locate_ends, typed_key
from planning.services.bookings.changes import changing_bookings
from planning.services.bookings.clashes import clashes_among
from planning.services.bookings.saving import mark_late
from planning.services.imports.mappings import mapped
from planning.services.imports.outcome import Change, Outcome, differences
from planning.services.imports.storing import upsert
from planning.services.plans.figures import recount_unplanned
from planning.services.roads.maps import map_bounds
from planning.services.rules.rule_sets import default_rule_set
from routing.errors import Message
from routing.files.booking_columns import BOOKING_COLUMNS
from routing.files.bookings import SAME_ADDRESS, BookingReading, booking_cells, is_same_place, parse_bookings
from routing.files.made_ids import MADE_ID
from routing.files.notices import Notice
from routing.files.table import Table, parse_table
from routing.model import booking as engine

FROM_THE_FILE = [*SAME_IN_ENGINE, "terms", "imported", *(f"{side}_{part}" for side in SIDES for part in PARTS)]
MOST_NAMED = 20
FIRST_DETAILS = ("persons", "aid", "guide_dog", "front_seat", "solo", "passenger", "phone", "notes")


@dataclass
class _Incoming:
    """A row of the file that is new, or not as it was last imported."""

    row: int
    booking: Booking  # unsaved
    stored: Booking | None


def import_bookings(data: bytes, name: str, user: User | None = None, **options: bool) -> Outcome:
    """For programs, which cannot be asked about a column: the outcome names those that are not read."""
    return import_booking_table(mapped("bookings", parse_table(data, name, BOOKING_COLUMNS)).table, user, **options)


def import_booking_table(
    table: Table, user: User | None = None, *, good_rows: bool = False, dry_run: bool = False
) -> Outcome:
    reading = parse_bookings(table, map_bounds(), default_rule_set().to_engine().zone)
    days = sorted({booking.service_day for booking in reading.good.values()})
    outcome = Outcome(problems=reading.problems, notices=[*table.notices, *reading.notices], days=days)
    if not (dry_run or good_rows):
        outcome.insist(good_rows=False)  # before the slow part
    rows = _incoming_rows(reading.rides(), outcome)
    locate_ends([end for end in ends_of(incoming.booking for incoming in rows) if not end.location.point])
    taken = [incoming.booking for incoming in rows if _count(incoming, outcome, table)]
    outcome.problems.sort(key=table.number_of)
    outcome.refused = len(set(map(table.number_of, outcome.problems)))
    outcome.clashes = clashes_among(
        booking.to_engine() for booking in taken if booking.passenger or booking.passenger_id
    )
    _notice_still_booked(reading, outcome, table)
    if "booking_id" not in table.positions:
        _notice_replaced(reading, outcome)
    if overwritten := _numbers_of_other_passengers(rows):
        outcome.notices.append(Notice(overwritten, serious=True))
    if reused := _numbers_on_other_days(rows):
        outcome.notices.append(Notice(reused, serious=True))
    if not dry_run:
        outcome.insist(good_rows=good_rows)
        _store(taken, days, user)
        for date in outcome.days:
            recount_unplanned(date)
    return outcome


def _store(bookings: list[Booking], days: list[dt.date], user: User | None) -> None:
    mark_late(bookings)  # a stored booking keeps its own mark
    of_the_days = Booking.objects.filter(service_day__in=days)
    with changing_bookings(user, of_the_days):
        erased_meanwhile = set(of_the_days.exclude(erased_at=None).values_list("service_day", "reference"))
        upsert([row for row in bookings if (row.service_day, row.reference) not in erased_meanwhile], FROM_THE_FILE)


def _notice_still_booked(reading: BookingReading, outcome: Outcome, table: Table) -> None:
    rebooked = {(booking.service_day, booking.id) for _, booking in reading.rides()}
    numbers = {ride: number for ride, number in reading.cancelled.items() if ride not in rebooked}
    for booking in Booking.objects.active().filter(service_day__in={day for day, _ in numbers}):
        if number := numbers.get((booking.service_day, booking.reference)):
            outcome.still_booked.append(booking)
            cause = Message("is cancelled in the file, but stays booked until you cancel it")
            outcome.notices.append(table.notice(cause, number, serious=True))


def _notice_replaced(reading: BookingReading, outcome: Outcome) -> None:
    """In a list without numbers, a ride with another time or address is a new one, and the old one is left over."""
    rides = [ride for _, ride in reading.rides()]
    listed = {(ride.service_day, ride.id) for ride in rides} | reading.cancelled.keys()
    passengers = {(ride.service_day, ride.passenger) for ride in rides}
    left_over = [
        booking
        for booking in Booking.objects.active().filter(service_day__in=outcome.days)
        if MADE_ID.fullmatch(booking.reference)
        and (booking.service_day, booking.reference) not in listed
        and (booking.service_day, booking.passenger) in passengers
    ]
    if left_over:
        cause = Message(
            "Some earlier rides of these passengers are not in this file ({count}: {numbers}). "
            "They stay booked: cancel those that this file replaces.",
            count=len(left_over),
            numbers=", ".join(booking.reference for booking in left_over[:MOST_NAMED]),
        )
        outcome.notices.append(Notice(cause, serious=True))


def _incoming_rows(rides: Iterable[tuple[int, engine.Booking]], outcome: Outcome) -> list[_Incoming]:
    """A row that was imported just so before is left out, so that what a planner did to it since then stays."""
    of_the_days = Booking.objects.filter(service_day__in=outcome.days)
    stored = {(booking.service_day, booking.reference): booking for booking in of_the_days}
    rows = []
    for row, typed in rides:
        before, imported = stored.get((typed.service_day, typed.id)), _row_digest(typed)
        if before and (before.imported == imported or before.erased_at):
            outcome.unchanged += 1
            continue
        booking = Booking.from_engine(typed)
        booking.imported = imported
        if before:
            for side in SIDES:
                _keep_position(End(booking, side), End(before, side))
        rows.append(_Incoming(row, booking, before))
    return rows


def _row_digest(booking: engine.Booking) -> str:
    """It is stored, so a detail that came after the first release counts only where it is given."""
    cells = booking_cells(booking)
    later = {name: cells.pop(name) for name in engine.DETAILS if name not in FIRST_DETAILS}
    given = [(name, value) for name, value in later.items() if value != engine.DETAILS[name].default]
    return digest(*cells.values(), *given)


def _keep_position(end: End, before: End) -> None:
    """An address that is typed as before stays where it was put."""
    if end.location.point is None and before.location.point and typed_key(end.location) == before.typed:
        end.place(before.location, before.typed)


def _count(incoming: _Incoming, outcome: Outcome, table: Table) -> bool:
    """Add the row to the outcome, and say whether it is to be stored."""
    row, booking, stored = incoming.row, incoming.booking, incoming.stored
    ride = booking.to_engine()
    if is_same_place(ride.origin, ride.destination):  # two spellings of one address
        outcome.problems.append(table.problem(SAME_ADDRESS, row))
        return False
    booking.terms = terms_of(ride)
    fields = differences(booking_cells(stored.to_engine()), booking_cells(ride), BOOKING_COLUMNS) if stored else ()
    if stored and not fields:
        outcome.unchanged += 1
        return True  # for its digest
    note = Message("This booking is cancelled, and stays so.") if stored and stored.cancelled_at else ""
    (outcome.changed if stored else outcome.new).append(Change(table.row_name(row), ride.id, booking, fields, note))
    outcome.unresolved += not (ride.origin.point and ride.destination.point)
    outcome.approximate += Position.APPROXIMATE in (booking.from_status, booking.to_status)
    return True


def _numbers_of_other_passengers(rows: list[_Incoming]) -> Message | None:
    """Two offices that each number their list from 1 would overwrite each other's rides."""
    taken = [
        row.booking.reference
        for row in rows
        if row.stored and row.stored.passenger and row.booking.passenger not in ("", row.stored.passenger)
    ]
    if not taken:
        return None
    return Message(
        "Some numbers are booked under another name ({count}, such as {example}), and those rides would be replaced. "
        "If this is another list, give its rides other numbers, or do not read the column of numbers.",
        count=len(taken),
        example=taken[0],
    )


def _numbers_on_other_days(rows: list[_Incoming]) -> Message | None:
    """Numbers may start anew each day, but a ride that moved to another day would now be driven twice."""
    new = [incoming.booking for incoming in rows if not incoming.stored]
    known = set(upcoming(Booking.objects.all()).values_list("reference", "passenger")) if new else set()
    if not (twice := [booking.reference for booking in new if (booking.reference, booking.passenger) in known]):
        return None
    return Message(
        "Some numbers are also booked on another day ({count}, such as {example}). Cancel those rides if they moved.",
        count=len(twice),
        example=twice[0],
    )
