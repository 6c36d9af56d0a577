"""The customizable contraction hierarchy: which shortcuts exist, whatever the roads cost.

Vertices are numbered from least to most important. Taking them away in that order, and joining the neighbours of
each, gives the arcs. A vertex's least important higher neighbour is its parent in the elimination tree, and all its
arcs lead to its ancestors there. So a search needs no queue, and can keep its labels by depth.
"""

from typing import NamedTuple

import numpy as np

from routing.jit import kernel
from routing.roads.graph.arrays import Ints, first_of_each
from routing.roads.graph.cuts import Adjacency

NO_PARENT = -1


class Tree(NamedTuple):
    """In postorder: the descendants of a vertex are those from its `first_descendant` up to itself."""

    parent: Ints
    depth: Ints
    first_descendant: Ints
    first_arc: Ints  # per vertex; its arcs lead up, least important head first
    head_depth: Ints  # per arc


class LowerArcs(NamedTuple):
    """Per vertex, the arcs that arrive from below, least important tail first."""

    first: Ints
    arc: Ints
    tail: Ints


class Hierarchy(NamedTuple):
    tree: Tree
    lower: LowerArcs
    head: Ints  # per arc


def postorder(graph: Adjacency) -> Ints:
    """New numbers that give the same hierarchy, with every subtree in one run."""
    return _postorder(_parents(graph))


def contract(graph: Adjacency) -> Hierarchy:
    """The vertices must be numbered in postorder."""
    parent = _parents(graph)
    depth, first_descendant = _depths_and_first_descendants(parent)
    first_lower = np.zeros(len(parent) + 1, np.int32)
    _list_lower_neighbours(graph, parent, first_lower, np.empty(0, np.int32))
    tail = np.empty(first_lower[-1], np.int32)
    _list_lower_neighbours(graph, parent, first_lower, tail)

    head = np.repeat(np.arange(len(parent), dtype=np.int32), np.diff(first_lower))
    by_tail = np.argsort(tail, kind="stable")
    tail, head = tail[by_tail], head[by_tail]
    by_head = np.argsort(head, kind="stable").astype(np.int32)
    tree = Tree(parent, depth, first_descendant, first_of_each(tail, len(parent)), depth[head].astype(np.uint16))
    return Hierarchy(tree, LowerArcs(first_lower, by_head, tail[by_head]), head)


@kernel
def _parents(graph: Adjacency) -> Ints:
    """The elimination tree, found without making the arcs."""
    count = len(graph.first) - 1
    parent, highest_known = np.empty(count, np.int32), np.empty(count, np.int32)
    for vertex in range(count):
        parent[vertex] = highest_known[vertex] = NO_PARENT
        for arc in range(graph.first[vertex], graph.first[vertex + 1]):
            below = graph.neighbour[arc]
            while NO_PARENT < below < vertex:
                above = highest_known[below]
                highest_known[below] = vertex
                if above == NO_PARENT:
                    parent[below] = vertex
                below = above
    return parent


@kernel
def _postorder(parent: Ints) -> Ints:
    count = len(parent)
    descendants, number, next_free = np.zeros(count, np.int32), np.empty(count, np.int32), np.empty(count + 1, np.int32)
    for vertex in range(count):
        if parent[vertex] != NO_PARENT:
            descendants[parent[vertex]] += descendants[vertex] + 1
    next_free[NO_PARENT] = count - 1
    for vertex in range(count - 1, -1, -1):
        number[vertex] = next_free[parent[vertex]]
        next_free[parent[vertex]] -= descendants[vertex] + 1
        next_free[vertex] = number[vertex] - 1
    return number


@kernel
def _depths_and_first_descendants(parent: Ints) -> tuple[Ints, Ints]:
    count = len(parent)
    depth, first_descendant = np.empty(count, np.int32), np.empty(count, np.int32)
    for vertex in range(count - 1, -1, -1):
        depth[vertex] = 0 if parent[vertex] == NO_PARENT else depth[parent[vertex]] + 1
        first_descendant[vertex] = vertex
    for vertex in range(count):
        if parent[vertex] != NO_PARENT:
            first_descendant[parent[vertex]] = min(first_descendant[parent[vertex]], first_descendant[vertex])
    return depth, first_descendant


@kernel
def _list_lower_neighbours(graph: Adjacency, parent: Ints, first: Ints, tails: Ints) -> None:
    """They lie on the tree's paths from the vertex's lower neighbours in the graph. With no `tails`, only counts."""
    listed_for, arcs = np.zeros(len(parent), np.int32), 0
    for vertex in range(len(parent)):
        for arc in range(graph.first[vertex], graph.first[vertex + 1]):
            below = graph.neighbour[arc]
            while below < vertex and listed_for[below] != vertex:
                listed_for[below] = vertex
                if len(tails):
                    tails[arcs] = below
                arcs += 1
                below = parent[below]
        first[vertex + 1] = arcs
