"""Cuts ways into edges, from junction to junction. Drive 2e runs along edge e, and drive 2e + 1 against it."""

from typing import NamedTuple

import numpy as np
import scipy

from routing.roads.classes import FERRY
from routing.roads.extract import Access, Driving, Extract
from routing.roads.graph.arrays import Flags, Floats, Ints
from routing.roads.graph.grid import METRES_A_UNIT, UNITS_A_DEGREE, Shapes

TAIL, HEAD = 0, 1
FERRY_WAIT_S = 300  # for the boat and for driving on and off; maps have no timetables


class Edges(NamedTuple):
    tail: Ints  # junctions
    head: Ints
    first_corner: Ints
    last_corner: Ints
    way_id: Ints
    name: Ints  # into the map's list of names
    road_class: Ints
    may_stop: Flags
    seconds: Floats  # per direction; infinite where it is not allowed

    def only(self, kept: Flags | Ints) -> "Edges":
        return Edges._make(column[kept] for column in self)

    @property
    def junction_count(self) -> int:
        return max(self.tail.max(initial=0), self.head.max(initial=0)) + 1

    def metres(self, shapes: Shapes) -> Floats:
        return shapes.metres[self.last_corner] - shapes.metres[self.first_corner]


class CutWays(NamedTuple):
    edges: Edges
    access: Ints  # per drive
    shapes: Shapes
    node_ids: Ints  # per corner
    names: list[str]


def cut_into_edges(extract: Extract) -> CutWays:
    node_ids, lat, lon = np.frombuffer(extract.nodes, np.int64).reshape(-1, 3).T
    way_ends = np.array(extract.way_ends)
    shapes = _measure(lat, lon, way_ends, np.array([driving.winding for driving in extract.driving]))

    _, node, uses = np.unique(node_ids, return_inverse=True, return_counts=True)
    blocked = np.isin(node_ids, list(extract.barriers))
    is_junction = (uses[node] > 1) | blocked
    is_junction[0] = is_junction[way_ends - 1] = is_junction[way_ends[:-1]] = True
    corners = np.flatnonzero(is_junction).astype(np.int32)
    way = np.searchsorted(way_ends, corners, side="right")
    within_way = way[:-1] == way[1:]
    first, last, way = corners[:-1][within_way], corners[1:][within_way], way[1:][within_way]

    ends, at_barrier = node[[first, last]], blocked[[first, last]]
    barrier_corner, barrier = np.array([first, last])[at_barrier], ends[at_barrier]
    ends[at_barrier] = len(uses) + np.arange(len(barrier))  # each side of a barrier is a dead end of its own
    driving = dict(zip(Driving._fields, np.array(extract.driving, np.float64)[way].T, strict=True))
    name_numbers: dict[str, int] = {}
    name = np.array([name_numbers.setdefault(name, len(name_numbers)) for name in extract.names], np.int32)
    metres = shapes.metres[last] - shapes.metres[first]
    edges = Edges(
        tail=ends[TAIL],
        head=ends[HEAD],
        first_corner=first,
        last_corner=last,
        way_id=np.array(extract.way_ids)[way],
        name=name[way],
        road_class=driving["road_class"].astype(np.uint8),
        may_stop=driving["may_stop"] > 0,
        seconds=_seconds(driving, metres, way),
    )
    access = np.column_stack([driving["forward_access"], driving["backward_access"]]).astype(np.uint8)

    _, edge_beside = np.nonzero(at_barrier)
    gates = _gates(edges.only(edge_beside), ends[at_barrier], barrier, barrier_corner)
    gate_access = np.array([extract.barriers[node_id] for node_id in node_ids[barrier_corner].tolist()], np.uint8)
    edges = Edges._make(np.concatenate(columns) for columns in zip(edges, gates, strict=True))
    access = np.concatenate([access, np.column_stack([gate_access, gate_access])])

    last_resort, reversible = (np.pad(driving[flag] > 0, (0, len(barrier))) for flag in ("last_resort", "reversible"))
    last_resort |= reversible & ~_ferry_ramps(edges, reversible)
    kept = np.flatnonzero((access != Access.CLOSED).any(axis=1))
    kept = kept[_needed(edges.only(kept), shapes, last_resort[kept])]
    edges = _renumbered(edges.only(kept))
    edges.seconds[:] += _ferry_waits(edges)[:, None]
    return CutWays(edges, access[kept].ravel(), shapes, node_ids, list(name_numbers))


