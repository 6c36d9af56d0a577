"""Builds into the graph that destination-only and private roads serve their own doors, and are no way through.

Each junction has a tier: the most public kind of road by which a car can drive between it and the rest of the map. So a
street behind a private gate is private, whatever its tags. A route may move to ever more public tiers, and then to ever
more private ones. A car that has begun the second part is at a copy of the vertex, from which no move leads back out.
"""

from typing import NamedTuple

import numpy as np
import scipy

from routing.roads.extract import Access
from routing.roads.graph.arrays import Flags, Floats, Ints
from routing.roads.turns import TurnGraph


class LimitedGraph(NamedTuple):
    moves: TurnGraph
    after_stop: Ints  # per drive, the vertex that a car reaches from a stop on it
    connected: Flags  # per edge: a car can drive between it and the rest of the map


def keep_through_traffic_out(turns: TurnGraph, access: Ints, street_metres: Floats) -> LimitedGraph:
    """`access` is per drive, and `street_metres` per edge."""
    junction, tail, head, drive = turns
    own_tier = _tiers(turns, access[drive], street_metres[drive // 2])
    junction_tier = np.full(len(junction), Access.CLOSED, np.uint8)
    np.minimum.at(junction_tier, junction, own_tier)
    tier = junction_tier[junction]
    inside = tier != Access.CLOSED
    after_stop = np.zeros(len(access), np.int32)
    drives, first_move = np.unique(drive, return_index=True)
    after_stop[drives] = head[first_move]

    copied = np.flatnonzero(inside & (tier != Access.PUBLIC))
    copy_of = np.full(len(junction), -1)
    copy_of[copied] = len(junction) + np.arange(len(copied))
    move_tier = np.maximum.reduce([access[drive], tier[tail], tier[head] * inside[head]])
    stays_in = (tier[head] == move_tier) & (copy_of[head] >= 0)
    # A move that would lead back out ends where it began. It then serves only to reach the stops along its drive.
    turns_in = move_tier > tier[tail]
    plain_head = np.where(turns_in, np.where(stays_in, copy_of[head], tail), head)
    again = copy_of[tail] >= 0
    copy_head = np.where(stays_in, copy_of[head], copy_of[tail])
    moves = TurnGraph(
        junction=np.concatenate([junction, junction[copied]]),
        tail=np.concatenate([tail, copy_of[tail[again]]]),
        head=np.concatenate([plain_head, copy_head[again]]),
        drive=np.concatenate([drive, drive[again]]),
    )
    round_trip = _on_round_trip(moves, after_stop, start=int(own_tier.argmin())) & inside.any()
    return LimitedGraph(moves, after_stop, np.bincount(moves.drive // 2, round_trip, len(street_metres)) > 0)


def _on_round_trip(moves: TurnGraph, after_stop: Ints, start: int) -> Flags:
    """Per move, whether a car can drive from `start` to a stop on it or at either end, and back."""
    graph = _graph(moves.tail, moves.head, len(moves.junction))
    reached, leads_back = np.zeros((2, len(moves.junction)), np.bool_)
    reached[scipy.sparse.csgraph.breadth_first_order(graph, start, return_predecessors=False)] = True
    leads_back[scipy.sparse.csgraph.breadth_first_order(graph.T, start, return_predecessors=False)] = True
    served = leads_back & (np.bincount(moves.junction, reached, len(reached)) > 0)  # per junction
    onward = after_stop[moves.drive]
    at_its_ends = served[moves.junction[moves.tail]] & served[moves.junction[onward]]
    return reached[moves.tail] & leads_back[onward] & at_its_ends


def _graph(tail: Ints, head: Ints, count: int) -> "scipy.sparse.csr_array":
    return scipy.sparse.csr_array((np.ones(len(tail)), (tail, head)), (count, count))


def _tiers(turns: TurnGraph, access: Ints, street_metres: Floats) -> Ints:
    """Per vertex, from the access and street length per move. CLOSED for those outside the connected map."""
    count = len(turns.junction)
    tier, inside = np.full(count, Access.CLOSED, np.uint8), np.ones(count, np.bool_)
    for widest in (Access.PRIVATE, Access.DESTINATION, Access.PUBLIC):
        allowed = (access <= widest) & inside[turns.tail] & inside[turns.head]
        tail, head = turns.tail[allowed], turns.head[allowed]
        parts, part = scipy.sparse.csgraph.connected_components(_graph(tail, head, count), connection="strong")
        inner = part[tail] == part[head]
        metres = np.bincount(part[tail[inner]], street_metres[allowed][inner], parts)
        inside = (part == metres.argmax()) & metres.any()
        tier[inside] = widest
    return tier
