"""Generates the built-in map's roads from the tables. Only the corridors are real roads.

The rest stands in for what lies between: regional roads from town to town, and a mesh of local roads over all the
land. A generated road that would leave the land is dropped, so only the listed crossings and ferries span water.
"""

import itertools
from typing import NamedTuple

import numpy as np
import scipy

from routing.model.bounds import METRES_A_DEGREE, NETHERLANDS, metres_between
from routing.model.place import Point
from routing.roads.built_in.facts import Corridor, corridors, land, on_land, places
from routing.roads.classes import CLASS_NUMBERS, ROAD_CLASSES
from routing.roads.extract import Driving, Extract
from routing.roads.graph.arrays import Floats, Ints, distinct_pairs, spread
from routing.roads.graph.grid import UNITS_A_DEGREE

MESH_M = 2_200
SHORE_INSET_M = 150
EXIT_EVERY_M = 6_000
LONGEST_LOCAL_M, LONGEST_REGIONAL_M = 5_000, 20_000
REGIONAL_POPULATION = 4_000
DRY_EVERY_M = 100  # how closely a road is checked against the outline
METRES_BY_AXIS = METRES_A_DEGREE * np.array([1, np.cos(np.radians(52.2))])


class RoadKind(NamedTuple):
    road_class: str
    kmh: float
    winding: float  # real roads are longer than these straight lines


KINDS = {
    "motorway": RoadKind("motorway", 98, 1.04),
    "trunk": RoadKind("trunk", 76, 1.08),
    "crossing": RoadKind("trunk", 85, 1),
    "ferry": RoadKind("ferry", 10, 1),
    "regional": RoadKind("secondary", 50, 1.22),
    "local": RoadKind("unclassified", 36, 1.22),
}


def generate() -> Extract:
    extract, node_ids = Extract(), dict[Point, int]()

    def add_road(kind: str, name: str, points: list[Point], crossing_s: int = 0) -> None:
        class_name, kmh, winding = KINDS[kind]
        number = CLASS_NUMBERS[class_name]
        nodes = [(node_ids.setdefault(point, len(node_ids)), *_in_units(point)) for point in points]
        driving = Driving(number, kmh, kmh, ROAD_CLASSES[number].may_stop, crossing_s, winding=winding)
        extract.add_way(-1 - len(extract.way_ids), driving, name, nodes)  # negative: no OpenStreetMap way has this id

    for corridor in corridors():
        add_road(corridor.kind, corridor.name, _with_exits(corridor), 60 * (corridor.minutes or 0))
    exits = np.array(list(node_ids))
    exits = exits[on_land(*exits.T)]
    towns = _add_apart(exits, np.array([place.point for place in places() if place.population >= REGIONAL_POPULATION]))
    everywhere = _add_apart(_add_apart(towns, np.array([place.point for place in places()])), _shore())
    everywhere = _add_apart(everywhere, _mesh())
    for kind, junctions, longest_m in (("regional", towns, LONGEST_REGIONAL_M), ("local", everywhere, LONGEST_LOCAL_M)):
        for ends in junctions[_dry_neighbours(junctions, longest_m)].tolist():
            add_road(kind, "", [Point(*end) for end in ends])
    return extract


def _in_units(point: Point) -> tuple[int, int]:
    return round(point.lat * UNITS_A_DEGREE), round(point.lon * UNITS_A_DEGREE)


def _with_exits(corridor: Corridor) -> list[Point]:
    if corridor.kind in ("crossing", "ferry"):
        return list(corridor.points)
    points = [corridor.points[0]]
    for before, after in itertools.pairwise(corridor.points):
        between = np.linspace(before, after, int(metres_between(before, after) // EXIT_EVERY_M) + 2)[1:-1]
        points += [*(Point(*position) for position in between.tolist()), after]
    return points


def _add_apart(junctions: Floats, candidates: Floats) -> Floats:
    """The junctions, and those candidates on land that do not crowd them."""
    distance_m, _ = scipy.spatial.KDTree(junctions * METRES_BY_AXIS).query(candidates * METRES_BY_AXIS)
    return np.concatenate([junctions, candidates[(distance_m > MESH_M / 3) & on_land(*candidates.T)]])


def _mesh() -> Floats:
    """Equilateral triangles over the whole country."""
    lat_step, lon_step = np.array([np.sqrt(3) / 2, 1]) * MESH_M / METRES_BY_AXIS
    south, west, north, east = NETHERLANDS
    lat, lon = np.mgrid[south:north:lat_step, west:east:lon_step]
    lon[::2] += lon_step / 2
    return np.column_stack([lat.ravel(), lon.ravel()])


def _shore() -> Floats:
    """Positions just either side of the outline; those on land bring the roads up to the coast and the border."""
    rings = [np.array(ring)[:, ::-1] * METRES_BY_AXIS for polygon in land()["coordinates"] for ring in polygon]
    begins, steps = np.concatenate([ring[:-1] for ring in rings]), np.concatenate([np.diff(r, axis=0) for r in rings])
    lengths = np.linalg.norm(steps, axis=1)
    side, positions = _along(begins, steps, MESH_M / 2)
    aside = (steps[:, ::-1] * [1, -1] / lengths[:, None])[side] * SHORE_INSET_M
    return np.concatenate([positions + aside, positions - aside]) / METRES_BY_AXIS


def _dry_neighbours(junctions: Floats, longest_m: float) -> Ints:
    """Pairs of junctions that are neighbours in their triangulation, with only land between them."""
    metres = junctions * METRES_BY_AXIS
    triangles = np.sort(scipy.spatial.Delaunay(metres).simplices, axis=1)
    pairs = np.column_stack(distinct_pairs(triangles[:, [0, 0, 1]].ravel(), triangles[:, [1, 2, 2]].ravel()))
    begins, ends = metres[pairs.T]
    steps = ends - begins
    short = np.linalg.norm(steps, axis=1) <= longest_m
    road, positions = _along(begins[short], steps[short], DRY_EVERY_M)
    return pairs[short][np.bincount(road, ~on_land(*(positions / METRES_BY_AXIS).T)) == 0]


def _along(begins: Floats, steps: Floats, every_m: float) -> tuple[Ints, Floats]:
    """Evenly spaced positions on straight lines, each with the number of its line."""
    counts = (np.linalg.norm(steps, axis=1) // every_m).astype(int) + 1
    line, place = spread(counts)
    return line, begins[line] + steps[line] * ((place + 0.5) / counts[line])[:, None]
