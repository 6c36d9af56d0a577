"""Puts costs on the hierarchy's arcs: all of them, or only those that a change can reach."""

from typing import NamedTuple

import numpy as np

from routing.jit import kernel
from routing.roads.graph.arrays import Flags, Floats, Ints, first_of_each
from routing.roads.graph.hierarchy import Hierarchy


class Links(NamedTuple):
    """The moves that a car may make from vertex to vertex. Each follows one drive: an edge in one direction."""

    tail: Ints
    head: Ints
    drive: Ints  # sorted; a drive has several links where the junction before it is split
    first_of_drive: Ints
    by_lower_end: Ints  # the links, grouped by their less important vertex
    first_of_vertex: Ints  # into by_lower_end


class Weights(NamedTuple):
    drive: Floats  # infinite where it may not be driven
    up: Floats  # per arc, from its tail to its head by way of less important vertices
    down: Floats  # and back


def index_links(tail: Ints, head: Ints, drive: Ints, vertex_count: int, drive_count: int) -> Links:
    by_drive = np.argsort(drive, kind="stable")
    tail, head, drive = (column[by_drive].astype(np.int32) for column in (tail, head, drive))
    lower_end = np.minimum(tail, head)
    by_lower_end = np.argsort(lower_end, kind="stable").astype(np.int32)
    first_of_vertex = first_of_each(lower_end[by_lower_end], vertex_count)
    return Links(tail, head, drive, first_of_each(drive, drive_count), by_lower_end, first_of_vertex)


def weigh(hierarchy: Hierarchy, links: Links, drive_costs: Floats) -> Weights:
    weights = Weights(drive_costs, np.full(len(hierarchy.head), np.inf), np.full(len(hierarchy.head), np.inf))
    _settle(hierarchy, links, weights, np.ones(len(hierarchy.tree.parent), np.bool_))
    return weights


def reweigh(hierarchy: Hierarchy, links: Links, before: Weights, drive_costs: Floats) -> Weights:
    """The same as `weigh`, but quicker: it starts from a copy of `before`, and visits only what differs."""
    changed = (drive_costs != before.drive)[links.drive]
    stale = np.zeros(len(hierarchy.tree.parent), np.bool_)
    stale[np.minimum(links.tail[changed], links.head[changed])] = True
    weights = Weights(drive_costs, before.up.copy(), before.down.copy())
    _settle(hierarchy, links, weights, stale)
    return weights


@kernel
def _settle(hierarchy: Hierarchy, links: Links, weights: Weights, stale: Flags) -> None:
    """Compute the arcs of each stale vertex anew, from its own links and from the arcs below it."""
    tree, lower = hierarchy.tree, hierarchy.lower
    up, down = np.empty(len(stale), np.float64), np.empty(len(stale), np.float64)  # by the depth of the arc's head
    for vertex in range(len(stale)):
        if not stale[vertex]:
            continue
        first_arc, end_arc = tree.first_arc[vertex], tree.first_arc[vertex + 1]
        for arc in range(first_arc, end_arc):
            up[tree.head_depth[arc]] = down[tree.head_depth[arc]] = np.inf

        for place in range(links.first_of_vertex[vertex], links.first_of_vertex[vertex + 1]):
            link = links.by_lower_end[place]
            cost, tail, head = weights.drive[links.drive[link]], links.tail[link], links.head[link]
            if tail < head:
                up[tree.depth[head]] = min(up[tree.depth[head]], cost)
            elif head < tail:
                down[tree.depth[tail]] = min(down[tree.depth[tail]], cost)

        for place in range(lower.first[vertex], lower.first[vertex + 1]):
            own = lower.arc[place]
            descent, ascent = weights.down[own], weights.up[own]
            for other in range(np.uint64(own + 1), np.uint64(tree.first_arc[lower.tail[place] + 1])):
                depth = tree.head_depth[other]
                up[depth] = min(up[depth], descent + weights.up[other])
                down[depth] = min(down[depth], weights.down[other] + ascent)

        # A changed arc is one side of triangles whose third side starts at its head, or at a lower head.
        changed = False
        for arc in range(end_arc - 1, first_arc - 1, -1):
            depth = tree.head_depth[arc]
            changed |= up[depth] != weights.up[arc] or down[depth] != weights.down[arc]
            stale[hierarchy.head[arc]] |= changed
            weights.up[arc], weights.down[arc] = up[depth], down[depth]
