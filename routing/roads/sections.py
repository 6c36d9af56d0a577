"""All of one road between two points: both directions, and any carriageways that run beside them."""

import numpy as np
import scipy

from routing.errors import InputError, Message
from routing.roads.graph.arrays import Flags, Floats, Ints, spread
from routing.roads.graph.grid import METRES_A_UNIT, UNITS_A_DEGREE
from routing.roads.network import Network

NOT_ONE_ROAD = Message("Those two points are not on one road.")
LONGEST_M = 60_000
OFF_THE_ROAD = 5  # what a metre counts for on another road, such as a roundabout that lacks this one's number
MOST_OFF_THE_ROAD = 0.3  # of the section's length
BESIDE_M, SAMPLE_M = 80, 20
MARGIN = UNITS_A_DEGREE // 10  # around the two points, within which the road is followed


def section_between(network: Network, ends: tuple[list[int], list[int]], on_road: Flags) -> Ints:
    """Each end is an edge, with its other carriageway if it has one. `on_road` is per edge."""
    edges, (here, there) = network.edges, ends
    near = _edges_near(network, [*here, *there])
    own_class = edges.road_class[[*here, *there]].max()
    near = near[on_road[near] | (edges.road_class[near] <= own_class + 1)]  # the next class holds its slip roads
    paths = _paths_between(network, near, on_road, here, there)
    if not paths:
        raise InputError(NOT_ONE_ROAD)
    if min(_length_m(network, path) for path in paths) > LONGEST_M:
        raise InputError(Message("Close at most {km} km at a time.", km=LONGEST_M // 1000))
    followed = np.concatenate(paths)
    alike = near[on_road[near] & np.isin(edges.road_class[near], edges.road_class[[*here, *there]])]
    return np.union1d(followed, alike[_runs_beside(network, alike, followed)])


def _paths_between(network: Network, near: Ints, on_road: Flags, here: list[int], there: list[int]) -> list[Ints]:
    """One for each direction. An edge that spans both points is its direction's path by itself."""
    shared = [edge for edge in here if edge in there]
    here, there = ([edge for edge in end if edge not in shared] for end in (here, there))
    pairs = [(here, there), (there, here)] if here and there else []
    paths = [_path(network, near, on_road, starts, goals) for starts, goals in pairs]
    paths = [path for path in paths if len(path) and _keeps_to(network, path, on_road)]
    if not shared:
        return paths
    return [np.array([*shared, *here, *there]), *sorted(paths, key=lambda path: _length_m(network, path))[:1]]


def _length_m(network: Network, path: Ints) -> float:
    return float(network.edges.only(path).metres(network.shapes).sum())


def _edges_near(network: Network, some: list[int]) -> Ints:
    edges, shapes = network.edges, network.shapes
    near = np.ones(len(edges.tail), np.bool_)
    for axis in (shapes.lat, shapes.lon):
        ends, positions = axis[[edges.first_corner[some], edges.last_corner[some]]], axis[edges.first_corner]
        near &= (positions >= ends.min() - MARGIN) & (positions <= ends.max() + MARGIN)
    return np.flatnonzero(near)


def _path(network: Network, near: Ints, on_road: Flags, starts: list[int], goals: list[int]) -> Ints:
    """The edges from the middle of a start to the middle of a goal, in a direction that is allowed. Empty if none."""
    part = network.edges.only(near)
    _, ends = np.unique([part.tail, part.head], return_inverse=True)
    # Every edge is a vertex too, between those of its two junctions.
    (tail, head), middle = ends.reshape(2, -1) + len(near), np.arange(len(near))
    cost = (part.metres(network.shapes) + 1) * np.where(on_road[near], 1, OFF_THE_ROAD)
    forward, backward = np.isfinite(part.seconds).T
    halves = [(tail, middle, forward), (middle, head, forward), (head, middle, backward), (middle, tail, backward)]
    begins, arrives, costs = np.hstack(
        [[one[allowed], other[allowed], cost[allowed]] for one, other, allowed in halves]
    )
    size = max(tail.max(), head.max()) + 1
    graph = scipy.sparse.csr_array((costs, (begins.astype(np.int32), arrives.astype(np.int32))), (size, size))
    reached, came_from, _ = scipy.sparse.csgraph.dijkstra(
        graph, indices=near.searchsorted(starts), min_only=True, return_predecessors=True
    )
    vertex, vertices = min(near.searchsorted(goals), key=reached.__getitem__), []
    while vertex >= 0 and np.isfinite(reached[vertex]):
        vertices.append(vertex)
        vertex = came_from[vertex]
    return near[np.array(vertices[::2], np.intp)]


def _keeps_to(network: Network, path: Ints, on_road: Flags) -> bool:
    return _length_m(network, path[~on_road[path]]) <= MOST_OFF_THE_ROAD * _length_m(network, path)


def _runs_beside(network: Network, candidates: Ints, followed: Ints) -> Flags:
    """Per candidate, whether all of it lies beside what was followed. A short one may only continue that."""
    _, along = _samples(network, followed)
    owner, positions = _samples(network, candidates)
    distance_m, _ = scipy.spatial.KDTree(along).query(positions)
    is_long = network.edges.only(candidates).metres(network.shapes) > 2 * BESIDE_M
    return is_long & (np.bincount(owner, distance_m > BESIDE_M, len(candidates)) == 0)


def _samples(network: Network, some: Ints) -> tuple[Ints, Floats]:
    """Positions along the edges, in metres north and east, each with the place of its edge in `some`."""
    shapes, part = network.shapes, network.edges.only(some)
    counts = (part.metres(shapes) // SAMPLE_M).astype(np.intp) + 1
    owner, place = spread(counts)
    metres = shapes.metres[part.first_corner[owner]] + part.metres(shapes)[owner] * (place + 0.5) / counts[owner]
    corner = np.minimum(shapes.metres.searchsorted(metres, side="right"), len(shapes.metres) - 1) - 1
    onward = (metres - shapes.metres[corner]) / np.maximum(shapes.metres[corner + 1] - shapes.metres[corner], 1e-9)
    lat, lon = (axis[corner] * (1 - onward) + axis[corner + 1] * onward for axis in (shapes.lat, shapes.lon))
    lon_scale = np.cos(np.radians(shapes.lat[0] / UNITS_A_DEGREE))
    return owner, np.column_stack([lat, lon * lon_scale]) * METRES_A_UNIT
