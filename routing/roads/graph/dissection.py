"""Orders junctions by nested dissection with inertial flow: the few that separate a cell come after its parts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routing.jit import kernel
from routing.roads.graph.arrays import Flags, Floats, Ints, distinct_pairs, first_of_each
from routing.roads.graph.cuts import Adjacency, smallest_cut
from routing.roads.graph.threads import in_threads

DIRECTIONS = 4  # along which a cut is sought, evenly spread over half a turn
ANY_LINE = 0  # every line holds the same nodes in each cell
BEGIN, END = 0, 1  # the columns of a span: the places that a cell takes
SEPARATOR = -1
NODES_A_JOB = 20_000


class Cells(NamedTuple):
    """A cell is a run of places, the same in every row of `lines`."""

    graph: Adjacency
    lines: Ints  # per direction, the nodes: cell by cell, and within a cell as they lie along that direction
    local: Ints  # per node, its number within its cell, or SEPARATOR


def adjacency(tails: Ints, heads: Ints, count: int) -> Adjacency:
    apart = tails != heads
    tails, heads = tails[apart], heads[apart]
    nodes, neighbours = distinct_pairs(np.concatenate([tails, heads]), np.concatenate([heads, tails]))
    return Adjacency(first_of_each(nodes, count), neighbours)


def dissect(graph: Adjacency, x: Floats, y: Floats, report: Callable[[float], None]) -> Ints:
    """The nodes from least to most important."""
    angles = np.arange(DIRECTIONS) * np.pi / DIRECTIONS
    lines = np.array([np.argsort(x * np.cos(angle) + y * np.sin(angle), kind="stable") for angle in angles], np.int32)
    cells = Cells(graph, lines, np.zeros(len(x), np.int32))

    # Cells touch only through separators, so threads can split different cells without a lock.
    level, levels = 0, max(1.0, np.log2(len(x)))
    spans = np.array([[0, len(x)]])
    while len(spans):
        sizes = spans[:, END] - spans[:, BEGIN]
        jobs = np.split(spans, np.flatnonzero(np.diff(np.cumsum(sizes) // NODES_A_JOB)) + 1)
        spans = np.concatenate(list(in_threads(lambda job: _split_cells(cells, job), jobs, None)))
        level += 1
        report(min(1.0, level / levels))
    return lines[ANY_LINE]


@kernel
def _split_cells(cells: Cells, spans: Ints) -> Ints:
    """Split each cell once, and return the parts that can be split further."""
    nodes = 0
    for cell in range(len(spans)):
        nodes += spans[cell, END] - spans[cell, BEGIN]
    parts, count = np.empty((nodes, 2), np.int64), 0
    for cell in range(len(spans)):
        begin, end = spans[cell]
        graph = _subgraph(cells, begin, end)
        part_of, part_count = _parts(graph, _separator(cells, graph, begin))
        ends = _regroup(cells, begin, part_of, part_count)
        for part in range(part_count):
            if ends[part] - begin > 2:
                parts[count, BEGIN], parts[count, END] = begin, ends[part]
                count += 1
            begin = ends[part]
    return parts[:count]


@kernel
def _subgraph(cells: Cells, begin: int, end: int) -> Adjacency:
    whole, arcs = cells.graph, 0
    for place in range(begin, end):
        node = cells.lines[ANY_LINE, place]
        cells.local[node] = place - begin
        arcs += whole.first[node + 1] - whole.first[node]
    first, neighbour, arcs = np.zeros(end - begin + 1, np.int32), np.empty(arcs, np.int32), 0
    for place in range(begin, end):
        node = cells.lines[ANY_LINE, place]
        for arc in range(whole.first[node], whole.first[node + 1]):
            neighbour[arcs] = cells.local[whole.neighbour[arc]]
            arcs += neighbour[arcs] != SEPARATOR
        first[place - begin + 1] = arcs
    return Adjacency(first, neighbour)


@kernel
def _separator(cells: Cells, graph: Adjacency, begin: int) -> Flags:
    """The ends, on the larger side, of the cut with the fewest edges per node that it cuts off."""
    count = len(graph.first) - 1
    separating, in_line = np.zeros(count, np.bool_), np.empty(count, np.int32)
    _, part_count = _parts(graph, separating)
    if part_count > 1:
        return separating
    best_ratio = np.inf
    for direction in range(DIRECTIONS):
        for place in range(count):
            in_line[place] = cells.local[cells.lines[direction, begin + place]]
        hopeless = best_ratio * count / 2
        size, in_first = smallest_cut(graph, in_line, hopeless)
        first_size = 0
        for node in range(count):
            first_size += in_first[node]
        ratio = size / min(first_size, count - first_size)
        if size < hopeless and ratio < best_ratio:
            best_ratio, larger = ratio, 2 * first_size > count
            for node in range(count):
                separating[node] = False
                for arc in range(graph.first[node], graph.first[node + 1]):
                    separating[node] |= in_first[node] == larger and in_first[graph.neighbour[arc]] != larger
    return separating


@kernel
def _parts(graph: Adjacency, separating: Flags) -> tuple[Ints, int]:
    """Number the connected parts from 1. Separating nodes keep 0."""
    part_of, queue, count = np.zeros(len(separating), np.int32), np.empty(len(separating), np.int32), 0
    for seed in range(len(separating)):
        if separating[seed] or part_of[seed]:
            continue
        count += 1
        part_of[seed], queue[0], queued = count, seed, 1
        while queued:
            queued -= 1
            node = queue[queued]
            for arc in range(graph.first[node], graph.first[node + 1]):
                ahead = graph.neighbour[arc]
                if not (separating[ahead] or part_of[ahead]):
                    part_of[ahead], queue[queued] = count, ahead
                    queued += 1
    return part_of, count


@kernel
def _regroup(cells: Cells, begin: int, part_of: Ints, part_count: int) -> Ints:
    """Sort the cell's lines by part, the separator last, and return the place where each part ends."""
    count = len(part_of)
    sizes, filled = np.zeros(part_count + 1, np.int32), np.empty(part_count + 1, np.int32)
    for node in range(count):
        sizes[part_of[node]] += 1
    line = np.empty(count, np.int32)
    for direction in range(DIRECTIONS):
        filled[0], place = begin + count - sizes[0], begin
        for part in range(1, part_count + 1):
            filled[part] = place
            place += sizes[part]
        for place in range(count):
            line[place] = cells.lines[direction, begin + place]
        for place in range(count):
            part = part_of[cells.local[line[place]]]
            cells.lines[direction, filled[part]] = line[place]
            filled[part] += 1
    for place in range(begin + count - sizes[0], begin + count):
        cells.local[cells.lines[ANY_LINE, place]] = SEPARATOR
    return filled[1:]
