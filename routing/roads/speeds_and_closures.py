"""How the roads differ from the map: measured speeds, speed caps, and closed or slowed stretches."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from routing.errors import InputError, Message, Problem
from routing.roads.classes import CLASS_NUMBERS, ROAD_CLASSES
from routing.roads.graph.arrays import Floats
from routing.roads.network import Network
from routing.roads.stretches import Stretch, edges_of

LOWEST_KMH, HIGHEST_KMH = 1, 200
CAPPED_CLASSES = tuple(road_class.name for road_class in ROAD_CLASSES if road_class.name != "ferry")


class MeasuredSpeed(NamedTuple):
    """Along and against an OpenStreetMap way. None leaves that direction as the map has it."""

    forward_kmh: float | None
    backward_kmh: float | None


@dataclass(frozen=True)
class Hindrance:
    stretch: Stretch
    kmh: float | None = None  # the most that is driven there; None closes it
    period: tuple[dt.datetime, dt.datetime] | None = None  # None for always

    def __post_init__(self) -> None:
        if self.kmh is not None:
            check_kmh(self.kmh, "kmh")


@dataclass(frozen=True)
class RoadChanges:
    """Measured speeds replace the map's. Caps and hindrances then only ever slow a road."""

    hindrances: Sequence[Hindrance] = ()
    speed_caps_kmh: Mapping[str, float] = field(default_factory=dict)  # a speed limit, by road class
    measured_speeds: Mapping[int, MeasuredSpeed] = field(default_factory=dict)  # by way id

    def __post_init__(self) -> None:
        for name, kmh in self.speed_caps_kmh.items():
            if name not in CAPPED_CLASSES:
                cause = Message("is not a road class; the classes are {known}", known=", ".join(CAPPED_CLASSES))
                raise InputError(Problem(cause, column=name))
            check_kmh(kmh, name)


def check_kmh(kmh: float, key: str) -> None:
    if not LOWEST_KMH <= kmh <= HIGHEST_KMH:
        cause = Message("a speed must be from {lowest} to {highest} km/h", lowest=LOWEST_KMH, highest=HIGHEST_KMH)
        raise InputError(Problem(cause, column=key))


def changed_seconds(network: Network, changes: RoadChanges) -> Floats:
    """Per edge and direction. No change opens a direction. A map has no clock, so those with a period are left out."""
    edges = network.edges
    seconds, seconds_at_1_kmh = edges.seconds.copy(), edges.metres(network.shapes)[:, None] * 3.6

    if changes.measured_speeds:
        way_ids = np.array(sorted(changes.measured_speeds))
        kmh = np.array([changes.measured_speeds[way_id] for way_id in way_ids.tolist()], np.float64)  # None is NaN
        measured = np.flatnonzero(np.isin(edges.way_id, way_ids))
        taken = seconds_at_1_kmh[measured] / kmh[way_ids.searchsorted(edges.way_id[measured])]
        seconds[measured] = np.where(np.isnan(taken) | np.isinf(seconds[measured]), seconds[measured], taken)

    for name, limit_kmh in changes.speed_caps_kmh.items():
        capped = edges.road_class == CLASS_NUMBERS[name]
        at_least = seconds_at_1_kmh[capped] / ROAD_CLASSES[CLASS_NUMBERS[name]].kmh_under(limit_kmh)
        seconds[capped] = np.maximum(seconds[capped], at_least)

    for hindrance in (hindrance for hindrance in changes.hindrances if hindrance.period is None):
        hindered = edges_of(network, hindrance.stretch)
        at_least = seconds_at_1_kmh[hindered] / hindrance.kmh if hindrance.kmh else np.full(1, np.inf)
        seconds[hindered] = np.maximum(seconds[hindered], at_least)
    return seconds
