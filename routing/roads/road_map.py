import datetime as dt
import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from routing.errors import InputError
from routing.model.bounds import Bounds
from routing.model.place import Point
from routing.model.plan import MapStamp
from routing.roads import background
from routing.roads.drawing import Drawing
from routing.roads.graph.weights import reweigh
from routing.roads.hours import Hours
from routing.roads.landmarks import Landmark
from routing.roads.legs import shape_of, trace
from routing.roads.naming import FoundRoad, RoadNames
from routing.roads.network import Network, drive_costs
from routing.roads.sections import NOT_ONE_ROAD, section_between
from routing.roads.snapping import snap
from routing.roads.speeds_and_closures import RoadChanges, changed_seconds
from routing.roads.stretches import Stretch, edges_along, edges_at, stretches_of
from routing.roads.travel import RoadTravel


@dataclass(frozen=True, eq=False)
class RoadMap:
    """A prepared map. It never changes, so threads can share it."""

    stamp: MapStamp
    bounds: Bounds
    network: Network = field(repr=False)
    changes: RoadChanges = field(default_factory=RoadChanges, repr=False)
    shut: frozenset[int] = field(default=frozenset(), repr=False)  # edges, as `shut_during` gives them

    @property
    def credit(self) -> str:
        """To be shown wherever its roads are drawn."""
        return background.CREDIT if self.stamp.approximate else "© OpenStreetMap contributors, ODbL"

    def travel(self, points: Sequence[Point], threads: int | None = None) -> RoadTravel:
        return RoadTravel(self.network, points, threads)

    def shapes(self, stops: Sequence[Point]) -> list[list[Point]]:
        """The road shape of each leg between consecutive stops. A leg with no road to drive is just its two stops."""
        spots = snap(self.network, stops)
        legs = (trace(self.network, spots, origin, origin + 1) for origin in range(len(stops) - 1))
        return [
            shape_of(self.network, leg) if leg and len(leg.drives) else list(stops[origin : origin + 2])
            for origin, leg in enumerate(legs)
        ]

    def street_km(self) -> tuple[float, float]:
        """Of the roads where a car may stop: those in the connected part of the map, and those outside it."""
        km = self.network.edges.metres(self.network.shapes) / 1000
        return km[self.network.servable].sum(), km[self.network.cut_off].sum()

    def landmarks(self) -> list[Landmark]:
        return [Landmark(*fields) for fields in json.loads(self.network.landmarks.tobytes())]

    def shut_during(self, start: dt.datetime, end: dt.datetime) -> frozenset[int]:
        """The edges of the ferries and roads that the map says are shut for all of this time, by the local clock."""
        timed = json.loads(self.network.hours.tobytes())
        shut = (edges for *hours, edges in timed if Hours(*hours).shut_throughout(start, end))
        return frozenset().union(*shut)

    def with_changes(self, changes: RoadChanges, shut: frozenset[int] = frozenset()) -> "RoadMap":
        """This map under `changes`, in place of any that it has. Shortest distances, and so paid km, stay."""
        if (changes, shut) == (self.changes, self.shut):
            return self
        network = self.network
        seconds = changed_seconds(network, changes)
        seconds[list(shut)] = np.inf
        costs = drive_costs(seconds, network.edges.metres(network.shapes))
        fastest = reweigh(network.hierarchy, network.links, network.fastest, costs)
        return replace(self, network=network._replace(fastest=fastest), changes=changes, shut=shut)

    def legs_changed_from(self, before: "RoadMap", legs: Sequence[tuple[Point, Point]]) -> list[bool]:
        """Per leg, whether it uses a road that differs between two states of one map, and has no way round as good."""
        points, origins = [point for leg in legs for point in leg], np.arange(len(legs)) * 2
        now, then = (roads.travel(points).leg_costs(origins, origins + 1) for roads in (self, before))
        return (now != then).tolist()

    @cached_property
    def names(self) -> RoadNames:
        return RoadNames(self.network)

    @cached_property
    def drawing(self) -> Drawing:
        return Drawing(self.network, self.names)

    def stretch_at(
        self,
        point: Point,
        reach_m: float = 50,
        *,
        both_carriageways: bool = True,
        zoom: int | None = None,
        road: str = "",
    ) -> Stretch | None:
        """The road under a click, from junction to junction. `reach_m` is what a dozen pixels measure on the screen.

        Only roads count that are drawn at `zoom`, or else that have the number or name `road`.
        """
        if not (edges := self._edges_at(point, reach_m, zoom, road)):
            return None
        [name] = self.network.names_of(np.array(edges[:1]))
        return stretches_of(self.network, np.array(edges if both_carriageways else edges[:1]), name)[0]

    def stretches_between(
        self, first: Point, last: Point, reach_m: float = 50, *, zoom: int | None = None, road: str = ""
    ) -> list[Stretch]:
        """All of a road between two clicks, up to the junctions beyond them."""
        if not road and (clicked := self._edges_at(first, reach_m, zoom, "")):
            road = self.names.label_of(clicked[0])
        here, there = (self._edges_at(point, reach_m, zoom, road) for point in (first, last))
        if not (here and there):
            raise InputError(NOT_ONE_ROAD)
        road_class = self.network.edges.road_class
        on_road = self.names.called(road) if road else road_class == road_class[here[0]]
        return stretches_of(self.network, section_between(self.network, (here, there), on_road), road)

    def stretches_of(self, road: FoundRoad) -> list[Stretch]:
        return stretches_of(self.network, road.edges, road.label)

    def _edges_at(self, point: Point, reach_m: float, zoom: int | None, road: str) -> list[int]:
        if road:
            return edges_at(self.network, point, reach_m, among=self.names.called(road))
        return edges_at(self.network, point, reach_m, zoom=zoom)

    def has_stretch(self, stretch: Stretch) -> bool:
        """False for one that was picked on another map and is not on this one. Closing it here changes nothing."""
        return next(edges_along(self.network, stretch), None) is not None

    def count_ways(self, way_ids: Collection[int]) -> int:
        """How many of these OpenStreetMap ways the map has."""
        return int(np.isin(np.fromiter(way_ids, np.int64), self.network.edges.way_id).sum())
