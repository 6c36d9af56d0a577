"""A smallest cut between two ends of a graph, as a maximum flow in which every edge carries one unit."""

from typing import NamedTuple

import numpy as np

from routing.jit import kernel
from routing.roads.graph.arrays import Flags, Ints

END_SHARE = 0.25  # of the nodes is held on each side, which bounds how lopsided a cut can be
SOURCE, BETWEEN, SINK = 0, 1, 2


class Adjacency(NamedTuple):
    """An undirected graph with every edge listed at both ends, once."""

    first: Ints
    neighbour: Ints


@kernel
def smallest_cut(graph: Adjacency, in_line: Ints, give_up_at: float) -> tuple[int, Flags]:
    """The number of edges cut between the first and the last nodes of `in_line`, and which nodes fall to the first."""
    count = len(in_line)
    held = max(1, int(count * END_SHARE))
    role = np.empty(count, np.int8)
    for place in range(count):
        role[in_line[place]] = SOURCE if place < held else SINK if place >= count - held else BETWEEN

    queue, roots = np.empty(count, np.int32), 0
    for node in range(count):
        if role[node] == SOURCE:
            for arc in range(graph.first[node], graph.first[node + 1]):
                if role[graph.neighbour[arc]] != SOURCE:
                    queue[roots] = node
                    roots += 1
                    break

    flow, reached = np.zeros(len(graph.neighbour), np.int8), np.empty(count, np.bool_)
    size = 0
    while size < give_up_at:
        added = _add_paths(graph, role, queue, roots, flow, reached)
        if added == 0:
            break
        size += added
    return size, reached


@kernel
def _add_paths(graph: Adjacency, role: Ints, queue: Ints, roots: int, flow: Ints, reached: Flags) -> int:
    """Grow a search tree from each root at once. Trees share no edge, so each one that meets a sink adds a path."""
    count = len(role)
    came_from, root_of, spent = np.empty(count, np.int32), np.empty(count, np.int32), np.zeros(roots, np.bool_)
    for node in range(count):
        reached[node] = role[node] == SOURCE
    for root in range(roots):
        root_of[queue[root]] = root
    added, taken, queued = 0, 0, roots
    while taken < queued:
        node = queue[taken]
        taken += 1
        root = root_of[node]
        for arc in range(graph.first[node], graph.first[node + 1]):
            ahead = graph.neighbour[arc]
            if spent[root] or reached[ahead] or flow[arc] == 1:
                continue
            came_from[ahead] = node
            if role[ahead] == SINK:
                _send_flow(graph, role, came_from, ahead, flow)
                spent[root] = True
                added += 1
            else:
                reached[ahead], root_of[ahead], queue[queued] = True, root, ahead
                queued += 1
    return added


@kernel
def _send_flow(graph: Adjacency, role: Ints, came_from: Ints, node: int, flow: Ints) -> None:
    while role[node] != SOURCE:
        before = came_from[node]
        for arc in range(graph.first[before], graph.first[before + 1]):
            flow[arc] += graph.neighbour[arc] == node
        for arc in range(graph.first[node], graph.first[node + 1]):
            flow[arc] -= graph.neighbour[arc] == before
        node = before
