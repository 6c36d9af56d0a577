"""One route's events, and the actual times that follow from them in whatever order they came."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence

from planning.models import Actual, Event, EventSource, EventState, RideOutcome, Route, Stop
from planning.models.driving import NOT_BOARDED
from planning.services.driving.outlooks import StopKey, deadline_of, stop_keys, timing_of
from routing.errors import Message
from routing.model.booking import Aid
from routing.model.plan import Ride, StopKind
from routing.model.windows import most_after_pickup_s

OTHER_END = {StopKind.PICKUP.value: StopKind.DROPOFF.value, StopKind.DROPOFF.value: StopKind.PICKUP.value}


class RouteLog:
    """`versions` are the rows that a subcontractor has had under one code, oldest first, each with its stops."""

    def __init__(self, versions: Sequence[tuple[Route, Sequence[Stop]]], events: Iterable[Event]) -> None:
        self.route, self.last_stops = versions[-1]
        self.stops = {key: stop for _, stops in versions for key, stop in zip(stop_keys(stops), stops, strict=True)}
        self._numbers = {stop.order.reference: stop.booking_id for _, stops in versions for stop in stops if stop.order}
        self.events = list(events)

    def find(self, kind: str, reference: str, near: dt.datetime | None) -> StopKey | None:
        """Of several breaks, or two rides of one booking, the one that was planned nearest in time."""
        if kind in OTHER_END and reference not in self._numbers:
            return None
        booking_id = self._numbers[reference] if kind in OTHER_END else None
        keys = [key for key in self.stops if key[:2] == (kind, booking_id)]
        return min(keys, key=lambda key: abs(self.stops[key].time - (near or self.stops[key].time)), default=None)

    def repeated(self, event: Event) -> Event | None:
        said = ("kind", "booking_id", "repeat", "arrived", "departed", "outcome")
        same = (old for old in self.events if all(getattr(old, name) == getattr(event, name) for name in said))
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

    def actuals(self) -> dict[StopKey, Actual]:
        by_stop = defaultdict(list)
        for event in self.events:
            if event.state == EventState.APPLIED:
                by_stop[event.stop_key].append(event)
        folded = {key: _folded(events) for key, events in by_stop.items()}
        actuals = {key: actual for key, actual in folded.items() if actual.arrived or actual.departed}
        for key, actual in actuals.items():
            stop = self.stops[key]
            actual.service_day, actual.route_code = self.route.plan.service_day, self.route.code
            actual.subcontractor_id, actual.route_id = self.route.subcontractor_id, stop.route_id
            actual.kind, actual.booking_id, actual.repeat = key
            actual.order_id, actual.planned = stop.order_id, stop.time
            self._measure(actual, stop, actuals.get((StopKind.PICKUP.value, *key[1:])))
        return actuals

    def _applied(self, key: StopKey) -> list[Event]:
        return [event for event in self.events if event.stop_key == key and event.state == EventState.APPLIED]

    def _measure(self, actual: Actual, stop: Stop, pickup: Actual | None) -> None:
        """Where only the departure is known, the arrival is taken to be the usual boarding time before it."""
        if stop.order is None:
            return
        rules = self.route.plan.rules
        boarding = dt.timedelta(seconds=rules.boarding_s(Aid(stop.order.aid)))
        arrived = actual.arrived or (actual.departed and actual.departed - boarding)
        if arrived and (deadline := deadline_of(stop, rules)):
            actual.late_s = round((arrived - deadline).total_seconds())
        if arrived and stop.kind == StopKind.DROPOFF and pickup and pickup.departed:
            most_s = most_after_pickup_s(timing_of(stop.order), Ride(stop.direct_s or 0, 0), rules)
            actual.over_limit_s = round((arrived - pickup.departed + boarding).total_seconds()) - most_s


def _folded(events: Sequence[Event]) -> Actual:
    """A planner's last correction stands alone. Else the earliest times count, and boarding overrules a no-show."""
    if corrections := [event for event in events if event.source == EventSource.PLANNER]:
        last = corrections[-1]
        return Actual(arrived=last.arrived, departed=last.departed, outcome=last.outcome, corrected=True)
    outcomes = {event.outcome for event in events}
    outcome = next((one for one in RideOutcome.values if one in outcomes), "")
    arrived = min(filter(None, (event.arrived for event in events)), default=None)
    departed = min(filter(None, (event.departed for event in events if event.outcome in ("", outcome))), default=None)
    return Actual(arrived=arrived, departed=departed, outcome=outcome)
