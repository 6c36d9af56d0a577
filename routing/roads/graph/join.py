"""Where forward and backward searches meet: a route's cost is the least sum of labels over the shared ancestors."""

from typing import NamedTuple

import numpy as np

from routing.jit import kernel
from routing.roads.graph.arrays import Floats, Ints
from routing.roads.graph.costs import lesser, whole_metres, whole_seconds
from routing.roads.graph.hierarchy import NO_PARENT, Tree
from routing.roads.graph.labels import TILE, Ends, along_one_edge

HUB = np.dtype([("cost", np.float64), ("depth", np.uint32), ("vertex", np.int32), ("first_descendant", np.int32)], True)


class Matrix(NamedTuple):
    seconds: Ints
    metres: Ints  # no rows, if they are not wanted


@kernel
def join_tile(
    tree: Tree, sources: Ends, tile: int, forward: Floats, targets: Ends, backward: Floats, matrix: Matrix
) -> None:
    """Fill the matrix's rows for one tile of sources. Columns come in the order of `targets`."""
    first_source = tile * TILE
    source_count = min(TILE, len(sources.start) - first_source)
    hubs, hub_counts = np.empty((source_count, len(forward)), HUB), np.empty(source_count, np.int32)
    for source in range(source_count):
        hub_counts[source] = _list_hubs(tree, sources.start[first_source + source], forward, source, hubs[source])

    best = np.empty(TILE)
    for target_tile in range(len(backward)):  # outermost, so that a tile's labels stay in the cache for all sources
        first, labels = target_tile * TILE, backward[target_tile]
        starts = targets.start[first : first + TILE]
        count = np.uint64(len(starts))
        for source in range(source_count):
            _meet(hubs[source, : hub_counts[source]], starts, labels, best)
            end = first_source + source
            if starts[0] <= sources.start[end] <= starts[-1]:
                for column in range(len(starts)):
                    if starts[column] == sources.start[end]:
                        best[column] = min(best[column], along_one_edge(sources, end, targets, first + column))
            row, offset = sources.point[end], np.uint64(first)
            for column in range(count):
                matrix.seconds[row, offset + column] = np.int32(whole_seconds(best[column]))
            if len(matrix.metres):
                for column in range(count):
                    matrix.metres[row, offset + column] = np.int32(whole_metres(best[column]))


@kernel
def _list_hubs(tree: Tree, vertex: int, forward: Floats, column: int, hubs: np.ndarray) -> int:
    """The ancestors that the source reaches, from its start upward."""
    count = 0
    while vertex != NO_PARENT:
        hub = hubs[count]
        hub.vertex, hub.depth, hub.first_descendant = vertex, tree.depth[vertex], tree.first_descendant[vertex]
        hub.cost = forward[hub.depth, column]
        count += hub.cost < np.inf
        vertex = tree.parent[vertex]
    return count


@kernel
def _meet(hubs: np.ndarray, starts: Ints, labels: Floats, best: Floats) -> None:
    """One source against one tile of targets. The targets below a hub are a run, which narrows from the root down."""
    best.fill(np.inf)
    begin, end = 0, len(starts)
    for place in range(len(hubs) - 1, -1, -1):
        hub = hubs[place]
        while begin < end and starts[begin] < hub.first_descendant:
            begin += 1
        while begin < end and starts[end - 1] > hub.vertex:
            end -= 1
        if begin == end:
            break
        cost, depth = hub.cost, hub.depth
        for column in range(np.uint64(begin), np.uint64(end)):
            best[column] = lesser(best[column], cost + labels[depth, column])


@kernel
def join_pairs(
    tree: Tree, sources: Ends, forward: Floats, targets: Ends, backward: Floats, pairs: Ints, costs: Floats
) -> None:
    """A pair is a place in `sources` and a place in `targets`."""
    for pair in range(len(pairs)):
        source, target = pairs[pair]
        best = along_one_edge(sources, source, targets, target)
        outward, inward = forward[source // TILE], backward[target // TILE]
        for depth in range(shared_depths(tree, sources.start[source], targets.start[target])):
            best = min(best, outward[depth, source % TILE] + inward[depth, target % TILE])
        costs[pair] = best


@kernel
def shared_depths(tree: Tree, one: int, other: int) -> int:
    """How many ancestors two vertices have in common, themselves included."""
    vertex = max(one, other)
    while vertex != NO_PARENT and tree.first_descendant[vertex] > min(one, other):
        vertex = tree.parent[vertex]
    return 0 if vertex == NO_PARENT else tree.depth[vertex] + 1
