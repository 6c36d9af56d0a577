"""A map's own roads as square tiles of lines and labels, with more of them the further one zooms in."""

import math
from functools import cache
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from routing.roads.classes import ROAD_CLASSES
from routing.roads.graph.arrays import Floats, Ints, spread
from routing.roads.graph.grid import UNITS_A_DEGREE
from routing.roads.naming import RoadNames, numbers_and_street
from routing.roads.network import Network

TILE_PX = 512  # at zoom z the world is 256 x 2^z pixels wide, as in Leaflet
STEPS_A_PIXEL = 2
MARGIN_PX = 8  # so that a wide line just outside a tile still shows in it
FIRST_ZOOMS = {"motorway": 0, "trunk": 8, "ferry": 8, "primary": 9, "secondary": 11, "tertiary": 12, "service": 15}
FIRST_ZOOMS |= {"motorway_link": 12, "trunk_link": 12, "unclassified": 13}
FIRST_ZOOM = np.array([FIRST_ZOOMS.get(road_class.name, 14) for road_class in ROAD_CLASSES])  # by class number
NUMBERS_FROM_ZOOM, STREETS_FROM_ZOOM = 9, 14
LABELS_LATER = 1  # zoom levels after the road itself
SHORTEST_LABELLED_PX, MOST_LABELS = 40, 150

Box = tuple[float, float, float, float]  # south, west, north and east, in the map's units


class _Boxes(NamedTuple):
    edge: Ints
    south: Ints
    west: Ints
    north: Ints
    east: Ints


class Drawing:
    def __init__(self, network: Network, names: RoadNames) -> None:
        self._network, self._names = network, names
        self._boxes_from = cache(self._measure)
        self._measuring = Lock()  # a view's tiles are asked for at once, and each would measure the same roads

    def _edges_within(self, box: Box, zoom: int) -> Ints:
        """Of those that are drawn at this zoom."""
        south, west, north, east = map(round, box)
        near = []
        for first_zoom in np.unique(FIRST_ZOOM[zoom >= FIRST_ZOOM]).tolist():
            with self._measuring:
                boxes = self._boxes_from(first_zoom)
            inside = (boxes.north >= south) & (boxes.south <= north) & (boxes.east >= west) & (boxes.west <= east)
            near.append(boxes.edge[inside])
        return np.concatenate(near)

    def tile(self, zoom: int, column: int, row: int) -> dict[str, Any]:
        """`lines` has, by class and least important first, lists of x, y, x, y in steps from the top left corner."""
        world_px, left, top = 256 * 2**zoom, column * TILE_PX, row * TILE_PX
        north, west = _position(left - MARGIN_PX, top - MARGIN_PX, world_px)
        south, east = _position(left + TILE_PX + MARGIN_PX, top + TILE_PX + MARGIN_PX, world_px)
        edges, shapes = self._network.edges, self._network.shapes
        drawn = self._edges_within((south, west, north, east), zoom)
        line, place = spread(edges.last_corner[drawn] - edges.first_corner[drawn] + 1)
        corners = edges.first_corner[drawn][line] + place
        x, y = _pixels(shapes.lat[corners], shapes.lon[corners], world_px)
        xy = np.column_stack([x - left, y - top])
        return {
            "steps": TILE_PX * STEPS_A_PIXEL,
            "lines": _lines(np.rint(xy * STEPS_A_PIXEL).astype(np.int64), line, edges.road_class[drawn]),
            "labels": self._labels(xy, line, drawn, zoom) if zoom >= NUMBERS_FROM_ZOOM else [],
        }

    def _labels(self, xy: Floats, line: Ints, drawn: Ints, zoom: int) -> list[dict[str, Any]]:
        """One for each number and each street, on the segment nearest its middle. The most important come first."""
        edges = self._network.edges
        edge, middle, step = drawn[line[1:]], (xy[1:] + xy[:-1]) / 2, np.diff(xy, axis=0)
        wanted = (line[1:] == line[:-1]) & ((middle > 0) & (middle < TILE_PX)).all(axis=1)
        wanted &= FIRST_ZOOM[edges.road_class[edge]] + LABELS_LATER <= zoom
        by_name = np.flatnonzero(wanted)[edges.name[edge[wanted]].argsort(kind="stable")]
        names, starts = np.unique(edges.name[edge[by_name]], return_index=True)
        segments_of: dict[tuple[str, bool], list[Ints]] = {}
        for name, own in zip(names.tolist(), np.split(by_name, starts)[1:], strict=True):
            numbers, street = numbers_and_street(self._names.texts[name])
            for number in numbers[:1]:
                segments_of.setdefault((number, True), []).append(own)
            if street and zoom >= STREETS_FROM_ZOOM:
                segments_of.setdefault((street, False), []).append(own)

        ranked = []
        for (text, is_number), parts in segments_of.items():
            segments = np.concatenate(parts)
            lengths = np.linalg.norm(step[segments], axis=1)
            if (length_px := lengths.sum()) < SHORTEST_LABELLED_PX:
                continue
            off_centre = np.linalg.norm(middle[segments] - lengths @ middle[segments] / length_px, axis=1)
            best = segments[(off_centre - lengths).argmin()]  # a long segment shows the road's direction best
            (x, y), (run, rise), road_class = middle[best], step[best], edges.road_class[edge[best]]
            label = {"text": text, "x": round(x), "y": round(y), "room": round(length_px)}
            label |= {"number_of": ROAD_CLASSES[road_class].name} if is_number else {"angle": _upright(run, rise)}
            ranked.append(((not is_number, road_class, -length_px), label))
        return [label for _, label in sorted(ranked, key=lambda pair: pair[0])[:MOST_LABELS]]

    def _measure(self, first_zoom: int) -> _Boxes:
        edges, shapes = self._network.edges, self._network.shapes
        edge = np.flatnonzero(
            np.equal(FIRST_ZOOM, first_zoom)[edges.road_class] & (edges.last_corner > edges.first_corner)
        )
        counts = edges.last_corner[edge] - edges.first_corner[edge] + 1
        line, place = spread(counts)
        corners, starts = edges.first_corner[edge][line] + place, np.cumsum(counts) - counts
        lat, lon = shapes.lat[corners], shapes.lon[corners]
        south, west = np.minimum.reduceat(lat, starts), np.minimum.reduceat(lon, starts)
        return _Boxes(edge, south, west, np.maximum.reduceat(lat, starts), np.maximum.reduceat(lon, starts))