def _gates(beside: Edges, dead_end: Ints, barrier: Ints, corner: Ints) -> Edges:
    """An edge of no length joins each side of a barrier to the barrier itself, for those who may pass it."""
    may_stop, seconds = np.zeros_like(beside.may_stop), np.zeros_like(beside.seconds)
    return beside._replace(
        tail=dead_end, head=barrier, first_corner=corner, last_corner=corner, may_stop=may_stop, seconds=seconds
    )


def _renumbered(edges: Edges) -> Edges:
    """With no gaps in the numbers of the junctions."""
    _, junctions = np.unique([edges.tail, edges.head], return_inverse=True)
    tail, head = junctions.reshape(2, -1).astype(np.int32)
    return edges._replace(tail=tail, head=head)


def _measure(lat: Ints, lon: Ints, way_ends: Ints, winding: Floats) -> Shapes:
    lon_scale = np.cos(np.radians((lat[1:] + lat[:-1]) / 2 / UNITS_A_DEGREE))
    steps = np.hypot(np.diff(lat), np.diff(lon) * lon_scale) * METRES_A_UNIT
    steps *= np.repeat(winding, np.diff(way_ends, prepend=0))[1:]
    steps[way_ends[:-1] - 1] = 1  # between ways; any step keeps the count rising
    return Shapes(lat.astype(np.int32), lon.astype(np.int32), np.concatenate([[0], np.cumsum(steps)]))


def _seconds(driving: dict[str, Floats], metres: Floats, way: Ints) -> Floats:
    kmh = np.column_stack([driving["forward_kmh"], driving["backward_kmh"]])
    seconds = metres[:, None] * 3.6 / np.where(kmh > 0, kmh, 1)
    timed = driving["crossing_s"] > 0
    share_of_way = metres[timed] / np.maximum(np.bincount(way, metres)[way[timed]], 1e-9)
    seconds[timed] = (driving["crossing_s"][timed] * share_of_way)[:, None]
    return np.where(kmh > 0, seconds, np.inf)


def _ferry_waits(edges: Edges) -> Floats:
    """Half the wait at each shore, so that a ferry which is drawn in several pieces waits once."""
    ferry = edges.road_class == FERRY
    ashore = np.zeros(edges.junction_count)
    ashore[edges.tail[~ferry]] = ashore[edges.head[~ferry]] = 1
    return ferry * (ashore[edges.tail] + ashore[edges.head]) * FERRY_WAIT_S / 2


def _ferry_ramps(edges: Edges, reversible: Flags) -> Flags:
    """A reversible road that leads to a ferry runs the way that the boat needs. Any other may run against a taxi."""
    ferries = edges.only(edges.road_class == FERRY)
    return joined_to(np.concatenate([ferries.tail, ferries.head]), edges, reversible)


def joined_to(junctions: Ints, edges: Edges, among: Flags) -> Flags:
    """The edges `among` that hang together with one of the junctions, whatever their directions."""
    count = edges.junction_count
    graph = scipy.sparse.coo_array((np.ones(among.sum()), (edges.tail[among], edges.head[among])), (count, count))
    _, part = scipy.sparse.csgraph.connected_components(graph, directed=False)
    return among & np.isin(part[edges.tail], part[junctions])


def _needed(edges: Edges, shapes: Shapes, last_resort: Flags) -> Flags:
    """Of the last resorts, keep only the shortest way to each island, so that none is a short cut."""
    if not last_resort.any():
        return ~last_resort
    sure, count, metres = edges.only(~last_resort), edges.junction_count, edges.metres(shapes)
    roads = scipy.sparse.coo_array((np.ones(len(sure.tail)), (sure.tail, sure.head)), (count, count))
    lands, land = scipy.sparse.csgraph.connected_components(roads)
    crossings: dict[tuple[int, int], int] = {}
    for edge in sorted(np.flatnonzero(last_resort).tolist(), key=lambda edge: metres[edge]):
        one, other = sorted((land[edges.tail[edge]], land[edges.head[edge]]))
        crossings.setdefault((one, other), edge)
    sea = scipy.sparse.coo_array(
        (metres[list(crossings.values())] + 1, tuple(np.array(list(crossings)).T)), (lands, lands)
    )
    mainland = np.bincount(land[sure.tail], metres[~last_resort], lands).argmax()
    _, came_from = scipy.sparse.csgraph.dijkstra(
        sea.tocsr(), directed=False, indices=mainland, return_predecessors=True
    )
    needed = ~last_resort
    for (one, other), edge in crossings.items():
        needed[edge] = came_from[one] == other or came_from[other] == one
    return needed
