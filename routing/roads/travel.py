"""Driving times and lengths between a fixed list of points on a road map."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routing.model.place import Point
from routing.model.travel import UNREACHABLE_S, Places
from routing.progress import Progress, Report, silent
from routing.roads.classes import FERRY
from routing.roads.graph.arrays import Floats, Ints
from routing.roads.graph.costs import unpack
from routing.roads.graph.join import Matrix, join_pairs, join_tile
from routing.roads.graph.labels import TILE, Ends, empty_labels, search_all, search_tile, tile_count
from routing.roads.graph.threads import in_threads
from routing.roads.graph.weights import Weights
from routing.roads.legs import trace
from routing.roads.network import Network
from routing.roads.snapping import OFF_ROAD, RoadPositions, ends_at, snap

PAIRS_AT_ONCE = 16_000  # bounds the memory that their labels take
ROUNDING_S = 2  # the most by which two parts of a route, each rounded up, exceed the whole


class RoadTravel:
    """A `Travel`. Where there is no route, the seconds are UNREACHABLE_S and the metres 0."""

    def __init__(self, network: Network, points: Sequence[Point], threads: int | None = None) -> None:
        self._network, self._tree, self._threads = network, network.hierarchy.tree, threads
        self._positions = snap(network, points)

    @property
    def on_road(self) -> NDArray[np.bool_]:
        return self._positions.edge != OFF_ROAD

    @property
    def metres_to_road(self) -> Floats:
        """Per point, how far it is from where the taxi stops. Infinite for those that are not on the road."""
        return self._positions.distance_m

    def seconds(self, sources: Places, targets: Places, report: Report = silent) -> NDArray[np.uint16]:
        seconds = np.empty((len(sources), len(targets)), np.uint16)
        self._fill(Matrix(seconds, np.empty((0, len(targets)), np.int32)), sources, targets, report)
        return seconds

    def seconds_and_metres(
        self, sources: Places, targets: Places, report: Report = silent
    ) -> tuple[NDArray[np.uint16], NDArray[np.int32]]:
        """The fastest times, and the lengths of those same routes."""
        shape = len(sources), len(targets)
        seconds, metres = np.empty(shape, np.uint16), np.empty(shape, np.int32)
        self._fill(Matrix(seconds, metres), sources, targets, report)
        return seconds, metres

    def legs(self, origins: Places, destinations: Places) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        return unpack(self.leg_costs(origins, destinations))

    def shortest_m(self, origins: Places, destinations: Places) -> NDArray[np.int64]:
        _, metres = unpack(self._pair_costs(self._network.shortest, origins, destinations))
        return metres

    def leg_costs(self, origins: Places, destinations: Places) -> Floats:
        """Time and length before rounding, packed: good for telling whether two maps give the same route."""
        return self._pair_costs(self._network.fastest, origins, destinations)

    def ferries(self, origins: Places, destinations: Places) -> list[tuple[str, ...]]:
        """Pair by pair, the names of the ferries on the fastest route. A ferry's name may be empty."""
        network = self._network
        ferry_edges = np.flatnonzero(network.edges.road_class == FERRY)
        names = dict(zip(ferry_edges.tolist(), network.names_of(ferry_edges), strict=True))
        crossed: list[tuple[str, ...]] = [()] * len(origins)
        for pair in self._as_fast_by_way_of(ferry_edges, origins, destinations):
            if leg := trace(network, self._positions, origins[pair], destinations[pair]):
                crossed[pair] = tuple(dict.fromkeys(names[e] for e in (leg.drives // 2).tolist() if e in names))
        return crossed

    def _as_fast_by_way_of(self, edges: Ints, origins: Places, destinations: Places) -> list[int]:
        """The pairs that may use one of the edges. Tracing every leg of a day would take a minute."""
        halfway = RoadPositions(edges, np.full(len(edges), 0.5), np.zeros(len(edges)))
        travel = RoadTravel(self._network, [], self._threads)
        travel._positions = RoadPositions._make(map(np.concatenate, zip(self._positions, halfway, strict=True)))
        middles = len(self.on_road) + np.arange(len(edges))
        by_way_of_s = travel.seconds(origins, middles).astype(np.int32) + travel.seconds(middles, destinations).T
        direct_s, _ = travel.legs(origins, destinations)
        return np.flatnonzero((by_way_of_s <= direct_s[:, None] + ROUNDING_S).any(axis=1)).tolist()

    def _ends(self, weights: Weights, points: Places | Ints, *, leaving: bool) -> Ends:
        return ends_at(self._network, weights, self._positions, np.asarray(points, np.intp), leaving=leaving)

    def _fill(self, matrix: Matrix, source_points: Places, target_points: Places, report: Report) -> None:
        tree, weights = self._tree, self._network.fastest
        sources = self._ends(weights, source_points, leaving=True)
        targets = self._ends(weights, target_points, leaving=False)
        backward = search_all(tree, weights.down, targets, self._threads)
        # The join writes the targets in its own order, and leaves the last columns for those that are off the road.
        column_of = np.full(len(target_points), len(targets.point))
        column_of[targets.point] = np.arange(len(targets.point))
        tables = [(table, no_route) for table, no_route in zip(matrix, (UNREACHABLE_S, 0), strict=True) if len(table)]

        def fill_rows(tile: int) -> None:
            [forward] = empty_labels(tree, sources, tiles=1)
            search_tile(tree, weights.up, sources, tile, forward)
            join_tile(tree, sources, tile, forward, targets, backward, matrix)
            rows = sources.point[tile * TILE : (tile + 1) * TILE]
            for table, no_route in tables:
                table[rows, len(targets.point) :] = no_route
                table[rows] = table[rows].take(column_of, axis=1)

        for table, no_route in tables:
            table[~self.on_road[np.asarray(source_points, np.intp)]] = no_route
        for done, _ in enumerate(in_threads(fill_rows, range(tile_count(sources)), self._threads), 1):
            report(Progress("matrix", done / tile_count(sources)))

    def _pair_costs(self, weights: Weights, origins: Places, destinations: Places) -> Floats:
        starts, finishes = np.asarray(origins, np.intp), np.asarray(destinations, np.intp)
        costs = np.full(len(origins), np.inf)
        on_road = np.flatnonzero(self.on_road[starts] & self.on_road[finishes])
        for first in range(0, len(on_road), PAIRS_AT_ONCE):
            chosen = on_road[first : first + PAIRS_AT_ONCE]
            sources, forward, source_places = self._search(weights, starts[chosen], leaving=True)
            targets, backward, target_places = self._search(weights, finishes[chosen], leaving=False)
            found, places = np.empty(len(chosen)), np.column_stack([source_places, target_places])
            join_pairs(self._tree, sources, forward, targets, backward, places, found)
            costs[chosen] = found
        return costs

    def _search(self, weights: Weights, points: Ints, *, leaving: bool) -> tuple[Ends, Floats, Ints]:
        """Each distinct point once; also where each of `points` stands among the ends."""
        distinct, which = np.unique(points, return_inverse=True)
        ends = self._ends(weights, distinct, leaving=leaving)
        labels = search_all(self._tree, weights.up if leaving else weights.down, ends, self._threads)
        return ends, labels, np.argsort(ends.point)[which]
