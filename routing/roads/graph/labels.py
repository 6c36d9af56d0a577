"""Searches up the elimination tree, forward from sources and backward from targets.

A search leaves a label at each ancestor of its start: the cost to or from it. Points that are near in the tree share
most ancestors, so a tile of them is searched together, and one vector instruction relaxes an arc for several.
"""

from typing import NamedTuple

import numpy as np

from routing.jit import kernel
from routing.roads.graph.arrays import Floats, Ints
from routing.roads.graph.costs import lesser
from routing.roads.graph.hierarchy import NO_PARENT, Tree
from routing.roads.graph.threads import in_threads

TILE = 136  # 17 cache lines of labels; with a power of two, a column would crowd into a few of the cache's sets


class Ends(NamedTuple):
    """Where routes begin, or where they finish: positions on edges, sorted by `start`."""

    point: Ints  # the caller's number for it
    start: Ints  # a vertex of which all its seeds are ancestors
    edge: Ints
    along: Floats  # per direction, the cost from the beginning of the drive to the position
    first_seed: Ints
    seed_depth: Ints  # a seed is a vertex that the position leads to, or is reached from
    seed_cost: Floats
    seed_drive: Ints  # the drive between the two, or -1 if the position is at the vertex


def empty_labels(tree: Tree, ends: Ends, tiles: int) -> Floats:
    """By tile, depth and place in the tile."""
    return np.empty((tiles, tree.depth[ends.start].max(initial=0) + 1, min(TILE, len(ends.start))))


def tile_count(ends: Ends) -> int:
    return -(-len(ends.start) // TILE)


def search_all(tree: Tree, arc_costs: Floats, ends: Ends, threads: int | None) -> Floats:
    labels = empty_labels(tree, ends, tile_count(ends))
    list(in_threads(lambda tile: search_tile(tree, arc_costs, ends, tile, labels[tile]), range(len(labels)), threads))
    return labels


@kernel
def search_tile(tree: Tree, arc_costs: Floats, ends: Ends, tile: int, labels: Floats) -> None:
    first = tile * TILE
    count = min(TILE, len(ends.start) - first)
    labels.fill(np.inf)
    for column in range(count):
        for seed in range(ends.first_seed[first + column], ends.first_seed[first + column + 1]):
            depth = ends.seed_depth[seed]
            labels[depth, column] = min(labels[depth, column], ends.seed_cost[seed])

    for last in range(count):
        # Each vertex is visited once: from the last of the tile's points below it, for all those points together.
        vertex, lowest = ends.start[first + last], last
        shared_from = ends.start[first + last + 1] if last + 1 < count else len(tree.parent)
        while NO_PARENT < vertex < shared_from:
            while lowest > 0 and ends.start[first + lowest - 1] >= tree.first_descendant[vertex]:
                lowest -= 1
            depth = np.uint64(tree.depth[vertex])  # unsigned, or numba's check for negative indices stops vectorising
            for arc in range(np.uint64(tree.first_arc[vertex]), np.uint64(tree.first_arc[vertex + 1])):
                cost, above = arc_costs[arc], tree.head_depth[arc]
                if cost < np.inf:
                    for column in range(np.uint64(lowest), np.uint64(last + 1)):
                        labels[above, column] = lesser(labels[above, column], labels[depth, column] + cost)
            vertex = tree.parent[vertex]


@kernel
def along_one_edge(sources: Ends, source: int, targets: Ends, target: int) -> float:
    """The cost of the route that passes no vertex, which the searches cannot see."""
    best = np.inf
    if sources.edge[source] == targets.edge[target]:
        for direction in range(2):
            cost = targets.along[target, direction] - sources.along[source, direction]
            if 0 <= cost < best:
                best = cost
    return best
