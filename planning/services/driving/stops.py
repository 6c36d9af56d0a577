"""Stops and their actual times as light rows, since every tap reads its whole route."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planning.models import Actual, Order, Stop
from planning.models.booking import Terms
from planning.prepared import Prepared
from routing.model.booking import Aid, Booking
from routing.model.place import Location, Point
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


NAMING_COLUMNS = ("subcontractor", "route_code", "kind", "booking", "repeat")  # a `RouteName` and a `StopKey`

# Not one join: with outdated statistics PostgreSQL would read all orders for it.
_stops = Prepared(lambda route_ids: Stop.objects.filter(route__in=route_ids).values_list(*PlannedStop._fields[:-1]))
_orders = Prepared(lambda ids: Order.objects.filter(pk__in=ids).values_list("pk", *Ordered._fields))
_times = Prepared(
    lambda date, codes: Actual.objects.filter(service_day=date, route_code__in=codes).values_list(
        *NAMING_COLUMNS, *Times._fields
    )
)
_ends = Prepared(
    lambda ids: Order.objects.filter(pk__in=ids, from_lat__isnull=False, to_lat__isnull=False).values_list(
        "pk", "from_lat", "from_lon", "to_lat", "to_lon"
    )
)


def stops_of(route_ids: Iterable[int]) -> dict[int, list[PlannedStop]]:
    rows, stops = _stops(list(route_ids)), defaultdict(list)
    orders = {pk: Ordered._make(row) for pk, *row in _orders({order_id for *_, order_id in rows if order_id})}
    for row in rows:
        stop = PlannedStop._make((*row, orders.get(row[-1])))
        stops[stop.route_id].append(stop)
    return stops


def times_of(date: dt.date, codes: Iterable[str]) -> dict[RouteName, dict[StopKey, Times]]:
    times: dict[RouteName, dict[StopKey, Times]] = defaultdict(dict)
    for firm_id, code, kind, booking_id, repeat, arrived, departed, outcome in _times(date, list(codes)):
        if arrived or departed:
            times[firm_id, code][kind, booking_id, repeat] = Times(arrived, departed, outcome)
    return times


def doors_of(stops: Sequence[PlannedStop]) -> dict[int, Point]:
    """Where the pickups and drop-offs are, by position."""
    doors = {}
    for pk, from_lat, from_lon, to_lat, to_lon in _ends({stop.order_id for stop in stops if stop.order_id}):
        doors[pk, StopKind.PICKUP.value], doors[pk, StopKind.DROPOFF.value] = (
            Point(from_lat, from_lon),
            Point(to_lat, to_lon),
        )
    return {stop.position: door for stop in stops if (door := doors.get((stop.order_id, stop.kind)))}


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
