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
from routing.roads.drawing import FIRST_ZOOM
from routing.roads.graph.arrays import Flags, Floats, Ints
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
    lines: tuple[tuple[Point, ...], ...]  # one for each edge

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


def edges_at(
    network: Network, point: Point, reach_m: float, *, zoom: int | None = None, among: Flags | None = None
) -> list[int]:
    """The edge under a click and then its other carriageway, if it has them. It must be drawn at `zoom`."""
    edges, reach_m = network.edges, min(reach_m, LONGEST_REACH_M)
    if not (abs(point.lat) < 89 and abs(point.lon) <= 180 and reach_m > 0):
        return []
    near = segments_near(network.grid, network.shapes, point, reach_m)
    first_zoom = FIRST_ZOOM[edges.road_class[near.edge]]
    fitting = np.ones(len(near.edge), np.bool_) if among is None else among[near.edge]
    if zoom is not None:
        fitting &= first_zoom <= zoom
    if not fitting.any():
        return []
    # From far out, a click cannot tell a motorway from the road beside it, and the motorway is meant.
    best = np.where(fitting, near.distance_m + first_zoom / FIRST_ZOOM.max() * reach_m / 2, np.inf).argmin()
    edge = int(near.edge[best])
    if flow := _flow(network, edge):
        beside = segments_near(network.grid, network.shapes, Point(*near.foot[best]), OTHER_CARRIAGEWAY_M)
        oncoming = _flow(network, beside.edge) * (beside.heading @ near.heading[best]) * flow < -ALIGNED
        alike = (edges.road_class[beside.edge] == edges.road_class[edge]) & (beside.edge != edge)
        alike &= edges.name[beside.edge] == edges.name[edge] if among is None else among[beside.edge]
        if (fitting := oncoming & alike).any():
            return [edge, int(beside.edge[fitting][beside.distance_m[fitting].argmin()])]
    return [edge]


def stretches_of(network: Network, some: Ints, name: str) -> list[Stretch]:
    """One for each class of road among the edges."""
    edges, stretches = network.edges.only(some), []
    for number in np.unique(edges.road_class).tolist():
        own = edges.only((edges.road_class == number) & (edges.last_corner > edges.first_corner))
        corners = map(np.arange, own.first_corner, own.last_corner + 1)
        if lines := tuple(tuple(corner_points(network.shapes, line)) for line in corners):
            stretches.append(Stretch(name, ROAD_CLASSES[number].name, lines))
    return stretches


def edges_of(network: Network, stretch: Stretch) -> Ints:
    """The edges of its class that run along it; none, if the map no longer has that road."""
    return np.array(sorted(set(edges_along(network, stretch))), np.intp)


def edges_along(network: Network, stretch: Stretch) -> Iterator[int]:
    for mark, heading in _marks(stretch):
        near = segments_near(network.grid, network.shapes, mark, REDRAWN_M)
        fitting = abs(near.heading @ heading) > ALIGNED
        fitting &= network.edges.road_class[near.edge] == CLASS_NUMBERS[stretch.road_class]
        nearest_m = near.distance_m[fitting].min(initial=np.inf)
        yield from near.edge[fitting & (near.distance_m <= nearest_m + COINCIDING_M)].tolist()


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