def _lines(xy: Ints, line: Ints, road_classes: Ints) -> list[tuple[str, list[list[int]]]]:
    """A corner that falls on the one before is dropped, and so is a line that shrinks to a dot."""
    moves_on = np.ones(len(line), np.bool_)
    moves_on[1:] = (line[1:] != line[:-1]) | (xy[1:] != xy[:-1]).any(axis=1)
    counts, flat = np.bincount(line[moves_on], minlength=len(road_classes)), xy[moves_on].ravel().tolist()
    ends = 2 * np.cumsum(counts)
    lines = []
    for number in np.unique(road_classes)[::-1].tolist():
        own = (road_classes == number) & (counts > 1)
        spans = zip((ends - 2 * counts)[own].tolist(), ends[own].tolist(), strict=True)
        lines.append((ROAD_CLASSES[number].name, [flat[begin:end] for begin, end in spans]))
    return lines


def _upright(run: float, rise: float) -> float:
    return round(math.atan(rise / run) if run else -math.pi / 2, 2)


def _pixels(lat: Ints, lon: Ints, world_px: int) -> tuple[Floats, Floats]:
    """By the web's Mercator projection."""
    north = np.arcsinh(np.tan(np.radians(lat / UNITS_A_DEGREE)))
    return (lon / UNITS_A_DEGREE / 360 + 0.5) * world_px, (0.5 - north / math.tau) * world_px


def _position(x: float, y: float, world_px: int) -> tuple[float, float]:
    """Latitude and longitude. A pixel beyond the world counts as on its edge."""
    east, north = np.clip([x / world_px - 0.5, 0.5 - y / world_px], -0.5, 0.5)
    return math.degrees(math.atan(math.sinh(north * math.tau))) * UNITS_A_DEGREE, east * 360 * UNITS_A_DEGREE
