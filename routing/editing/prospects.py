"""The least that a ride can add to each of a day's routes, so that only those that may win need be loaded and tried.

It is `orders.estimate` without the vehicle's room, the charges and the traffic on the new legs, which only add time.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from routing.model.booking import Booking
from routing.model.place import Point
from routing.model.plan import Ride
from routing.model.rules import Rules
from routing.model.traffic import DAY_KINDS
from routing.model.windows import windows_of_ends
from routing.roads.road_map import RoadMap

PICKUP, DROPOFF = 0, 1  # the new ride's ends, among the points that the roads are asked about
NEW_RIDE = -1


class Halt(NamedTuple):
    """A pickup, a drop-off, or the base."""

    point: Point
    drive_s: float  # the leg that leads here, at least
    earliest: float = -math.inf
    latest: float = math.inf
    boarding_s: int = 0
    ride: int | None = None  # the same number at both its ends
    most_after_pickup_s: float = math.inf


class Sketch(NamedTuple):
    """Of a route as it was planned."""

    halts: Sequence[Halt]  # from the base and back
    cost_s: float


def least_added_s(
    sketches: Mapping[str, Sketch], booking: Booking, roads: RoadMap, rules: Rules, now: float = -math.inf
) -> dict[str, float]:
    """By route, the lowest first. A route that is left out cannot take the ride."""
    if not (booking.origin.point and booking.destination.point):
        return {}
    ends = [booking.origin.point, booking.destination.point]
    paces = [min(getattr(rules.traffic, kind)) for kind in DAY_KINDS] if rules.traffic else [1.0]
    (free_s,), _ = roads.travel(ends).legs([PICKUP], [DROPOFF])
    pickup, dropoff = _new_halts(booking, ends, math.floor(free_s * min(paces)), rules, now)
    gaps = {code: (_gaps(one.halts, pickup), _gaps(one.halts, dropoff)) for code, one in sketches.items()}
    gaps = {code: own for code, own in gaps.items() if all(own)}
    beside = (
        halt.point
        for code, own in gaps.items()
        for places in own
        for halt in sketches[code].halts[places.start - 1 : places.stop]
    )
    points = [*ends, *dict.fromkeys(beside)]
    travel, every = roads.travel(points), range(len(points))
    to_s, from_s = travel.seconds(every, [PICKUP, DROPOFF]), travel.seconds([PICKUP, DROPOFF], every).T
    reach = _Reach(*(dict(zip(points, (one * min(paces) // 1).tolist(), strict=True)) for one in (to_s, from_s)))
    added = {}
    for code, own in gaps.items():
        halts, cost_s = sketches[code]
        durations = (_duration_s(order, rules) for order in _orders(halts, (pickup, dropoff), own, reach))
        if (least_s := min(durations, default=math.inf)) < math.inf:
            added[code] = least_s - cost_s
    return dict(sorted(added.items(), key=lambda item: (item[1], item[0])))


class _Reach(NamedTuple):
    """By point, and then by the new ride's end."""

    to_s: Mapping[Point, Sequence[float]]
    from_s: Mapping[Point, Sequence[float]]


def _new_halts(booking: Booking, ends: Sequence[Point], least_s: int, rules: Rules, now: float) -> tuple[Halt, Halt]:
    """Traffic and closures are yet to lengthen the ride, so nothing that follows from its limit holds here."""
    (first, last), (first_out, last_out) = windows_of_ends(booking, Ride(least_s, 0), rules)
    earliest, latest = (now, float(last_out)) if booking.arrive_by else (max(now, first), math.inf)
    boarding_s = rules.boarding_s(booking.aid)
    pickup = Halt(ends[PICKUP], 0, earliest, last, boarding_s, NEW_RIDE)
    return pickup, Halt(ends[DROPOFF], least_s, first_out, latest, boarding_s, NEW_RIDE)


def _gaps(halts: Sequence[Halt], new: Halt) -> range:
    """The places that the windows leave for a halt: it would come before the halt of that number."""
    first, last = 1, len(halts) - 1
    for place, halt in enumerate(halts):
        if halt.latest < new.earliest:
            first = place + 1
        elif halt.earliest > new.latest:
            last = min(last, place)
    return range(first, last + 1)


def _orders(
    halts: Sequence[Halt], ends: tuple[Halt, Halt], gaps: tuple[range, range], reach: _Reach
) -> Iterator[list[Halt]]:
    def fits(end: int, place: int) -> bool:
        before, new, after = halts[place - 1], ends[end], halts[place]
        there = max(new.earliest, before.earliest + before.boarding_s + reach.to_s[before.point][end])
        return there <= new.latest and there + new.boarding_s + reach.from_s[after.point][end] <= after.latest

    def arriving(end: int, place: int) -> Halt:
        return ends[end]._replace(drive_s=reach.to_s[halts[place - 1].point][end])

    def going_on(end: int, place: int) -> Halt:
        return halts[place]._replace(drive_s=reach.from_s[halts[place].point][end])

    for first in (place for place in gaps[PICKUP] if fits(PICKUP, place)):
        for last in (place for place in gaps[DROPOFF] if place >= first and fits(DROPOFF, place)):
            shared = (
                [going_on(PICKUP, first), *halts[first + 1 : last], arriving(DROPOFF, last)] if last > first else []
            )
            ride = [arriving(PICKUP, first), *(shared or [ends[DROPOFF]])]
            yield [*halts[:first], *ride, going_on(DROPOFF, last), *halts[last + 1 :]]


def _duration_s(order: Sequence[Halt], rules: Rules) -> float:
    """Infinite if a window, a ride's limit or the shift cannot be kept."""
    leave_after, leave_by, busy_s = -math.inf, math.inf, 0.0
    boarded: dict[int | None, float] = {}
    for halt in order:
        busy_s += halt.drive_s
        leave_after, leave_by = max(leave_after, halt.earliest - busy_s), min(leave_by, halt.latest - busy_s)
        aboard_s = busy_s - boarded.setdefault(halt.ride, busy_s)
        if leave_after + busy_s > halt.latest or aboard_s > halt.most_after_pickup_s:
            return math.inf
        busy_s += halt.boarding_s
    duration_s = busy_s + max(0, leave_after - leave_by)
    if duration_s > 60 * rules.max_work_stretch_minutes:
        duration_s = max(duration_s, busy_s + 60 * rules.break_minutes)
    return duration_s if duration_s <= 60 * rules.max_shift_minutes else math.inf
