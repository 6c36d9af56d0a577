"""The roads that a leg follows."""

from typing import NamedTuple

import numpy as np

from routing.model.place import Point
from routing.roads.graph.arrays import Floats, Ints, spread
from routing.roads.graph.grid import UNITS_A_DEGREE, Shapes
from routing.roads.graph.join import shared_depths
from routing.roads.graph.labels import Ends, along_one_edge, empty_labels, search_tile
from routing.roads.graph.paths import descend, drives_along
from routing.roads.network import Network
from routing.roads.snapping import NO_DRIVE, OFF_ROAD, RoadPositions, ends_at


class Trace(NamedTuple):
    drives: Ints  # none, if the leg goes nowhere
    from_fraction: float = 0  # of the first drive, where the leg begins
    to_fraction: float = 1  # of the last drive, where it ends


def trace(network: Network, positions: RoadPositions, origin: int, destination: int) -> Trace | None:
    """The fastest route between two of the positions, if there is one."""
    if OFF_ROAD in positions.edge[[origin, destination]]:
        return None
    hierarchy, weights = network.hierarchy, network.fastest
    source, forward = _search(network, positions, origin, leaving=True)
    target, backward = _search(network, positions, destination, leaving=False)
    shared = shared_depths(hierarchy.tree, source.start[0], target.start[0])
    costs = forward[:shared] + backward[:shared]
    depth, direct = int(costs.argmin()), along_one_edge(source, 0, target, 0)
    if min(direct, costs[depth]) == np.inf:
        return None
    if direct == 0:
        return Trace(np.empty(0, np.int64))

    if direct <= costs[depth]:
        first = last = 2 * int(source.edge[0]) + int(positions.fraction[destination] < positions.fraction[origin])
        drives = np.array([first])
    else:
        outward = descend(hierarchy, weights.up, source.start[0], forward, depth)
        inward = descend(hierarchy, weights.down, target.start[0], backward, depth)
        between = drives_along(hierarchy, network.links, weights, np.concatenate([outward[::-1], inward[1:]]))
        first = _seed_drive(source, hierarchy.tree.depth[outward[-1]])
        last = _seed_drive(target, hierarchy.tree.depth[inward[-1]])
        drives = np.array([first, *between, last])

    def fraction_of(drive: int, point: int) -> float:
        return 1 - positions.fraction[point] if drive % 2 else positions.fraction[point]

    return Trace(
        drives[drives != NO_DRIVE],
        0 if first == NO_DRIVE else fraction_of(first, origin),
        1 if last == NO_DRIVE else fraction_of(last, destination),
    )


def shape_of(network: Network, leg: Trace) -> list[Point]:
    """The corners of a leg of at least one drive."""
    edge, backward = np.divmod(leg.drives, 2)
    first, last = network.edges.first_corner[edge], network.edges.last_corner[edge]
    drive, place = spread(last - first)
    corners = np.where(backward[drive], last[drive] - place, first[drive] + place)
    metres = network.shapes.metres
    begins, ends = metres[np.where(backward, last, first)], metres[np.where(backward, first, last)]
    from_m = begins[0] + (ends[0] - begins[0]) * leg.from_fraction
    to_m = begins[-1] + (ends[-1] - begins[-1]) * leg.to_fraction

    onward = np.where(backward[drive], -1, 1)
    behind = (drive == 0) & (onward * (metres[corners] - from_m) <= 0)
    beyond = (drive == len(edge) - 1) & (onward * (metres[corners] - to_m) >= 0)
    inner = corner_points(network.shapes, corners[~behind & ~beyond])
    return [point_at(network, edge[0], from_m), *inner, point_at(network, edge[-1], to_m)]


def corner_points(shapes: Shapes, corners: Ints) -> list[Point]:
    lats, lons = (axis[corners] / UNITS_A_DEGREE for axis in (shapes.lat, shapes.lon))
    return list(map(Point, lats.tolist(), lons.tolist()))


def point_at(network: Network, edge: int, metres: float) -> Point:
    shapes, corners = network.shapes, slice(network.edges.first_corner[edge], network.edges.last_corner[edge] + 1)
    lat, lon = (np.interp(metres, shapes.metres[corners], axis[corners]) for axis in (shapes.lat, shapes.lon))
    return Point(round(lat) / UNITS_A_DEGREE, round(lon) / UNITS_A_DEGREE)


def _search(network: Network, positions: RoadPositions, point: int, *, leaving: bool) -> tuple[Ends, Floats]:
    tree, weights = network.hierarchy.tree, network.fastest
    ends = ends_at(network, weights, positions, np.array([point]), leaving=leaving)
    [labels] = empty_labels(tree, ends, tiles=1)
    search_tile(tree, weights.up if leaving else weights.down, ends, 0, labels)
    return ends, labels.ravel()


def _seed_drive(ends: Ends, depth: int) -> int:
    """The cheapest one at that depth: both directions of a loop lead to the same vertex."""
    return int(ends.seed_drive[np.where(ends.seed_depth == depth, ends.seed_cost, np.inf).argmin()])
