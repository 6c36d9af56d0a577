"""Finds the roads near a position, through a grid that lists the straight segments in each of its cells."""

from typing import NamedTuple

import numpy as np

from routing.jit import kernel
from routing.model.place import Point
from routing.roads.graph.arrays import Flags, Floats, Ints, distinct_pairs, spread

UNITS_A_DEGREE = 10_000_000  # positions are whole numbers, as in OpenStreetMap
METRES_A_UNIT = 111_195 / UNITS_A_DEGREE  # along a meridian
CELL_HEIGHT, CELL_WIDTH = 20_000, 30_000  # about 200 m by 200 m in the Netherlands
COLUMNS = 360 * UNITS_A_DEGREE // CELL_WIDTH + 1
SAMPLE_M = 100  # a segment is listed in the cells of positions along it that are at most this far apart


class Shapes(NamedTuple):
    """The corners of all roads. Segment i runs from corner i to corner i + 1."""

    lat: Ints
    lon: Ints
    metres: Floats  # counted on from the first corner of all


class Grid(NamedTuple):
    cell: Ints  # sorted; only those with a road
    first_entry: Ints
    segment: Ints  # per entry
    edge: Ints


class Nearest(NamedTuple):
    """Per position. The edge is -1 and the distance infinite where none is in reach."""

    edge: Ints
    metres: Floats  # as Shapes counts them
    distance_m: Floats


def build_grid(shapes: Shapes, first_corner: Ints, last_corner: Ints) -> Grid:
    edges, places = spread(last_corner - first_corner)
    segments = first_corner[edges] + places
    steps = ((shapes.metres[segments + 1] - shapes.metres[segments]) // SAMPLE_M).astype(np.int32) + 1
    sampled, step = spread(steps)
    corner, fraction = segments[sampled], (step + 0.5) / steps[sampled]
    lat, lon = (axis[corner] * (1 - fraction) + axis[corner + 1] * fraction for axis in (shapes.lat, shapes.lon))
    rows, columns = _row_and_column(lat, lon)
    cells, listed = distinct_pairs(rows * COLUMNS + columns, sampled)
    first_entry = np.flatnonzero(np.diff(cells, prepend=-1, append=-1)).astype(np.int32)
    return Grid(cells[first_entry[:-1]], first_entry, segments[listed].astype(np.int32), edges[listed].astype(np.int32))


def nearest(grid: Grid, shapes: Shapes, wanted: Flags, degrees: Floats, reach_m: float) -> Nearest:
    """For each row of latitude and longitude, the nearest position on a wanted edge."""
    found = Nearest(np.full(len(degrees), -1, np.int32), np.zeros(len(degrees)), np.full(len(degrees), np.inf))
    lat, lon = np.ascontiguousarray(degrees.T * UNITS_A_DEGREE)
    for radius_m in (reach_m / 32, reach_m / 6, reach_m):  # nearly every position is settled by the first
        _look_around(grid, shapes, wanted, lat, lon, radius_m, found)
    return found


class NearbySegments(NamedTuple):
    edge: Ints
    distance_m: Floats
    heading: Floats  # a row of unit length: north, east
    foot: Floats  # a row of latitude and longitude: the segment's nearest position


def segments_near(grid: Grid, shapes: Shapes, point: Point, reach_m: float) -> NearbySegments:
    centre = np.array(point) * UNITS_A_DEGREE
    scale = METRES_A_UNIT * np.array([1, np.cos(np.radians(point.lat))])
    reach = np.array([[-1], [1]]) * (reach_m + SAMPLE_M / 2) / scale
    (south, north), (west, east) = _row_and_column(*(centre + reach).T)
    cells = np.arange(south, north + 1) * COLUMNS + np.array([[west], [east + 1]])
    begin, end = grid.first_entry[grid.cell.searchsorted(cells)]
    row, place = spread(end - begin)
    segment, edge = grid.segment[begin[row] + place], grid.edge[begin[row] + place]
    tail, head = ((np.column_stack([shapes.lat[at], shapes.lon[at]]) - centre) * scale for at in (segment, segment + 1))
    length = np.maximum(np.linalg.norm(head - tail, axis=1), 1e-9)
    heading = (head - tail) / length[:, None]
    foot = tail + heading * np.clip(-(tail * heading).sum(axis=1), 0, length)[:, None]
    distance_m = np.linalg.norm(foot, axis=1)
    near = distance_m <= reach_m
    return NearbySegments(edge[near], distance_m[near], heading[near], (centre + foot[near] / scale) / UNITS_A_DEGREE)


def _row_and_column(lat: Floats, lon: Floats) -> tuple[Ints, Ints]:
    rows, columns = (lat + 90 * UNITS_A_DEGREE) // CELL_HEIGHT, (lon + 180 * UNITS_A_DEGREE) // CELL_WIDTH
    return rows.astype(np.int64), columns.astype(np.int64)


@kernel
def _look_around(
    grid: Grid, shapes: Shapes, wanted: Flags, lats: Floats, lons: Floats, radius_m: float, found: Nearest
) -> None:
    """For each position that has no edge yet, the nearest wanted one within the radius."""
    for point in range(len(lats)):
        lat, lon, best = lats[point], lons[point], radius_m / METRES_A_UNIT
        if found.edge[point] >= 0 or not (abs(lat) < 89 * UNITS_A_DEGREE and abs(lon) <= 180 * UNITS_A_DEGREE):
            continue
        lon_scale = np.cos(lat / UNITS_A_DEGREE * np.pi / 180)
        reach = (radius_m + SAMPLE_M / 2) / METRES_A_UNIT
        north, east = lat + 90 * UNITS_A_DEGREE, lon + 180 * UNITS_A_DEGREE
        west_column = int((east - reach / lon_scale) / CELL_WIDTH)
        east_column = int((east + reach / lon_scale) / CELL_WIDTH)
        for row in range(int((north - reach) / CELL_HEIGHT), int((north + reach) / CELL_HEIGHT) + 1):
            begin = _first_entry_from(grid, row * COLUMNS + west_column)
            for entry in range(begin, _first_entry_from(grid, row * COLUMNS + east_column + 1)):
                if not wanted[grid.edge[entry]]:
                    continue
                corner = grid.segment[entry]
                x, y = (shapes.lon[corner] - lon) * lon_scale, shapes.lat[corner] - lat
                run, rise = (shapes.lon[corner + 1] - lon) * lon_scale - x, shapes.lat[corner + 1] - lat - y
                fraction = min(1.0, max(0.0, -(x * run + y * rise) / max(run * run + rise * rise, 1e-9)))
                distance = np.sqrt((x + fraction * run) ** 2 + (y + fraction * rise) ** 2)
                if distance < best:
                    best = distance
                    found.edge[point], found.distance_m[point] = grid.edge[entry], distance * METRES_A_UNIT
                    found.metres[point] = shapes.metres[corner] * (1 - fraction) + shapes.metres[corner + 1] * fraction


@kernel
def _first_entry_from(grid: Grid, cell: int) -> int:
    low, high = 0, len(grid.cell)
    while low < high:
        middle = (low + high) // 2
        if grid.cell[middle] < cell:
            low = middle + 1
        else:
            high = middle
    return grid.first_entry[low]
