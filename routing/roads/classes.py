"""The kinds of road, and how fast a taxi drives on each."""

from typing import NamedTuple


class RoadClass(NamedTuple):
    name: str  # OpenStreetMap's `highway` value, or "ferry"
    usual_kmh: float  # where the map gives no limit
    share_of_limit: float  # junctions, bends and traffic keep the mean speed below the limit
    may_stop: bool = True

    def kmh_under(self, limit_kmh: float) -> float:
        return limit_kmh * self.share_of_limit


# Stored maps hold positions in this list: add at the end.
ROAD_CLASSES = (
    RoadClass("motorway", 90, 0.9, may_stop=False),  # the Dutch daytime limit is 100
    RoadClass("motorway_link", 50, 0.6, may_stop=False),
    RoadClass("trunk", 80, 0.85, may_stop=False),
    RoadClass("trunk_link", 42, 0.55, may_stop=False),
    RoadClass("primary", 58, 0.8),
    RoadClass("primary_link", 32, 0.55),
    RoadClass("secondary", 48, 0.75),
    RoadClass("secondary_link", 28, 0.55),
    RoadClass("tertiary", 38, 0.7),
    RoadClass("tertiary_link", 22, 0.55),
    RoadClass("unclassified", 30, 0.65),
    RoadClass("residential", 20, 0.65),
    RoadClass("living_street", 10, 0.65),
    RoadClass("service", 12, 0.5),
    RoadClass("road", 20, 0.6),
    RoadClass("ferry", 10, 1.0, may_stop=False),
)
CLASS_NUMBERS = {road_class.name: number for number, road_class in enumerate(ROAD_CLASSES)}
FERRY = CLASS_NUMBERS["ferry"]
