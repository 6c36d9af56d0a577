"""Turns labels back into roads. Costs are whole numbers, so each step is found again by an exact sum."""

import numpy as np

from routing.jit import kernel
from routing.roads.graph.arrays import Floats, Ints
from routing.roads.graph.hierarchy import Hierarchy, LowerArcs
from routing.roads.graph.weights import Links, Weights


@kernel
def descend(hierarchy: Hierarchy, arc_costs: Floats, start: int, labels: Floats, depth: int) -> Ints:
    """The vertices by which the search from `start` came to its ancestor at `depth`, from there down to a seed."""
    tree, lower = hierarchy.tree, hierarchy.lower
    vertex = start
    while tree.depth[vertex] > depth:
        vertex = tree.parent[vertex]
    vertices, count = np.empty(len(labels), np.int32), 1
    vertices[0], place = vertex, lower.first[vertex]
    while place < lower.first[vertex + 1]:
        below, cost = lower.tail[place], arc_costs[lower.arc[place]]
        place += 1
        on_the_way = tree.first_descendant[below] <= start <= below
        if on_the_way and labels[tree.depth[below]] + cost == labels[tree.depth[vertex]]:
            vertices[count], vertex, place = below, below, lower.first[below]
            count += 1
    return vertices[:count]


@kernel
def drives_along(hierarchy: Hierarchy, links: Links, weights: Weights, vertices: Ints) -> list[int]:
    """Replace each arc between consecutive vertices by the drives that it stands for."""
    lower = hierarchy.lower
    here, ahead = vertices[0], [vertices[place] for place in range(len(vertices) - 1, 0, -1)]
    drives = [np.int32(0) for _ in range(0)]  # an empty list of a type that numba can tell
    while len(ahead):
        there = ahead[-1]
        low, high = min(here, there), max(here, there)
        arc = hierarchy.tree.first_arc[low]
        while hierarchy.head[arc] != high:
            arc += 1
        cost = weights.up[arc] if here < there else weights.down[arc]
        for place in range(links.first_of_vertex[low], links.first_of_vertex[low + 1]):
            link = links.by_lower_end[place]
            if links.tail[link] == here and links.head[link] == there and weights.drive[links.drive[link]] == cost:
                drives.append(links.drive[link])
                here = ahead.pop()
                break
        else:
            ahead.append(_vertex_between(lower, weights, here, there, cost))
    return drives  # type: ignore[return-value]


@kernel
def _vertex_between(lower: LowerArcs, weights: Weights, here: int, there: int, cost: float) -> int:
    """The shared lower neighbour that the shortcut leads through. Both lists are sorted; the highest is likeliest."""
    out, back = lower.first[here + 1] - 1, lower.first[there + 1] - 1
    while out >= lower.first[here] and back >= lower.first[there]:
        below_here, below_there = lower.tail[out], lower.tail[back]
        if below_here == below_there and weights.down[lower.arc[out]] + weights.up[lower.arc[back]] == cost:
            return below_here
        out -= below_here >= below_there
        back -= below_there >= below_here
    raise ValueError("The map's weights do not belong to its hierarchy.")
