"""One route's events, and the actual times that follow from them in whatever order they came."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from planning.models import Event, EventSource, EventState, RideOutcome
from planning.models.driving import NOT_BOARDED
from planning.services.driving.course import Course, course_of
from planning.services.driving.stops import PlannedStop, RouteName, StopKey, Times, stop_keys, timing_of
from routing.errors import Message
from routing.model.booking import Aid
from routing.model.plan import Ride, StopKind
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s

OTHER_END = {StopKind.PICKUP.value: StopKind.DROPOFF.value, StopKind.DROPOFF.value: StopKind.PICKUP.value}
STRONGEST_FIRST = RideOutcome.values

_said = attrgetter("kind", "booking_id", "repeat", "arrived", "departed", "outcome")


class ActualRow(NamedTuple):
    """The fields of an `Actual` that follow from the events."""

    arrived: dt.datetime | None
    departed: dt.datetime | None
    planned: dt.datetime
    outcome: str
    route_id: int
    order_id: int | None
    corrected: bool
    late_s: int | None
    over_limit_s: int | None


class Version(NamedTuple):
    """A row of `Route`, with its plan's rules."""

    pk: int
    first_version: int
    rules: Rules
    stops: Sequence[PlannedStop]


class RouteLog:
    """`versions` are those that a subcontractor has had under one code, oldest first."""

    def __init__(self, date: dt.date, name: RouteName, versions: Sequence[Version], events: Iterable[Event]) -> None:
        self.date, (self.firm_id, self.code), self.last = date, name, versions[-1]
        self.stops = {key: stop for one in versions for key, stop in zip(stop_keys(one.stops), one.stops, strict=True)}
        self._numbers = {stop.order.reference: stop.booking_id for one in versions for stop in one.stops if stop.order}
        self.events = list(events)

    def find(self, kind: str, reference: str, near: dt.datetime | None) -> StopKey | None:
        """Of several breaks, or two rides of one booking, the one that was planned nearest in time."""
        if kind in OTHER_END and reference not in self._numbers:
            return None
        booking_id = self._numbers[reference] if kind in OTHER_END else None
        keys = [key for key in self.stops if key[:2] == (kind, booking_id)]
        return min(keys, key=lambda key: abs(self.stops[key].time - (near or self.stops[key].time)), default=None)

    def repeated(self, event: Event) -> Event | None:
        same = (old for old in self.events if _said(old) == _said(event))
        return next((old for old in same if event.booking_id or old.reference == event.reference), None)

    def contradiction(self, event: Event) -> Message | None:
        """Why an event cannot be true beside those that are applied."""
        kind, booking_id, repeat = event.stop_key
        own = _folded([*self._applied(event.stop_key), event])
        if own.arrived and own.departed and own.departed < own.arrived:
            return Message("The vehicle would have left before it arrived.")
        if kind not in OTHER_END:
            return None
        other = _folded(self._applied((OTHER_END[kind], booking_id, repeat)))
        pickup, dropoff = (own, other) if kind == StopKind.PICKUP else (other, own)
        boarded, out = pickup.departed or pickup.arrived, dropoff.arrived or dropoff.departed
        if boarded and out and out < boarded:
            return Message("The drop-off would be before its pickup.")
        if out and pickup.outcome in NOT_BOARDED and dropoff.outcome not in NOT_BOARDED:
            return Message("A passenger who did not board would have been dropped off.")
        return None

    def times(self) -> dict[StopKey, Times]:
        by_stop = defaultdict(list)
        for event in self.events:
            if event.state == EventState.APPLIED:
                by_stop[event.stop_key].append(event)
        folded = {key: _folded(events) for key, events in by_stop.items()}
        return {key: times for key, times in folded.items() if times.arrived or times.departed}

    def actuals(self) -> dict[StopKey, ActualRow]:
        times, actuals = self.times(), {}
        corrected = {event.stop_key for event in self.events if event.source == EventSource.PLANNER}
        for key, own in times.items():
            stop = self.stops[key]
            figures = self._figures(stop, own, times.get((StopKind.PICKUP.value, *key[1:])))
            actuals[key] = ActualRow(
                own.arrived,
                own.departed,
                stop.time,
                own.outcome,
                stop.route_id,
                stop.order_id,
                key in corrected,
                *figures,
            )
        return actuals

    def course(self) -> Course | None:
        return course_of(self.last.stops, self.times(), self.last.rules)

    def _applied(self, key: StopKey) -> list[Event]:
        return [event for event in self.events if event.stop_key == key and event.state == EventState.APPLIED]

    def _figures(self, stop: PlannedStop, own: Times, pickup: Times | None) -> tuple[int | None, int | None]:
        """Where only the departure is known, the arrival is taken to be the usual boarding time before it."""
        rules, late_s, over_limit_s = self.last.rules, None, None
        if stop.order is None:
            return late_s, over_limit_s
        boarding = dt.timedelta(seconds=rules.boarding_s(Aid(stop.order.aid)))
        arrived = own.arrived or (own.departed and own.departed - boarding)
        if arrived and (window := stop.window(rules)):
            late_s = round(arrived.timestamp() - window.latest)
        if arrived and stop.kind == StopKind.DROPOFF and pickup and pickup.departed:
            most_s = most_after_pickup_s(timing_of(stop.order), Ride(stop.direct_s or 0, 0), rules)
            over_limit_s = round((arrived - pickup.departed + boarding).total_seconds()) - most_s
        return late_s, over_limit_s


def _folded(events: Sequence[Event]) -> Times:
    """A planner's last correction stands alone. Else the earliest times count, and boarding overrules a no-show."""
    if corrections := [event for event in events if event.source == EventSource.PLANNER]:
        return Times(corrections[-1].arrived, corrections[-1].departed, corrections[-1].outcome)
    outcomes = {event.outcome for event in events}
    outcome = next((one for one in STRONGEST_FIRST if one in outcomes), "")
    arrived = min(filter(None, (event.arrived for event in events)), default=None)
    departed = min(filter(None, (event.departed for event in events if event.outcome in ("", outcome))), default=None)
    return Times(arrived, departed, outcome)
