"""Roads that are closed or slow for part of the day.

The search has no clock, so a leg has one driving time. That is its slowest in the states that the roads pass through
while it may be driven, which the windows of its two stops bound.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from routing.model.booking import Booking
from routing.model.place import Point
from routing.model.plan import Ride
from routing.model.rules import Rules
from routing.model.traffic import DAY_KINDS
from routing.model.travel import UNREACHABLE_S, Places
from routing.model.windows import most_after_pickup_s, window_of
from routing.progress import Report, silent
from routing.roads.road_map import RoadMap
from routing.roads.speeds_and_closures import Hindrance
from routing.roads.travel import RoadTravel

STEP_S = 1800  # in which opening hours count; each further state of the roads costs a part of a matrix
LONGEST_LEG_S = 6 * 3600  # how far before the first stop and after the last the roads are looked at
ROWS_AT_ONCE = 4096

Span = tuple[float, float]  # in seconds since 1970
ANY_TIME = (np.nan, np.nan)  # the span of a base
_SHUT = WeakKeyDictionary[RoadMap, dict[dt.datetime, frozenset[int]]]()  # every edit asks again


class State(NamedTuple):
    """What holds for part of the day, on top of what holds all day."""

    hindrances: frozenset[Hindrance]
    shut: frozenset[int]  # by their opening hours


@lru_cache(maxsize=4)  # each holds its own weights, 100 MB on the national map
def roads_in(roads: RoadMap, state: State) -> RoadMap:
    hindrances = [*roads.changes.hindrances, *(replace(one, period=None) for one in state.hindrances)]
    return roads.with_changes(replace(roads.changes, hindrances=hindrances), state.shut) if any(state) else roads


def states_during(roads: RoadMap, first: float, last: float, rules: Rules) -> dict[State, list[Span]]:
    """Each state but that of open roads, with when it holds."""
    timed = {one: [end.timestamp() for end in one.period] for one in roads.changes.hindrances if one.period}
    steps = range(int(first // STEP_S) * STEP_S, int(last), STEP_S)
    moments = {*steps, *(time for period in timed.values() for time in period)}
    states: dict[State, list[Span]] = defaultdict(list)
    for start, end in pairwise(sorted({first, last} | {time for time in moments if first < time < last})):
        step = dt.datetime.fromtimestamp(start // STEP_S * STEP_S, rules.zone).replace(tzinfo=None)
        in_force = frozenset(one for one, (begins, ends) in timed.items() if begins < end and start < ends)
        if any(state := State(in_force, _shut_from(roads, step))):
            spans = states[state]
            spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
    return states


def _shut_from(roads: RoadMap, step: dt.datetime) -> frozenset[int]:
    known = _SHUT.setdefault(roads, {})
    if step not in known:
        known[step] = roads.shut_during(step, step + dt.timedelta(seconds=STEP_S))
    return known[step]


def all_at_once(states: Sequence[State]) -> State:
    none = frozenset[Any]()
    return State(none.union(*(state.hindrances for state in states)), none.union(*(state.shut for state in states)))


def roads_during(roads: RoadMap, first: dt.datetime, last: dt.datetime, rules: Rules) -> RoadMap:
    """With all that holds at any moment between the two."""
    return roads_in(roads, all_at_once(list(states_during(roads, first.timestamp(), last.timestamp(), rules))))


class TimedTravel(RoadTravel):
    """`spans` has for each point the first and last moment at which a vehicle may be there."""

    def __init__(
        self, roads: RoadMap, points: Sequence[Point], spans: Sequence[Span], rules: Rules, threads: int | None = None
    ) -> None:
        super().__init__(roads.network, points, threads)
        self._roads, self._points, self._pace = roads, points, slowest_pace(rules)
        self._first, self._last = np.array(spans, np.float64).T
        first, last = np.nanmin(self._first) - LONGEST_LEG_S, np.nanmax(self._last) + LONGEST_LEG_S
        self._states = states_during(roads, first, last, rules)

    def seconds(self, sources: Places, targets: Places, report: Report = silent) -> NDArray[np.uint16]:
        seconds = super().seconds(sources, targets, report)
        self._slow_down(sources, targets, seconds)
        return seconds

    def seconds_and_metres(
        self, sources: Places, targets: Places, report: Report = silent
    ) -> tuple[NDArray[np.uint16], NDArray[np.int32]]:
        seconds, metres = super().seconds_and_metres(sources, targets, report)
        self._slow_down(sources, targets, seconds, metres)
        return seconds, metres

    def legs(self, origins: Places, destinations: Places) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        origins, destinations = np.asarray(origins, np.intp), np.asarray(destinations, np.intp)
        seconds, metres = super().legs(origins, destinations)
        if not self._states:
            return seconds, metres
        exposed = self._at_worst.legs(origins, destinations)[0] > seconds  # the others need no state's map
        for state, spans in self._states.items():
            if len(met := np.flatnonzero(exposed & self._meet(spans, origins, destinations, seconds))):
                then_s, then_m = self._travel_in(state).legs(origins[met], destinations[met])
                slower = then_s > seconds[met]
                seconds[met[slower]], metres[met[slower]] = then_s[slower], then_m[slower]
        return seconds, metres

    def connects_when_open(self, origin: int, destination: int) -> bool:
        return bool(super().legs([origin], [destination])[0][0] < UNREACHABLE_S)

    def _slow_down(
        self, sources: Places, targets: Places, seconds: NDArray[np.uint16], metres: NDArray[np.int32] | None = None
    ) -> None:
        ends = np.asarray(targets, np.intp)
        for state, spans in self._states.items():
            rows = [row for row, source in enumerate(sources) if self._meet(spans, source, ends, seconds[row]).any()]
            for first in range(0, len(rows), ROWS_AT_ONCE):
                some, travel = rows[first : first + ROWS_AT_ONCE], self._travel_in(state)
                starts = [sources[row] for row in some]
                if metres is None:
                    then_s = travel.seconds(starts, ends)
                else:
                    then_s, then_m = travel.seconds_and_metres(starts, ends)
                for at, row in enumerate(some):
                    slower = (then_s[at] > seconds[row]) & self._meet(spans, sources[row], ends, seconds[row])
                    seconds[row, slower] = then_s[at, slower]
                    if metres is not None:
                        metres[row, slower] = then_m[at, slower]

    def _meet(self, spans: Sequence[Span], origins: Any, destinations: Any, seconds: NDArray[Any]) -> NDArray[np.bool_]:
        """Whether each leg may be driven during one of the spans. One from a base leaves as late as it can."""
        drive_s = self._pace * seconds
        first = np.where(np.isnan(self._first[origins]), self._first[destinations] - drive_s, self._first[origins])
        last = np.fmin(self._last[origins] + drive_s, self._last[destinations])
        return np.any([(first < end) & (start < last) for start, end in spans], axis=0)

    @cached_property
    def _at_worst(self) -> RoadTravel:
        return self._travel_in(all_at_once(list(self._states)))

    def _travel_in(self, state: State) -> RoadTravel:
        return roads_in(self._roads, state).travel(self._points, self._threads)


def slowest_pace(rules: Rules) -> float:
    return max(max(getattr(rules.traffic, kind)) for kind in DAY_KINDS) if rules.traffic else 1.0


def travel_by_the_hour(
    roads: RoadMap, bookings: Sequence[Booking], points: Sequence[Point], rules: Rules, threads: int | None
) -> RoadTravel:
    """`points` are the two ends of each booking, and then the bases and the chargers."""
    travel, windows = roads.travel(points, threads), [window_of(booking, rules) for booking in bookings]
    if not windows:
        return travel
    first, last = min(window.earliest for window in windows), max(window.latest for window in windows)
    if not states_during(roads, first - 2 * LONGEST_LEG_S, last + 2 * LONGEST_LEG_S, rules):
        return travel
    ends = range(0, 2 * len(bookings), 2), range(1, 2 * len(bookings), 2)
    open_s = travel.legs(*ends)[0]
    open_s[open_s >= UNREACHABLE_S] = 0

    def with_rides_of(direct_s: NDArray[np.int64]) -> TimedTravel:
        rides = zip(bookings, open_s.tolist(), direct_s.tolist(), strict=True)
        spans = [span for ride in rides for span in _spans_of(*ride, rules)]
        return TimedTravel(roads, points, spans + [ANY_TIME] * (len(points) - len(spans)), rules, threads)

    hindered_s = with_rides_of(open_s).legs(*ends)[0]  # a detour lets a ride last longer
    return with_rides_of(np.where(hindered_s < UNREACHABLE_S, hindered_s, open_s))


def _spans_of(booking: Booking, least_s: int, direct_s: int, rules: Rules) -> tuple[Span, Span]:
    """Of its pickup and of its drop-off, which a break may follow."""
    first, _, last = window_of(booking, rules)
    most_s = most_after_pickup_s(booking, Ride(round(direct_s * slowest_pace(rules)), 0), rules)
    boarding_s = rules.boarding_s(booking.aid)
    standing_s = boarding_s + 60 * (rules.break_minutes + rules.cleaning_minutes)
    if booking.arrive_by:
        return (first - most_s, last - least_s), (first, last + standing_s)
    return (first, last + boarding_s), (first + least_s, last + most_s + standing_s)
