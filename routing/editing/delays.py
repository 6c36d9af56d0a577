"""Which routes can no longer keep their times on today's roads."""

import datetime as dt
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from routing.day.timetable import Visit, least_gaps_s
from routing.editing.nearby import track_of
from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.place import Point
from routing.model.plan import Plan, Route, Stop, StopKind
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S
from routing.review.timing import second_of
from routing.roads.road_map import RoadMap

Period = tuple[dt.datetime, dt.datetime]


class Delay(NamedTuple):
    route: str
    late_s: int  # at the worst stop, against its planned time
    cut_off: bool  # a leg has no road at all


def delays(
    plan: Plan, bookings: Mapping[str, Booking], fleet: Fleet, roads: RoadMap, periods: Sequence[Period]
) -> list[Delay]:
    """Worst first. Only the legs that may be driven during one of the periods are looked up again."""
    legs: list[tuple[str, Stop]] = []
    points: list[Point] = []
    for route in plan.routes:
        if (base := fleet.base_by_id.get(route.base)) is None:
            continue
        driven = [stop for stop in route.stops if stop.kind != StopKind.BREAK]
        marks = pairwise(track_of(route, bookings, base))
        for (before, stop), ends in zip(pairwise(driven), marks, strict=True):
            located = [Point(lat, lon) for _, _, lat, lon in ends if lat is not None and lon is not None]
            if len(located) == 2 and any(before.time < last and first <= stop.time for first, last in periods):
                legs.append((route.id, stop))
                points += located
    if not legs:
        return []
    places = {point: number for number, point in enumerate(dict.fromkeys(points))}
    numbers = [places[point] for point in points]
    seconds, _ = roads.travel(list(places)).legs(numbers[0::2], numbers[1::2])
    longer: dict[str, dict[Stop, int]] = {}
    for (code, stop), drive_s in zip(legs, seconds.tolist(), strict=True):
        if drive_s > stop.drive_s:
            longer.setdefault(code, {})[stop] = drive_s
    found = [_delay(route, longer[route.id], bookings, plan.rules) for route in plan.routes if route.id in longer]
    return sorted((delay for delay in found if delay.late_s), key=lambda delay: -delay.late_s)


def _delay(route: Route, drives_s: Mapping[Stop, int], bookings: Mapping[str, Booking], rules: Rules) -> Delay:
    """Waiting takes up a delay."""
    visits = [Visit(stop.kind, drives_s.get(stop, stop.drive_s), stop.drive_m, stop.booking) for stop in route.stops]
    time, worst_s = second_of(route.stops[0]), 0
    for stop, gap_s in zip(route.stops[1:], least_gaps_s(visits, bookings, rules), strict=True):
        time = max(time + gap_s, second_of(stop))
        worst_s = max(worst_s, time - second_of(stop))
    return Delay(route.id, worst_s, max(drives_s.values()) >= UNREACHABLE_S)
