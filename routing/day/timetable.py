"""The clock times of a route whose stops, breaks and legs are chosen.

It is the shortest schedule; among those, the one that waits least with a passenger aboard; among those, the one
nearest to the booked times. All constraints are differences of two times, so the linear programme's answer is in
whole seconds. A route that a driver already has comes with `Commitments`, which outweigh all three.

With an on-time target, leaving the base in good time goes before being short, and a pickup's margin before both other
aims. A margin that the rules leave no room for is given up.
"""

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import NamedTuple, Self

from routing.day.programme import Programme
from routing.day.sites import Leg
from routing.model.booking import Booking
from routing.model.charger import Charger
from routing.model.plan import Ride, Stop, StopKind, Turn
from routing.model.rules import Rules
from routing.model.windows import Window, most_after_pickup_s, window_of
from routing.punctuality.margins import Margins

# Costs per second. Each outweighs all that the next can gain on the longest route.
OVER_A_LIMIT, OFF_PROMISED, DURATION, LOADED_WAIT, OFF_PREFERRED, LATE_BREAK = 1e10, 1e8, 1e6, 1e4, 1e2, 1.0
LATE_DEPARTURE, EARLY_DEPARTURE, NO_MARGIN, THIN_MARGIN = 1e7, 1e5, 5e4, 1e3


class Visit(NamedTuple):
    """A stop that has no time yet."""

    kind: StopKind
    drive_s: int = 0
    drive_m: int = 0
    booking: str = ""
    free_s: int | None = None
    charger: Charger | None = None
    charge_s: int = 0

    @classmethod
    def after(cls, leg: Leg, kind: StopKind, booking: str = "") -> Self:
        return cls(kind, leg.drive_s, leg.drive_m, booking, leg.free_s)

    @classmethod
    def of(cls, stop: Stop) -> Self:
        return cls(stop.kind, stop.drive_s, stop.drive_m, stop.booking, stop.free_s, stop.charger, stop.charge_s)

    def at(self, time: int) -> Stop:
        moment = dt.datetime.fromtimestamp(time, dt.UTC)
        return Stop(time=moment, **self._asdict())


@dataclass(frozen=True)
class Commitments:
    """What binds a route besides the rules. Times are in seconds since 1970."""

    past: Sequence[int] = ()  # the times of the first visits, which have been made
    not_before: int | None = None  # of the first visit after those
    promised: Mapping[str, int] = field(default_factory=dict)  # pickups by booking; they move as little as they can
    longest_s: int | None = None  # of the whole route
    open_hours: tuple[float, float] = (-math.inf, math.inf)  # of its base


NONE = Commitments()


def least_gaps_s(visits: Sequence[Visit], bookings: Mapping[str, Booking], rules: Rules) -> Iterator[int]:
    """From each visit to the next: standing at the first, any cleaning, and the leg."""
    aboard = 0
    for before, visit in pairwise(visits):
        gap_s = before.charge_s + visit.drive_s
        if before.booking:
            gap_s += rules.boarding_s(bookings[before.booking].aid)
            aboard += 1 if before.kind == StopKind.PICKUP else -1
        elif before.kind == StopKind.BREAK:
            gap_s += 60 * rules.break_minutes
        if visit.kind == StopKind.PICKUP and not aboard and before.kind != StopKind.START:
            gap_s += 60 * rules.cleaning_minutes
        yield gap_s


