"""Builds turn restrictions into the graph, so that no search needs to know of them.

A restriction bans sequences of drives. A car that has driven the beginning of one arrives at a copy of the junction,
from which the banned continuation is missing.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from routing.roads.edges import CutWays
from routing.roads.extract import Restriction
from routing.roads.graph.arrays import Ints, first_of_each

Drives = tuple[int, ...]


class TurnGraph(NamedTuple):
    """The legal moves. The first vertices are the junctions themselves, where each drive's first move starts."""

    junction: Ints  # per vertex
    tail: Ints  # per move
    head: Ints
    drive: Ints


class _DriveIndex:
    """Finds the allowed drives along a way, and those that can follow a drive."""

    def __init__(self, ways: CutWays) -> None:
        edges = ways.edges
        self.tail = np.column_stack([edges.tail, edges.head]).ravel()
        self.head = np.column_stack([edges.head, edges.tail]).ravel()
        self.junction_count = int(self.tail.max()) + 1
        self.last_node_id = ways.node_ids[np.column_stack([edges.last_corner, edges.first_corner]).ravel()]
        self.drives = np.flatnonzero(np.isfinite(edges.seconds.ravel()))
        self._by_tail = self.drives[np.argsort(self.tail[self.drives], kind="stable")]
        self._first_by_tail = first_of_each(self.tail[self._by_tail], self.junction_count)
        self.way_id = np.repeat(edges.way_id, 2)
        self._by_way = self.drives[np.argsort(self.way_id[self.drives], kind="stable")]
        self._sorted_way_ids = self.way_id[self._by_way]

    def on_way(self, way_id: int) -> list[int]:
        begin, end = self._sorted_way_ids.searchsorted([way_id, way_id + 1])
        return self._by_way[begin:end].tolist()

    def after(self, drive: int) -> list[int]:
        junction = self.head[drive]
        return self._by_tail[self._first_by_tail[junction] : self._first_by_tail[junction + 1]].tolist()


def turn_graph(ways: CutWays, restrictions: Iterable[Restriction]) -> TurnGraph:
    index = _DriveIndex(ways)
    banned = {drives for restriction in restrictions for drives in _banned_by(restriction, index)}
    beginnings = sorted({drives[:length] for drives in banned for length in range(1, len(drives))})
    copies = {beginning: index.junction_count + number for number, beginning in enumerate(beginnings)}

    arrival = index.head.copy()
    moves: list[tuple[int, int, int]] = []
    for beginning, copy in copies.items():
        if len(beginning) == 1:
            arrival[beginning[0]] = copy
        exits = {}
        for drive in index.after(beginning[-1]):
            endings = [(*beginning[skipped:], drive) for skipped in range(len(beginning) + 1)]
            if banned.isdisjoint(endings):
                exits[drive] = next((copies[ending] for ending in endings if ending in copies), index.head[drive])
        # Turning round here would serve only to dodge the restriction, unless this is a dead end.
        if len(exits) > 1 or len(beginning) > 1:
            exits.pop(_reverse(beginning[-1]), None)
        moves.extend((copy, head, drive) for drive, head in exits.items())

    plain = [index.tail[index.drives], arrival[index.drives], index.drives]
    tail, head, drives = np.hstack([plain, np.array(moves, np.int64).reshape(-1, 3).T])
    copied = index.head[[beginning[-1] for beginning in beginnings]]
    return TurnGraph(np.concatenate([np.arange(index.junction_count), copied]), tail, head, drives)


def _banned_by(restriction: Restriction, index: _DriveIndex) -> Iterator[Drives]:
    """Nothing, if its ways do not join up or are closed to cars."""
    turns = list(_turns_named_by(restriction, index))
    if not restriction.only:
        yield from turns
        return
    allowed: dict[Drives, set[int]] = defaultdict(set)
    for turn in turns:
        for length in range(1, len(turn)):
            allowed[turn[:length]].add(turn[length])
    for beginning, drives in allowed.items():
        yield from ((*beginning, drive) for drive in index.after(beginning[-1]) if drive not in drives)


def _turns_named_by(restriction: Restriction, index: _DriveIndex) -> Iterator[Drives]:
    paths: list[Drives] = [
        (drive,)
        for drive in index.on_way(restriction.from_way)
        if restriction.via_ways or index.last_node_id[drive] == restriction.via_node
    ]
    for way_id in restriction.via_ways:
        paths = [longer for path in paths for longer in _continued_along(way_id, path, index)]
    for path in paths:
        exits = [drive for drive in index.after(path[-1]) if index.way_id[drive] == restriction.to_way]
        if len(exits) > 1 and _reverse(path[-1]) in exits:  # from and to are one way that runs on past the node
            exits = [_reverse(path[-1])]
        yield from ((*path, drive) for drive in exits)


def _continued_along(way_id: int, path: Drives, index: _DriveIndex) -> Iterator[Drives]:
    """The path with one, two and more of the way's edges added."""
    unfinished = [path]
    while unfinished:
        path = unfinished.pop()
        for drive in index.after(path[-1]):
            if index.way_id[drive] == way_id and drive not in path and _reverse(drive) not in path:
                unfinished.append((*path, drive))
                yield unfinished[-1]


def _reverse(drive: int) -> int:
    return drive ^ 1
