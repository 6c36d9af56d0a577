"""What a map is prepared from: the ways that a car may use, read from OpenStreetMap or generated."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from routing.roads.hours import Hours
from routing.roads.landmarks import Landmark


class Access(IntEnum):
    """Who may drive there, from the widest to the narrowest."""

    PUBLIC = 0
    DESTINATION = 1
    PRIVATE = 2
    CLOSED = 3


class Driving(NamedTuple):
    """How a way is driven."""

    road_class: int
    forward_kmh: float  # 0 where that direction is not allowed
    backward_kmh: float
    may_stop: bool
    crossing_s: float = 0  # a ferry's time from end to end, if known
    last_resort: bool = False  # a ferry that may not take cars
    winding: float = 1  # the real length over that of the drawn line
    forward_access: int = Access.PUBLIC
    backward_access: int = Access.PUBLIC
    reversible: bool = False  # its direction changes by the hour


class Restriction(NamedTuple):
    """A turn that is banned, or the only one allowed. It goes by a node or by ways."""

    only: bool
    from_way: int
    to_way: int
    via_node: int | None = None
    via_ways: tuple[int, ...] = ()


@dataclass
class Extract:
    way_ids: list[int] = field(default_factory=list)
    driving: list[Driving] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    way_ends: list[int] = field(default_factory=list)  # into `nodes`, counted in nodes
    nodes: array = field(default_factory=lambda: array("q"))  # id, latitude, longitude; the last two in 1e-7 degrees
    barriers: dict[int, Access] = field(default_factory=dict)  # by node id; only those that not everybody may pass
    hours: dict[int, Hours] = field(default_factory=dict)  # by way id
    landmarks: list[Landmark] = field(default_factory=list)
    landings: list[tuple[int, int]] = field(default_factory=list)  # latitude and longitude; of foot ferries too
    restrictions: list[Restriction] = field(default_factory=list)

    def add_way(self, way_id: int, driving: Driving, name: str, nodes: Iterable[tuple[int, int, int]]) -> None:
        for node in nodes:
            self.nodes.extend(node)
        self.way_ids.append(way_id)
        self.driving.append(driving)
        self.names.append(name)
        self.way_ends.append(len(self.nodes) // 3)