def timetable(
    visits: Sequence[Visit],
    bookings: Mapping[str, Booking],
    rides: Mapping[str, Ride],
    rules: Rules,
    commitments: Commitments = NONE,
    *,
    elastic: bool = False,
) -> tuple[Stop, ...] | None:
    """None if no times keep the rules. `elastic` gives the times that break them by the fewest seconds instead."""
    programme, end = Programme(len(visits)), len(visits) - 1
    zero = window_of(next(bookings[v.booking] for v in visits if v.booking), rules).earliest  # small numbers are exact
    limit = partial(programme.rather_at_most, cost=OVER_A_LIMIT) if elastic else programme.at_most
    _commit(programme, visits, commitments, zero)
    limit(end, 0, 60 * rules.max_shift_minutes)
    programme.add_cost(end, 0, DURATION)
    _keep_to_hours(programme, end, commitments, zero, elastic)
    aboard: dict[str, int] = {}
    rested, rest_s = 0, 0
    gaps_s = list(least_gaps_s(visits, bookings, rules))
    for number, (visit, gap_s) in enumerate(zip(visits[1:], gaps_s, strict=True), 1):
        programme.at_most(number - 1, number, -gap_s)
        programme.add_cost(number, number - 1, LOADED_WAIT * bool(aboard))
        if not visit.booking:
            programme.add_cost(number, number - 1, LATE_BREAK)
            if visit.kind != StopKind.CHARGE or visit.charge_s >= 60 * rules.break_minutes:
                limit(number, rested, rest_s + 60 * rules.max_work_stretch_minutes)
                rested, rest_s = number, max(visit.charge_s, 60 * rules.break_minutes)
            continue
        booking = bookings[visit.booking]
        if visit.kind == StopKind.PICKUP:
            aboard[booking.id] = number
        else:
            boarded = aboard.pop(booking.id)
            limit(number, boarded, most_after_pickup_s(booking, rides[booking.id], rules))
            if commitments.promised:  # a held pickup may leave time over, which this passenger need not sit out
                programme.add_cost(number, boarded, LATE_BREAK)
        if booking.arrive_by == (visit.kind == StopKind.DROPOFF) and number >= len(commitments.past):
            window = Window(*(time - zero for time in window_of(booking, rules)))
            _keep_to_window(programme, number, visit.kind, window, elastic)
        if number >= len(commitments.past):
            _keep_to_turn(programme, number, visit.kind, Turn(*(t - zero for t in rides[booking.id].turn)), elastic)
    stops = _solve(programme, visits, zero)
    if stops and rules.on_time_target:
        margins = Margins(stops, gaps_s, bookings, rides, rules, commitments.promised)
        _add_margins(programme, visits, margins, commitments, zero)
        return _solve(programme, visits, zero) or stops
    return stops


def _solve(programme: Programme, visits: Sequence[Visit], zero: int) -> tuple[Stop, ...] | None:
    if (times := programme.solve()) is None:
        return None
    return tuple(visit.at(zero + time) for visit, time in zip(visits, times, strict=False))


def _add_margins(
    programme: Programme, visits: Sequence[Visit], margins: Margins, commitments: Commitments, zero: int
) -> None:
    last = -math.inf
    if not commitments.past:
        first, last = margins.best_departures()
        programme.rather_above(0, first - zero, EARLY_DEPARTURE)
        programme.rather_below(0, last - zero, LATE_DEPARTURE)
    for number, visit in enumerate(visits):
        if visit.kind == StopKind.PICKUP and number >= len(commitments.past):
            ample, needed = margins.latest_pickups(number, departure=last)
            programme.rather_below(number, ample - zero, THIN_MARGIN)
            programme.rather_below(number, needed - zero, NO_MARGIN)


def _commit(programme: Programme, visits: Sequence[Visit], commitments: Commitments, zero: int) -> None:
    made = len(commitments.past)
    for number, time in enumerate(commitments.past):
        programme.fix(number, time - zero)
    if commitments.not_before is not None and made < len(visits):
        programme.lower[made] = commitments.not_before - zero
    if commitments.longest_s is not None:
        programme.at_most(len(visits) - 1, 0, commitments.longest_s)
    for number, visit in enumerate(visits[made:], made):
        if visit.kind == StopKind.PICKUP and visit.booking in commitments.promised:
            programme.attract(number, commitments.promised[visit.booking] - zero, OFF_PROMISED)


def _keep_to_hours(programme: Programme, end: int, commitments: Commitments, zero: int, elastic: bool) -> None:
    opens, closes = (time - zero for time in commitments.open_hours)
    if commitments.past:
        opens = -math.inf
    if not elastic:
        programme.lower[0], programme.upper[end] = max(programme.lower[0], opens), min(programme.upper[end], closes)
    if elastic and opens > -math.inf:
        programme.rather_above(0, opens, OVER_A_LIMIT)
    if elastic and closes < math.inf:
        programme.rather_below(end, closes, OVER_A_LIMIT)


def _keep_to_window(programme: Programme, number: int, kind: StopKind, window: Window, elastic: bool) -> None:
    if elastic:
        programme.rather_below(number, window.latest, OVER_A_LIMIT)
    else:
        programme.upper[number] = window.latest
    if elastic and kind == StopKind.DROPOFF:
        programme.rather_above(number, window.earliest, OVER_A_LIMIT)
    else:  # no planner's word makes a passenger ready sooner
        programme.lower[number] = max(programme.lower[number], window.earliest)
    programme.attract(number, window.preferred, OFF_PREFERRED)


def _keep_to_turn(programme: Programme, number: int, kind: StopKind, turn: Turn, elastic: bool) -> None:
    if kind == StopKind.PICKUP:
        programme.lower[number] = max(programme.lower[number], turn.boards_from)
    elif not elastic:
        programme.upper[number] = min(programme.upper[number], turn.arrives_by)
    elif turn.arrives_by < math.inf:
        programme.rather_below(number, turn.arrives_by, 2 * OVER_A_LIMIT)  # nobody can be in two taxis
