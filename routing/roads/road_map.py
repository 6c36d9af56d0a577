from collections.abc import Sequence
from dataclasses import dataclass, field

from routing.model.bounds import Bounds
from routing.model.place import Point
from routing.model.plan import MapStamp
from routing.roads.legs import Trace, shape_of, trace
from routing.roads.network import Network
from routing.roads.snapping import snap
from routing.roads.travel import RoadTravel


@dataclass(frozen=True, eq=False)
class RoadMap:
    """A prepared map. It never changes, so threads can share it."""

    stamp: MapStamp
    bounds: Bounds
    network: Network = field(repr=False)

    def travel(self, points: Sequence[Point], threads: int | None = None) -> RoadTravel:
        return RoadTravel(self.network, points, threads)

    def shapes(self, stops: Sequence[Point]) -> list[list[Point]]:
        """The road shape of each leg between consecutive stops. A leg with no road to drive is just its two stops."""
        return [
            shape_of(self.network, leg) if leg and len(leg.drives) else list(stops[origin : origin + 2])
            for origin, leg in enumerate(self._traces(stops))
        ]

    def street_km(self) -> tuple[float, float]:
        """Of the roads where a car may stop: those in the connected part of the map, and those outside it."""
        km = self.network.edges.metres(self.network.shapes) / 1000
        return km[self.network.servable].sum(), km[self.network.cut_off].sum()

    def _traces(self, stops: Sequence[Point]) -> list[Trace | None]:
        spots = snap(self.network, stops)
        return [trace(self.network, spots, origin, origin + 1) for origin in range(len(stops) - 1)]
