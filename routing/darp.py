"""The public dial-a-ride instances of Cordeau (2006) and of Cordeau and Laporte (2003), solved by the same search."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from routing.errors import InputError, Message, Problem
from routing.model.travel import UNREACHABLE_S
from routing.progress import Progress, Report, ShouldStop, never, silent
from routing.search.annealing import Annealer
from routing.search.building import add_singles
from routing.search.ledger import FIRM, Ledger
from routing.search.problem import LOAD_LIMIT, STOP, Legs, Records, new_limits, new_problem
from routing.search.problem import Problem as SearchProblem
from routing.search.route import NO_BASE, ROUTE, new_solution, stops_of
from routing.search.settings import SearchSettings
from routing.search.workspace import new_workspace

LONGEST_TICKS = 10**8  # the latest time, in the search's whole units
MOST_REQUESTS = 5000


class Node(NamedTuple):
    number: float
    x: float
    y: float
    service: float
    load: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class Instance:
    vehicles: int
    most_duration: float
    capacity: int
    most_ride: float
    start: Node
    end: Node
    nodes: tuple[Node, ...]  # the pickups, then their drop-offs in the same order


class DarpSolution(NamedTuple):
    distance: float
    routes: list[list[int]]  # node numbers, without the depots
    unserved: list[int]  # by the number of their pickup


def read_instance(path: Path) -> Instance:
    lines = enumerate(path.read_text(encoding="utf-8-sig", errors="replace").splitlines(), 1)
    rows = [(row, line) for row, line in lines if line.strip()]
    if len(rows) < 4:
        raise InputError(Problem(Message("needs a header, a depot and at least one request"), str(path)))
    (header_row, header), *rows = rows
    vehicles, count, most_duration, capacity, most_ride = _numbers(path, header_row, header, count=5)
    nodes = [Node(*_numbers(path, row, line, len(Node._fields))) for row, line in rows]
    requests = (len(nodes) - 1) // 2  # an end depot is optional, and the header counts requests or stops
    if count not in (requests, 2 * requests) or requests > MOST_REQUESTS:
        cause = Message("the header counts {count:g}, but the file has {found} requests", count=count, found=requests)
        raise InputError(Problem(cause, str(path), header_row))
    if vehicles < 1 or not 1 <= capacity < LOAD_LIMIT or min(most_duration, most_ride) < 0:
        cause = Message("needs a vehicle, a capacity of 1 to {most} and limits of 0 or more", most=LOAD_LIMIT - 1)
        raise InputError(Problem(cause, str(path), header_row))
    for number, ((row, _), node) in enumerate(zip(rows, nodes, strict=True)):
        balanced = not 1 <= number <= requests or 0 <= node.load == -nodes[number + requests].load
        if node.number != number or node.service < 0 or not 0 <= node.earliest <= node.latest or not balanced:
            cause = Message("must be node {node}, with a window and a load that its drop-off undoes", node=number)
            raise InputError(Problem(cause, str(path), row))
    end = nodes[-1] if len(nodes) % 2 == 0 else nodes[0]
    stops = tuple(nodes[1 : 2 * requests + 1])
    return Instance(int(vehicles), most_duration, int(capacity), most_ride, nodes[0], end, stops)


def _numbers(path: Path, row: int, line: str, count: int) -> list[float]:
    try:
        numbers = [float(word) for word in line.split()]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise InputError(Problem(Message("must hold {count} numbers", count=count), str(path), row))
    return numbers


def solve_instance(
    instance: Instance,
    settings: SearchSettings,
    report: Report = silent,
    should_stop: ShouldStop = never,
    *,
    good_enough: float = 0,
) -> DarpSolution:
    """The search also ends once it serves every request within the distance `good_enough`."""
    requests = len(instance.nodes) // 2
    pairs = zip(instance.nodes[:requests], instance.nodes[requests:], strict=True)
    stops = [node for pair in sorted(pairs, key=lambda pair: min(node.latest for node in pair)) for node in pair]
    problem = _encode(instance, stops)
    vehicles = np.full((1, 1), min(instance.vehicles, requests), np.int32)
    ledger = Ledger(np.zeros(1, FIRM), np.zeros(1, np.int32), vehicles)
    solution = new_solution(np.zeros(0, ROUTE), requests)
    add_singles(problem, ledger, ledger.copy(), solution, new_workspace())
    annealer = Annealer(problem, ledger, solution, settings)
    best = _decode(instance, stops, annealer.best)

    def watch(done: float, _: int) -> None:
        nonlocal best
        best = _decode(instance, stops, annealer.best)
        report(Progress("search", done, moves=annealer.moves))

    annealer.run(lambda: should_stop() or (best.distance <= good_enough and not best.unserved), watch)
    return _decode(instance, stops, annealer.best)


def _decode(instance: Instance, stops: list[Node], found: Records) -> DarpSolution:
    tours = [[stops[stop] for stop in stops_of(route)] for route in found if route["base"] != NO_BASE]
    legs = (leg for tour in tours for leg in pairwise([instance.start, *tour, instance.end]))
    routes = [[int(node.number) for node in tour] for tour in tours]
    unserved = set(range(1, len(stops) // 2 + 1)).difference(*routes)
    return DarpSolution(sum(math.hypot(a.x - b.x, a.y - b.y) for a, b in legs), routes, sorted(unserved))


def _encode(instance: Instance, nodes: list[Node]) -> SearchProblem:
    """Times become whole ticks, each rounded the safe way, so that an answer also holds unrounded."""
    places = np.array([complex(node.x, node.y) for node in nodes])
    depots = np.tile([complex(depot.x, depot.y) for depot in (instance.start, instance.end)], len(nodes) // 2)
    between, to_depot = np.abs(places[:, None] - places), np.abs(places - depots)[:, None]
    horizon = max(1, *(max(node.latest, node.service) for node in (*nodes, instance.end)))
    ticks = min((UNREACHABLE_S - 1) / max(between.max(), to_depot.max(), 1), LONGEST_TICKS / horizon)
    ticks = math.floor(ticks) or ticks  # a whole number keeps whole times exact

    stops = np.zeros(len(nodes), STOP)
    stops["earliest"] = np.ceil([node.earliest * ticks for node in nodes])
    stops["latest"] = np.floor([node.latest * ticks for node in nodes])
    stops["service_s"] = np.ceil([node.service * ticks for node in nodes])
    stops["seats"][0::2] = [min(node.load, LOAD_LIMIT - 1) for node in nodes[0::2]]
    stops["sharing"][0::2] = 1
    longest = [node.service + min(instance.most_ride, horizon) for node in nodes[0::2]]
    stops["most_after_pickup_s"][1::2] = np.floor(np.multiply(longest, ticks))
    limits = new_limits(
        [[(0, instance.capacity)]],
        shift_s=math.floor(min(instance.most_duration, horizon) * ticks),
        opens=math.ceil(instance.start.earliest * ticks),
        closes=math.floor(instance.end.latest * ticks),
        drive_weight=1,
    )
    seconds = Legs(np.ceil(between * ticks).astype(np.uint16), np.ceil(to_depot * ticks).astype(np.uint16))
    cost = Legs(np.rint(between * ticks).astype(np.uint16), np.rint(to_depot * ticks).astype(np.uint16))
    return new_problem(stops, limits, seconds, cost)
