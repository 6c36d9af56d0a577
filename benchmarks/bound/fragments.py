"""Lists every fragment: an order of stops that begins and ends with an empty vehicle, and has it empty nowhere else."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.bound.day import NEVER, BoundDay, inlined, record, recursive_kernel

MOST_RIDES = 20
MOST_FRAGMENTS = 20_000_000  # memory is only taken as they are found
TIMES = ("busy_s", "earliest_end", "latest_start")  # without waiting; of the last alighting; of the first boarding
FRAGMENT = record(
    [(name, "i4") for name in ("first", "last", "ride_count", "paid_m", *TIMES)] + [("rides", "i2", MOST_RIDES)]
)
LOAD = ("aboard", "seats", "places", "front_seats", "solos")  # after the stop
STEP = record([(name, "i4") for name in ("stop", "busy_s", "earliest", "latest_start", "time", *LOAD)])
NOWHERE = -1


class _Listing(NamedTuple):
    path: NDArray[Any]
    positions: NDArray[np.int32]  # of each stop in the path
    joiners: NDArray[np.int32]  # by ride, those that can board during it, and then NOWHERE
    found: NDArray[Any]
    count: NDArray[np.int64]


def list_fragments(day: BoundDay) -> NDArray[Any]:
    path, positions = np.zeros(2 * MOST_RIDES, STEP), np.full(len(day.stops), NOWHERE, np.int32)
    listing = _Listing(path, positions, _joiners(day), np.empty(MOST_FRAGMENTS, FRAGMENT), np.zeros(1, np.int64))
    for ride in range(len(day.rides)):
        _visit(day, listing, 0, 2 * ride)
    return listing.found[: listing.count[0]]


def _joiners(day: BoundDay) -> NDArray[np.int32]:
    pickups, dropoffs = day.stops[0::2], day.stops[1::2]
    joiners = np.full((len(day.rides), len(day.rides) + 1), NOWHERE, np.int32)
    for ride, (pickup, dropoff) in enumerate(zip(pickups, dropoffs, strict=True)):
        there_s = pickup["service_s"] + day.drive_s[2 * ride, 0::2]
        onward_s = pickups["service_s"] + day.drive_s[0::2, 2 * ride + 1]
        boards = np.maximum(pickup["earliest"] + there_s, pickups["earliest"])
        in_time = (boards <= pickups["latest"]) & (boards + onward_s <= dropoff["latest"])
        found = np.flatnonzero(in_time & (there_s + onward_s <= day.rides[ride]["limit_s"]))
        joiners[ride, : len(found)] = found
    return joiners


@inlined
def _is_pickup(stop: int) -> bool:
    return stop % 2 == 0


@inlined
def _other_end(stop: int) -> int:
    return stop + 1 if _is_pickup(stop) else stop - 1


@inlined
def _gap_s(day: BoundDay, stop: int, later: int) -> int:
    return day.stops[stop].service_s + day.drive_s[stop, later]


@inlined
def _append(day: BoundDay, path: Any, position: int, stop: int) -> bool:
    """Returns whether its window, the vehicle and the driver's stretch allow it."""
    step, window, ride = path[position], day.stops[stop], day.rides[stop // 2]
    if position == 0:
        step.busy_s = step.aboard = step.seats = step.places = step.front_seats = step.solos = 0
        step.earliest, step.latest_start = window.earliest, window.latest
    else:
        gap_s = _gap_s(day, path[position - 1].stop, stop)
        path[position] = path[position - 1]
        step.busy_s += gap_s
        step.earliest = max(step.earliest + gap_s, window.earliest)
        step.latest_start = min(step.latest_start, window.latest - step.busy_s)
    step.stop = stop
    sign = 1 if _is_pickup(stop) else -1
    step.aboard += sign
    step.seats += sign * ride.seats
    step.places += sign * ride.places
    step.front_seats += sign * ride.front_seats
    step.solos += sign * ride.solos
    fits = step.places < len(day.seats_beside) and step.seats <= day.seats_beside[step.places]
    may_share = step.front_seats <= 1 and (step.solos == 0 or step.aboard == 1)
    worked_s = max(step.busy_s, step.earliest - step.latest_start)
    return fits and may_share and step.earliest <= window.latest and worked_s <= day.stretch_s


@inlined
def _is_aboard(listing: _Listing, stop: int) -> bool:
    return _is_pickup(stop) and listing.positions[stop + 1] == NOWHERE


@inlined
def _all_can_arrive(day: BoundDay, listing: _Listing, position: int) -> bool:
    last = listing.path[position]
    for boarding in listing.path[:position]:
        if _is_aboard(listing, boarding.stop) or boarding.stop + 1 == last.stop:
            dropoff = boarding.stop + 1
            left_s = 0 if dropoff == last.stop else _gap_s(day, last.stop, dropoff)
            if last.busy_s - boarding.busy_s + left_s > day.rides[dropoff // 2].limit_s:
                return False
            if last.earliest + left_s > day.stops[dropoff].latest:
                return False
    return True


@recursive_kernel
def _extreme_schedule(day: BoundDay, listing: _Listing, length: int, sign: int) -> int:
    """The earliest time of the last stop, or NEVER. With sign -1 the clock runs back, for the latest of the first."""
    path = listing.path[:length][::sign]
    for step in path:
        step.time = day.stops[step.stop].earliest if sign > 0 else -day.stops[step.stop].latest
    is_settled = False
    while not is_settled:
        is_settled = True
        for position in range(1, length):
            before, step = path[position - 1], path[position]
            step.time = max(step.time, before.time + abs(step.busy_s - before.busy_s))
        for step in path:
            if sign > 0 and step.time > day.stops[step.stop].latest:
                return NEVER
            other_end = listing.path[listing.positions[_other_end(step.stop)]]
            soonest = step.time - day.rides[step.stop // 2].limit_s
            if soonest > other_end.time:
                other_end.time, is_settled = soonest, False
    return sign * path[length - 1].time


@recursive_kernel
def _keep(day: BoundDay, listing: _Listing, length: int) -> None:
    earliest = _extreme_schedule(day, listing, length, 1)
    if earliest == NEVER:
        return
    if listing.count[0] == MOST_FRAGMENTS:
        raise ValueError("This day has too many fragments to list.")
    fragment, last = listing.found[listing.count[0]], listing.path[length - 1]
    listing.count[0] += 1
    fragment.first, fragment.last = listing.path[0].stop // 2, last.stop // 2
    fragment.busy_s = last.busy_s + day.stops[last.stop].service_s
    fragment.earliest_end = earliest + day.stops[last.stop].service_s
    fragment.latest_start = _extreme_schedule(day, listing, length, -1)
    fragment.ride_count = fragment.paid_m = 0
    for step in listing.path[:length]:
        if _is_pickup(step.stop):
            fragment.rides[fragment.ride_count] = step.stop // 2
            fragment.ride_count += 1
            fragment.paid_m += day.rides[step.stop // 2].paid_m


@recursive_kernel
def _visit(day: BoundDay, listing: _Listing, position: int, stop: int) -> bool:
    """Keep every fragment that goes on from the path with this stop. Returns whether the stop can follow."""
    if position == len(listing.path):
        raise ValueError("A fragment of this day has too many rides.")
    if listing.positions[stop] != NOWHERE or not _append(day, listing.path, position, stop):
        return False
    if not _all_can_arrive(day, listing, position):
        return False
    listing.positions[stop] = position
    if listing.path[position].aboard == 0:
        _keep(day, listing, position + 1)
    else:
        last_aboard = NOWHERE
        for step in listing.path[: position + 1]:
            if _is_aboard(listing, step.stop):
                last_aboard = step.stop // 2
                _visit(day, listing, position + 1, np.int64(step.stop + 1))
        for ride in listing.joiners[last_aboard]:
            if ride == NOWHERE:
                break
            _visit(day, listing, position + 1, np.int64(2 * ride))
    listing.positions[stop] = NOWHERE
    return True
