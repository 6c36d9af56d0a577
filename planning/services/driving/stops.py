"""Stops and their actual times as light rows, since Today reads thousands and every tap its whole route."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planning.models import Actual, Stop
from planning.models.booking import Terms
from planning.models.route import STOP_KINDS
from planning.prepared import Prepared
from routing.model.booking import Aid, Booking
from routing.model.place import Location
from routing.model.plan import StopKind
from routing.model.rules import Rules
from routing.model.windows import Window, window_of

NOWHERE = Location()

RouteName = tuple[int, str]  # the subcontractor's id and the route's code
StopKey = tuple[str, int | None, int]  # as `Actual.stop_key`


class Ordered(NamedTuple):
    """Of an `Order`."""

    reference: str
    date: dt.date
    time: dt.time
    arrive_by: bool
    aid: str


class PlannedStop(NamedTuple):
    """Of a `Stop`."""

    pk: int
    route_id: int
    position: int
    kind: str
    time: dt.datetime
    drive_s: int
    wait_s: int
    free_s: int | None
    direct_s: int | None
    booking_id: int | None
    order_id: int | None
    order: Ordered | None

    def get_kind_display(self) -> str:
        return str(dict(STOP_KINDS)[self.kind])

    def window(self, rules: Rules) -> Window | None:
        """Only one end of a ride has one."""
        if self.order is None or self.order.arrive_by != (self.kind == StopKind.DROPOFF):
            return None
        return window_of(timing_of(self.order), rules)


class Times(NamedTuple):
    """Of an `Actual`."""

    arrived: dt.datetime | None
    departed: dt.datetime | None
    outcome: str


STOP_COLUMNS = (*PlannedStop._fields[:-1], *(f"order__{name}" for name in Ordered._fields))
NAMING_COLUMNS = ("subcontractor", "route_code", "kind", "booking", "repeat")  # a `RouteName` and a `StopKey`

_stops = Prepared(lambda route_ids: Stop.objects.filter(route__in=route_ids).values_list(*STOP_COLUMNS))
_times = Prepared(
    lambda date, codes: Actual.objects.filter(service_day=date, route_code__in=codes).values_list(
        *NAMING_COLUMNS, *Times._fields
    )
)


def stops_of(route_ids: Iterable[int]) -> dict[int, list[PlannedStop]]:
    stops, own = defaultdict(list), len(PlannedStop._fields) - 1
    for row in _stops(list(route_ids)):
        stop = PlannedStop._make((*row[:own], None if row[own] is None else Ordered._make(row[own:])))
        stops[stop.route_id].append(stop)
    return stops


def times_of(date: dt.date, codes: Iterable[str]) -> dict[RouteName, dict[StopKey, Times]]:
    times: dict[RouteName, dict[StopKey, Times]] = defaultdict(dict)
    for firm_id, code, kind, booking_id, repeat, arrived, departed, outcome in _times(date, list(codes)):
        if arrived or departed:
            times[firm_id, code][kind, booking_id, repeat] = Times(arrived, departed, outcome)
    return times


def stop_keys(stops: Sequence[Stop] | Sequence[PlannedStop]) -> list[StopKey]:
    """What names each stop in every version of its route."""
    seen: dict[tuple[str, int | None], int] = {}
    keys = []
    for stop in stops:
        keys.append((stop.kind, stop.booking_id, repeat := seen.get((stop.kind, stop.booking_id), 0)))
        seen[stop.kind, stop.booking_id] = repeat + 1
    return keys


def timing_of(order: Terms | Ordered) -> Booking:
    """Just what its window and its ride limit depend on."""
    return Booking(order.reference, order.date, order.time, NOWHERE, NOWHERE, order.arrive_by, aid=Aid(order.aid))
