"""Lays a table of actual times beside the plan that was driven."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from routing.files.actuals import ActualRow
from routing.learning.observations import DrivenRoute, DrivenStop
from routing.model.plan import Plan, Route, Stop, StopKind
from routing.model.rules import Rules

FURTHEST_FROM_PLAN = dt.timedelta(hours=12)


class DrivenDay(NamedTuple):
    routes: list[DrivenRoute]
    strays: list[ActualRow]  # of no stop of the plan, or too far from its time


def driven_day(plan: Plan, rows: Iterable[ActualRow]) -> DrivenDay:
    stops = defaultdict(list)
    for route in plan.routes:
        for stop in route.stops:
            stops[route.id, stop.kind.value, stop.booking].append(stop)
    reported: dict[tuple[str, Stop], list[ActualRow]] = defaultdict(list)
    strays = []
    for row in rows:
        if (time := row.arrived or row.departed) is None:
            continue
        off = {stop: abs(stop.time - time) for stop in stops.get((row.route, row.kind, row.booking), ())}
        if off and min(off.values()) <= FURTHEST_FROM_PLAN:
            reported[row.route, min(off, key=off.__getitem__)].append(row)  # the nearest of a route's breaks
        else:
            strays.append(row)
    return DrivenDay([list(_driven(route, reported, plan.rules)) for route in plan.routes], strays)


def _driven(route: Route, reported: dict[tuple[str, Stop], list[ActualRow]], rules: Rules) -> Iterator[DrivenStop]:
    boarding_s = _planned_boarding_s(route)
    aboard, leaves = 0, route.stops[0].time.timestamp()
    for number, stop in enumerate(route.stops):
        rows, is_pickup = reported.get((route.id, stop), []), stop.kind == StopKind.PICKUP
        standing_s = boarding_s.get(stop.booking, 60 * rules.break_minutes * (stop.kind == StopKind.BREAK))
        boarded = stop.booking and all(row.outcome in ("", "done") for row in rows)
        if stop.kind == StopKind.DROPOFF and not boarded:
            rows = []
        cleaning_s = 60 * rules.cleaning_minutes if is_pickup and not aboard and number > 1 else 0
        yield DrivenStop(
            planned=stop.time.timestamp(),
            arrived=min((row.arrived.timestamp() for row in rows if row.arrived), default=None),
            departed=min((row.departed.timestamp() for row in rows if row.departed), default=None),
            free_s=0 if stop.ferries else stop.drive_s if stop.free_s is None else stop.free_s,
            wait_s=stop.time.timestamp() - stop.drive_s - cleaning_s - leaves,
            cleaning_s=cleaning_s,
            aids=tuple(
                aid for aid, minutes in rules.boarding_minutes.items() if boarded and 60 * minutes == standing_s
            ),
            is_pickup=is_pickup,
        )
        aboard += is_pickup - (stop.kind == StopKind.DROPOFF)
        leaves = stop.time.timestamp() + standing_s


def _planned_boarding_s(route: Route) -> dict[str, float]:
    """By booking. A plan file names no aids, but nearly every ride has an end that no wait follows."""
    standing_s = defaultdict(list)
    for stop, after in pairwise(route.stops):
        if stop.booking:
            standing_s[stop.booking].append((after.time - stop.time).total_seconds() - after.drive_s)
    return {booking: min(both) for booking, both in standing_s.items()}
