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
    return _collection(
        (
            {"type": "LineString", "coordinates": [[point.lon, point.lat] for point in corridor.points]},
            {"name": corridor.name, "kind": corridor.kind},
        )
        for corridor in facts.corridors()
    )


def towns(min_population: int = 10_000) -> GeoJson:
    """Points with a `name` and a `population`, largest first."""
    return _collection(
        (
            {"type": "Point", "coordinates": [place.point.lon, place.point.lat]},
            {"name": place.name, "population": place.population},
        )
        for place in facts.places()
        if place.population >= min_population
    )


def _collection(features: Iterable[tuple[GeoJson, dict[str, Any]]]) -> GeoJson:
    return {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "geometry": shape, "properties": values} for shape, values in features],
    }
