"""The options that choose the roads, for every command that drives on them."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from routing.errors import InputError, Message, Problem
from routing.roads.measured_speeds import read_measured_speeds
from routing.roads.road_map import RoadMap
from routing.roads.speeds_and_closures import RoadChanges
from routing.roads.store import open_map


def add_road_options(parser: ArgumentParser) -> None:
    parser.add_argument("--map", metavar="NAME", help="an imported map (default: the built-in, approximate one)")
    parser.add_argument(
        "--speed-cap",
        metavar="CLASS=KMH",
        type=_speed_cap,
        action="append",
        default=[],
        help="a speed limit for a class of road, such as motorway=100; may be repeated",
    )
    parser.add_argument("--speeds", metavar="FILE", type=Path, help="measured speeds: a table with way_id and kmh")


def open_roads(options: Mapping[str, Any], note: Callable[[str], None]) -> RoadMap:
    """`note` is told how many of the measured speeds apply."""
    measured = read_measured_speeds(options["speeds"]) if options["speeds"] else {}
    changes = RoadChanges(speed_caps_kmh=dict(options["speed_cap"]), measured_speeds=measured)
    roads = open_map(options["map"])
    if measured:
        if not (found := roads.count_ways(measured)):
            cause = Message("none of these ways is on the map {name}", name=roads.stamp.name)
            raise InputError(Problem(cause, str(options["speeds"])))
        note(f"Measured speeds: {found:,} of {len(measured):,} ways are on the map.")
    return roads.with_changes(changes)


def _speed_cap(text: str) -> tuple[str, float]:
    road_class, _, kmh = text.partition("=")
    try:
        return road_class.strip().lower(), float(kmh)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a road class and a speed, such as motorway=100") from None
