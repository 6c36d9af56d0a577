"""Drives one route on many made-up days at once. docs/punctuality.md describes the road that it assumes."""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routing.model.booking import Booking
from routing.model.plan import Stop, StopKind
from routing.model.rules import Rules
from routing.punctuality.clock import Seconds, clock_of

BOARDS_EARLY_S = 300  # a driver who is early starts boarding this long before the planned time, at the soonest
RIDE_GRACE_S = 300  # a ride that is no further over its limit counts as within it
NORMAL_DRAWS = 1 << 18


class Passage(NamedTuple):
    """One stop on each of the days, in seconds since 1970."""

    arrives: Seconds
    starts: Seconds  # boarding, alighting or the break
    leaves: Seconds


@cache
def _normal_draws() -> Seconds:
    return np.random.default_rng(0).standard_normal(NORMAL_DRAWS)


def _luck(subject: str, spread: float, days: int) -> Seconds:
    """Lognormal factors around 1. The same subject has the same luck, so two versions of a route compare fairly."""
    first = zlib.crc32(f"{subject} {days}".encode(errors="replace")) % (NORMAL_DRAWS - days)
    variance = np.log1p(spread**2)
    return np.exp(_normal_draws()[first : first + days] * np.sqrt(variance) - variance / 2)


def drive(
    stops: Sequence[Stop],
    bookings: Mapping[str, Booking],
    rules: Rules,
    boards_from: Mapping[str, float],
    departure: float,
    days: int,
) -> Iterator[Passage]:
    """A passage for each stop, if the vehicle leaves its base at `departure`."""
    first = next(bookings[stop.booking] for stop in stops if stop.booking)
    clock, pace = clock_of(rules, first.service_day), _luck(first.id, rules.route_spread, days)
    time, aboard = np.full(days, departure), 0
    yield Passage(time, time, time)
    for before, stop in pairwise(stops):
        subject = f"{stop.charger.id if stop.charger else stop.booking or first.id} {stop.kind}"
        if stop.kind == StopKind.PICKUP and not aboard and before.kind != StopKind.START:
            time = time + 60 * rules.cleaning_minutes
        if stop.drive_s:
            luck = pace * _luck(f"to {subject}", rules.leg_spread / stop.drive_s**0.5, days)
            time = time + luck * clock.leaving_at(time, stop.drive_s if stop.free_s is None else stop.free_s)
        arrives = time
        if stop.kind == StopKind.PICKUP:
            time = np.maximum(time, boards_from[stop.booking])
        starts = time
        if stop.booking:
            time = time + rules.boarding_s(bookings[stop.booking].aid) * _luck(subject, rules.boarding_spread, days)
            aboard += 1 if stop.kind == StopKind.PICKUP else -1
        else:
            time = time + (60 * rules.break_minutes if stop.kind == StopKind.BREAK else stop.charge_s)
        yield Passage(arrives, starts, time)
