"""A prepared road network, and the steps that prepare it."""

import json
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from routing.progress import Progress, Report
from routing.roads.edges import Edges, cut_into_edges, joined_to
from routing.roads.extract import Access, Extract
from routing.roads.graph.arrays import Flags, Floats, Ints, first_of_each, spread
from routing.roads.graph.costs import pack
from routing.roads.graph.dissection import adjacency, dissect
from routing.roads.graph.grid import UNITS_A_DEGREE, Grid, Shapes, build_grid, nearest
from routing.roads.graph.hierarchy import Hierarchy, contract, postorder
from routing.roads.graph.weights import Links, Weights, index_links, weigh
from routing.roads.local_roads import keep_through_traffic_out
from routing.roads.turns import turn_graph

LANDING_REACH_M = 500


class Network(NamedTuple):
    """Arrays only, since these are what a map file holds. Junctions are numbered from least to most important."""

    edges: Edges
    shapes: Shapes
    names: Ints  # UTF-8, with a zero between names
    grid: Grid
    servable: Flags  # per edge: a car may stop on it, and can drive between it and the rest of the map
    cut_off: Flags  # per edge: a car may stop on it, but cannot get there, or cannot get away
    on_island: Flags  # per edge: it is cut off, and a ferry that takes no cars lands there
    first_vertex: Ints  # per junction: itself, followed by its copies
    links: Links
    hierarchy: Hierarchy
    fastest: Weights
    shortest: Weights
    after_stop: Ints  # per drive, the vertex that a car reaches from a stop on it
    public: Flags  # per edge: it is servable, and not a private road or a track
    hours: Ints  # JSON: the fields of each `Hours`, and then its edges
    landmarks: Ints  # JSON: the fields of each `Landmark`

    def names_of(self, edges: Ints) -> list[str]:
        numbers = self.edges.name[edges]
        names = self.names.tobytes().split(b"\0", int(numbers.max(initial=0)) + 1)
        return [names[number].decode() for number in numbers]


def prepare(extract: Extract, report: Report) -> Network:
    ways = cut_into_edges(extract)
    edges, shapes = ways.edges, ways.shapes
    metres = edges.metres(shapes)
    turns, after_stop, connected = keep_through_traffic_out(
        turn_graph(ways, extract.restrictions), ways.access, metres * edges.may_stop
    )

    rank = _rank_junctions(edges, shapes, report)
    edges = edges._replace(tail=rank[edges.tail], head=rank[edges.head])
    by_rank = np.argsort(rank[turns.junction], kind="stable")
    first_vertex = first_of_each(rank[turns.junction[by_rank]], len(rank))
    vertex = np.argsort(by_rank)
    links = index_links(vertex[turns.tail], vertex[turns.head], turns.drive, len(vertex), edges.seconds.size)

    report(Progress("weights", 0))
    hierarchy = contract(adjacency(*_all_copies_joined(edges, first_vertex), len(vertex)))
    fastest = weigh(hierarchy, links, drive_costs(edges.seconds, metres))
    report(Progress("weights", 0.5))
    lengths = np.where(np.isfinite(edges.seconds), pack(0, _decimetres(metres))[:, None], np.inf)
    shortest = weigh(hierarchy, links, lengths.ravel())

    servable, cut_off = edges.may_stop & connected, edges.may_stop & ~connected
    grid = build_grid(shapes, edges.first_corner, edges.last_corner)
    landings = np.array(extract.landings, np.float64).reshape(-1, 2) / UNITS_A_DEGREE
    landed_on = nearest(grid, shapes, edges.may_stop, landings, LANDING_REACH_M).edge
    landed_on = landed_on[(landed_on >= 0) & cut_off[landed_on]]
    return Network(
        edges=edges,
        shapes=shapes,
        names=np.frombuffer("\0".join(ways.names).encode(), np.uint8),
        grid=grid,
        servable=servable,
        cut_off=cut_off,
        on_island=joined_to(edges.tail[landed_on], edges, cut_off),
        first_vertex=first_vertex,
        links=links,
        hierarchy=hierarchy,
        fastest=fastest,
        shortest=shortest,
        after_stop=vertex[after_stop].astype(np.int32),
        public=servable & (ways.access.reshape(-1, 2).min(axis=1) < Access.PRIVATE),
        hours=as_json(_hours_with_edges(extract, edges)),
        landmarks=as_json(extract.landmarks),
    )


def drive_costs(seconds: Floats, metres: Floats) -> Floats:
    """Per drive, from seconds per edge and direction and from metres per edge."""
    return pack(np.maximum(np.rint(seconds * 100), 1), _decimetres(metres)[:, None]).ravel()


def _decimetres(metres: Floats) -> Floats:
    return np.maximum(np.rint(metres * 10), 1)


def _rank_junctions(edges: Edges, shapes: Shapes, report: Report) -> Ints:
    count = edges.junction_count
    corner = np.zeros(count, np.int32)
    corner[edges.tail], corner[edges.head] = edges.first_corner, edges.last_corner
    north = shapes.lat[corner].astype(np.float64)
    east = shapes.lon[corner] * np.cos(np.radians(north.mean() / UNITS_A_DEGREE))
    order = dissect(adjacency(edges.tail, edges.head, count), east, north, lambda done: report(Progress("cuts", done)))
    rank = np.argsort(order)
    return postorder(adjacency(rank[edges.tail], rank[edges.head], count))[rank]


def _all_copies_joined(edges: Edges, first_vertex: Ints) -> tuple[Ints, Ints]:
    """Joining all copies at both ends of an edge puts all that a stop on it leads to on one path to the root."""
    copies = np.diff(first_vertex)
    split = np.flatnonzero(copies > 1)
    one, other = np.concatenate([edges.tail, split]), np.concatenate([edges.head, split])
    pair, place = spread(copies[one] * copies[other])
    one, other = one[pair], other[pair]
    return first_vertex[one] + place // copies[other], first_vertex[other] + place % copies[other]


def _hours_with_edges(extract: Extract, edges: Edges) -> list[tuple[str, bool, list[int]]]:
    grouped = defaultdict(list)
    for edge in np.flatnonzero(np.isin(edges.way_id, list(extract.hours))).tolist():
        grouped[extract.hours[int(edges.way_id[edge])]].append(edge)
    return [(*hours, timed) for hours, timed in grouped.items()]


def as_json(listed: list[Any]) -> Ints:
    return np.frombuffer(json.dumps(listed).encode(), np.uint8)
