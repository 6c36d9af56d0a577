"""The problem that a compared solver gets, and the check of its answer. It uses nothing of the engine.

Ride r has the stops 2r (pickup) and 2r + 1 (drop-off). The bases are numbered on from the last stop.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

BASES_TRIED = 6

Route = Sequence[int]  # its base, and then its stops


class BrokenRule(Exception):
    pass


class Job(NamedTuple):
    drive_s: np.ndarray  # [from, to]
    earliest: np.ndarray  # per stop: the window for the start of service
    latest: np.ndarray
    service_s: np.ndarray
    most_after_pickup_s: np.ndarray  # per ride: from the start of boarding to arrival
    loads: np.ndarray  # [ride, kind of room]
    capacity: np.ndarray  # per kind of room
    shift_s: int
    driving_only: bool  # the objective is driving time, not operating time

    @property
    def bases(self) -> np.ndarray:
        return np.arange(len(self.earliest), len(self.drive_s))


def plan_cost_s(job: Job, routes: Sequence[Route]) -> int:
    if sorted(stop for route in routes for stop in route[1:]) != list(range(len(job.earliest))):
        raise BrokenRule("not every stop is made exactly once")
    return sum(route_cost_s(job, route) for route in routes)


def route_cost_s(job: Job, route: Route) -> int:
    base, *stops = route
    if base not in job.bases:
        raise BrokenRule(f"route {route} does not start at a base")
    aboard: list[int] = []
    for stop in stops:
        if stop % 2 == 0:
            aboard.append(stop // 2)
        elif stop // 2 in aboard:
            aboard.remove(stop // 2)
        else:
            raise BrokenRule(f"route {route} drops off somebody who is not aboard")
        if np.any(job.loads[aboard].sum(axis=0) > job.capacity):
            raise BrokenRule(f"route {route} is overloaded")
    if aboard:
        raise BrokenRule(f"route {route} ends with somebody aboard")
    legs_s = job.drive_s[[base, *stops], [*stops, base]]
    operating_s = _shortest_operating_s(job, stops, legs_s)
    if operating_s > job.shift_s:
        raise BrokenRule(f"route {route} is longer than a shift")
    return int(legs_s.sum()) if job.driving_only else operating_s


def from_best_base(job: Job, route: Route) -> Route:
    """The same stops from a nearer base, if that costs less."""
    nearest = job.bases[np.argsort(job.drive_s[job.bases, route[1]] + job.drive_s[route[-1], job.bases])]
    moved = [[base, *route[1:]] for base in nearest[:BASES_TRIED].tolist()]
    return min([route, *moved], key=lambda option: cost_if_allowed(job, option))


def cost_if_allowed(job: Job, route: Route) -> float:
    try:
        return route_cost_s(job, route)
    except BrokenRule:
        return np.inf


def _shortest_operating_s(job: Job, stops: list[int], legs_s: np.ndarray) -> int:
    """Every rule bounds the difference of two times, so Floyd and Warshall's algorithm finds all that they imply."""
    count = len(stops)
    visits, clock_zero = np.arange(count), count
    most = np.full((count + 1, count + 1), np.inf)  # [a, b]: b is at most this long after a
    np.fill_diagonal(most, 0)
    most[clock_zero, visits], most[visits, clock_zero] = job.latest[stops], -job.earliest[stops]
    most[visits[1:], visits[:-1]] = -(job.service_s[stops[:-1]] + legs_s[1:-1])
    for visit, stop in enumerate(stops):
        if stop % 2:
            most[stops.index(stop - 1), visit] = job.most_after_pickup_s[stop // 2]
    for via in range(count + 1):
        most = np.minimum(most, most[:, via, None] + most[via])
    if most.diagonal().min() < 0:
        raise BrokenRule(f"no timetable keeps the windows and ride limits of the stops {stops}")
    return int(legs_s[0] - most[count - 1, 0] + job.service_s[stops[-1]] + legs_s[-1])
