"""GeoJSON for static/js/map.js, which says what each `kind` looks like."""

from collections.abc import Iterable
from typing import Any

from routing.model.place import Point

Feature = dict[str, Any]


def marker(point: Point, kind: str, **properties: Any) -> Feature:
    return _feature("Point", _position(point), kind, properties)


def line(points: Iterable[Point], kind: str, **properties: Any) -> Feature:
    return _feature("LineString", [_position(point) for point in points], kind, properties)


def collection(features: Iterable[Feature]) -> Feature:
    return {"type": "FeatureCollection", "features": list(features)}


def _position(point: Point) -> tuple[float, float]:
    return round(point[1], 5), round(point[0], 5)


def _feature(shape: str, coordinates: Any, kind: str, properties: dict[str, Any]) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}}
