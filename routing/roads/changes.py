"""Where scripts import the arguments of `RoadMap.with_changes` from."""

from routing.roads.speeds_and_closures import Hindrance, MeasuredSpeed, RoadChanges

__all__ = ["Hindrance", "MeasuredSpeed", "RoadChanges"]
