"""A piece of road as a planner picks it. It is known by its shape, so it is found again on a newer map."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from routing.model.bounds import metres_between
from routing.model.place import Point
from routing.roads.classes import CLASS_NUMBERS, ROAD_CLASSES
from routing.roads.graph.arrays import Floats, Ints
from routing.roads.graph.grid import segments_near
from routing.roads.legs import corner_points
from routing.roads.network import Network

LONGEST_REACH_M = 5_000
OTHER_CARRIAGEWAY_M = 80
REDRAWN_M = 10  # how far a newer map may have moved a road
MARK_EVERY_M = 200
COINCIDING_M = 0.1
ALIGNED = math.cos(math.radians(30))


@dataclass(frozen=True)
class Stretch:
    name: str  # the road's number and name as the map has them; users' text, and often empty
    road_class: str
    lines: tuple[tuple[Point, ...], ...]  # two for a dual carriageway

    def to_geojson(self) -> dict[str, Any]:
        lines = [[[point.lon, point.lat] for point in line] for line in self.lines]
        return {
            "type": "Feature",
            "geometry": {"type": "MultiLineString", "coordinates": lines},
            "properties": {"format": 1, "name": self.name, "road_class": self.road_class},
        }

    @classmethod
    def from_geojson(cls, feature: dict[str, Any]) -> Self:
        lines = tuple(tuple(Point(lat, lon) for lon, lat in line) for line in feature["geometry"]["coordinates"])
        return cls(feature["properties"]["name"], feature["properties"]["road_class"], lines)


def stretch_at(network: Network, point: Point, reach_m: float, both_carriageways: bool) -> Stretch | None:
    edges, reach_m = network.edges, min(reach_m, LONGEST_REACH_M)
    if not (abs(point.lat) < 89 and abs(point.lon) <= 180 and reach_m > 0):
        return None
    near = segments_near(network.grid, network.shapes, point, reach_m)
    if not len(near.edge):
        return None
    # From far out, a click cannot tell a motorway from the service road beside it, and the motorway is meant.
    best = (near.distance_m + edges.road_class[near.edge] / len(ROAD_CLASSES) * reach_m / 2).argmin()
    edge = near.edge[best]
    chosen = [edge]
    if both_carriageways and (flow := _flow(network, edge)):
        beside = segments_near(network.grid, network.shapes, Point(*near.foot[best]), OTHER_CARRIAGEWAY_M)
        oncoming = _flow(network, beside.edge) * (beside.heading @ near.heading[best]) * flow < -ALIGNED
        alike = (edges.road_class[beside.edge] == edges.road_class[edge]) & (beside.edge != edge)
        if (fitting := oncoming & alike & (edges.name[beside.edge] == edges.name[edge])).any():
            chosen.append(beside.edge[fitting][beside.distance_m[fitting].argmin()])

    corners = (np.arange(edges.first_corner[edge], edges.last_corner[edge] + 1) for edge in chosen)
    lines = tuple(tuple(corner_points(network.shapes, line)) for line in corners)
    [name] = network.names_of(np.array([edge]))
    return Stretch(name, ROAD_CLASSES[edges.road_class[edge]].name, lines)


def edges_of(network: Network, stretch: Stretch) -> Ints:
    """The edges of its class that run along it; none, if the map no longer has that road."""
    found: set[int] = set()
    for mark, heading in _marks(stretch):
        near = segments_near(network.grid, network.shapes, mark, REDRAWN_M)
        fitting = abs(near.heading @ heading) > ALIGNED
        fitting &= network.edges.road_class[near.edge] == CLASS_NUMBERS[stretch.road_class]
        nearest_m = near.distance_m[fitting].min(initial=np.inf)
        found.update(near.edge[fitting & (near.distance_m <= nearest_m + COINCIDING_M)].tolist())
    return np.array(sorted(found), np.intp)


def _marks(stretch: Stretch) -> Iterator[tuple[Point, Floats]]:
    """Positions along it, clear of its corners, each with the heading there."""
    segments = ((tail, head) for line in stretch.lines for tail, head in itertools.pairwise(line) if tail != head)
    for tail, head in segments:
        heading = np.subtract(head, tail) * [1, math.cos(math.radians(tail.lat))]
        count = int(metres_between(tail, head) // MARK_EVERY_M) + 1
        for position in np.linspace(tail, head, 2 * count + 1)[1::2]:
            yield Point(*position), heading / np.linalg.norm(heading)


def _flow(network: Network, edges: Any) -> Any:
    """1 for one-way along the edge, -1 for one-way against it, 0 for two-way."""
    return np.isfinite(network.edges.seconds[edges]) @ np.array([1, -1])
