"""What the pages' maps draw when they have no tiles, as GeoJSON feature collections."""

from collections.abc import Iterable
from typing import Any

from routing.roads.built_in import facts

CREDIT = "Natural Earth, GeoNames (CC BY 4.0)"
GeoJson = dict[str, Any]


def land() -> GeoJson:
    return _collection([(facts.land(), {})])


def main_roads() -> GeoJson:
    """Lines with a `name` and a `kind`: motorway, trunk, crossing or ferry. They are true to a few km."""
    features = []
    for corridor in facts.corridors():
        line = {"type": "LineString", "coordinates": [[point.lon, point.lat] for point in corridor.points]}
        features.append((line, {"name": corridor.name, "kind": corridor.kind}))
    return _collection(features)


def towns(min_population: int = 10_000) -> GeoJson:
    """Points with a `name` and a `population`, largest first."""
    return _collection(
        ({"type": "Point", "coordinates": [point.lon, point.lat]}, {"name": name, "population": population})
        for name, point, population in facts.places()
        if population >= min_population
    )


def _collection(features: Iterable[tuple[GeoJson, dict[str, Any]]]) -> GeoJson:
    listed = [{"type": "Feature", "geometry": shape, "properties": values} for shape, values in features]
    return {"type": "FeatureCollection", "features": listed}
