"""Puts points on the road."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing.model.place import Point
from routing.roads.graph.arrays import Floats, Ints, first_of_each, spread
from routing.roads.graph.costs import part_of
from routing.roads.graph.grid import nearest
from routing.roads.graph.labels import Ends
from routing.roads.graph.weights import Weights
from routing.roads.network import Network

REACH_M = 2_000
# A point is refused when the connected road is so much further than a cut-off one that water may lie between.
FROM_ISLAND_M = 100
FROM_CUT_OFF_M = 1_000  # most are estates and holiday parks behind a private road, whose gate will do
PUBLIC_FIRST_M = 20  # a private road that is hardly nearer than the street is as likely to be the neighbour's
AT_JUNCTION_M = 1
OFF_ROAD = -1
NO_DRIVE = -1


class RoadPositions(NamedTuple):
    edge: Ints  # or OFF_ROAD
    fraction: Floats  # of the edge; exactly 0 or 1 at a junction
    distance_m: Floats  # from the point; infinite if it is off the road


def snap(network: Network, points: Sequence[Point]) -> RoadPositions:
    degrees = np.array([coordinate for point in points for coordinate in point], np.float64).reshape(-1, 2)
    edge, metres, distance_m = nearest(network.grid, network.shapes, network.servable, degrees, REACH_M)
    on_private = np.flatnonzero((edge != OFF_ROAD) & ~network.public[edge])
    street = nearest(network.grid, network.shapes, network.public, degrees[on_private], REACH_M)
    as_near = street.distance_m <= distance_m[on_private] + PUBLIC_FIRST_M
    for column, on_street in zip((edge, metres, distance_m), street, strict=True):
        column[on_private[as_near]] = on_street[as_near]

    for own_roads, leeway_m in ((network.on_island, FROM_ISLAND_M), (network.cut_off, FROM_CUT_OFF_M)):
        far = np.flatnonzero((edge != OFF_ROAD) & (distance_m > leeway_m))
        own_road = nearest(network.grid, network.shapes, own_roads, degrees[far], REACH_M)
        edge[far[own_road.distance_m + leeway_m < distance_m[far]]] = OFF_ROAD

    begin = network.shapes.metres[network.edges.first_corner[edge]]
    end = network.shapes.metres[network.edges.last_corner[edge]]
    fraction = (metres - begin) / np.maximum(end - begin, AT_JUNCTION_M)
    fraction[end - metres < AT_JUNCTION_M] = 1
    fraction[metres - begin < AT_JUNCTION_M] = 0
    return RoadPositions(edge, fraction, np.where(edge == OFF_ROAD, np.inf, distance_m))


def ends_at(network: Network, weights: Weights, positions: RoadPositions, points: Ints, *, leaving: bool) -> Ends:
    """Those of `points` that are on a road, ready for a search. `Ends.point` holds their places in `points`."""
    edges, links = network.edges, network.links
    places = np.flatnonzero(positions.edge[points] != OFF_ROAD)
    edge = positions.edge[points[places]]
    start = network.first_vertex[np.minimum(edges.tail[edge], edges.head[edge])]
    order = np.argsort(start, kind="stable")
    places, edge, start, fraction = places[order], edge[order], start[order], positions.fraction[points[places[order]]]

    drives = 2 * edge[:, None] + np.arange(2)
    whole = weights.drive[drives]
    along = part_of(whole, np.column_stack([fraction, 1 - fraction]))

    # Between junctions, a car leaves as if it had made no earlier turn, and arrives by any of the drive's links.
    at_junction = (fraction == 0) | (fraction == 1)
    link_counts = 1 if leaving else links.first_of_drive[drives + 1] - links.first_of_drive[drives]
    side, place = spread((link_counts * (np.isfinite(whole) & ~at_junction[:, None])).ravel())
    drive, behind = drives.ravel()[side], along.ravel()[side]
    vertex = network.after_stop[drive] if leaving else links.tail[links.first_of_drive[drive] + place]
    cost = whole.ravel()[side] - behind if leaving else behind

    # At a junction, it leaves from the junction itself, and arrives at any of its copies. It is on none of its edges.
    along[at_junction] = np.inf
    junction = np.where(fraction == 0, edges.tail[edge], edges.head[edge])
    copy_counts = 1 if leaving else network.first_vertex[junction + 1] - network.first_vertex[junction]
    standing, copy = spread(copy_counts * at_junction)

    owner = np.concatenate([side // 2, standing])
    by_owner = np.argsort(owner, kind="stable")
    vertex = np.concatenate([vertex, network.first_vertex[junction[standing]] + copy])
    return Ends(
        *(places, start, edge, along),
        first_seed=first_of_each(owner[by_owner], len(places)),
        seed_depth=network.hierarchy.tree.depth[vertex[by_owner]],
        seed_cost=np.concatenate([cost, np.zeros(len(standing))])[by_owner],
        seed_drive=np.concatenate([drive, np.full(len(standing), NO_DRIVE)])[by_owner],
    )
