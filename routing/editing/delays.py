"""Which routes can no longer keep their times on today's roads."""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from routing.day.timed_travel import ANY_TIME, Span, TimedTravel
from routing.day.timetable import Visit, least_gaps_s
from routing.editing.nearby import point_of
from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.place import Point
from routing.model.plan import Plan, Route, Stop, StopKind
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S
from routing.review.timing import second_of, standing_s
from routing.roads.road_map import RoadMap

Period = tuple[dt.datetime, dt.datetime]


class Delay(NamedTuple):
    route: str
    late_s: int  # at the worst stop, against its planned time
    cut_off: bool  # a leg has no road at all


class _Leg(NamedTuple):
    route: str
    after: Stop
    stop: Stop
    points: tuple[Point, Point]
    spans: tuple[Span, Span]


def delays(
    plan: Plan, bookings: Mapping[str, Booking], fleet: Fleet, roads: RoadMap, periods: Sequence[Period]
) -> list[Delay]:
    """Worst first. Only the legs that may be driven during one of the periods are looked up again."""
    legs = [
        leg
        for route in plan.routes
        if route.base in fleet.base_by_id
        for leg in _legs(route, bookings, fleet, plan.rules)
        if any(leg.after.time < last and first <= leg.stop.time for first, last in periods)
    ]
    if not legs:
        return []
    points, spans = [point for leg in legs for point in leg.points], [span for leg in legs for span in leg.spans]
    free_s, _ = TimedTravel(roads, points, spans, plan.rules).legs(range(0, len(points), 2), range(1, len(points), 2))
    longer: dict[str, dict[Stop, int]] = {}
    for leg, seconds in zip(legs, free_s.tolist(), strict=True):
        planned_s = leg.stop.free_s or leg.stop.drive_s
        if seconds > planned_s:
            in_traffic_s = round(seconds * leg.stop.drive_s / planned_s) if planned_s else seconds
            longer.setdefault(leg.route, {})[leg.stop] = in_traffic_s if seconds < UNREACHABLE_S else UNREACHABLE_S
    found = [_delay(route, longer[route.id], bookings, plan.rules) for route in plan.routes if route.id in longer]
    return sorted((delay for delay in found if delay.late_s), key=lambda delay: -delay.late_s)


def _legs(route: Route, bookings: Mapping[str, Booking], fleet: Fleet, rules: Rules) -> Iterator[_Leg]:
    """Those whose ends still have a position. The vehicle drives on as soon as it can, and waits at the next stop."""
    here: Point | None = fleet.base_by_id[route.base].point
    for before, stop in pairwise(route.stops):
        if stop.kind == StopKind.BREAK:
            continue
        there, leaves = point_of(stop, route, bookings, fleet), second_of(before) + standing_s(before, bookings, rules)
        if here and there:
            leaving = ANY_TIME if before.kind == StopKind.START else (leaves, leaves)
            yield _Leg(route.id, before, stop, (here, there), (leaving, (second_of(stop), second_of(stop))))
        here = there


def _delay(route: Route, drives_s: Mapping[Stop, int], bookings: Mapping[str, Booking], rules: Rules) -> Delay:
    """Waiting takes up a delay."""
    visits = [Visit.of(stop)._replace(drive_s=drives_s.get(stop, stop.drive_s)) for stop in route.stops]
    time, worst_s = second_of(route.stops[0]), 0
    for stop, gap_s in zip(route.stops[1:], least_gaps_s(visits, bookings, rules), strict=True):
        time = max(time + gap_s, second_of(stop))
        worst_s = max(worst_s, time - second_of(stop))
    return Delay(route.id, worst_s, max(drives_s.values()) >= UNREACHABLE_S)
