"""Bases and their operating areas on the map."""

from collections.abc import Iterable, Iterator

from planning.models import Base
from planning.services.maps.features import Feature, marker
from routing.addresses.builtin import built_in_areas
from routing.model.place import Point


def base_markers(bases: Iterable[Base], kind: str = "base") -> Iterator[Feature]:
    for base in bases:
        yield marker(Point(base.lat, base.lon), kind, title=f"{base.code}\n{base.subcontractor.name}")


def area_markers(bases: Iterable[Base]) -> Iterator[Feature]:
    """A dot in the middle of each postcode."""
    base_of = {postcode: base.code for base in bases for postcode in base.postcodes}
    for area in built_in_areas():
        if area.postcode in base_of:
            yield marker(area.point, "site", title=f"{area.postcode} {area.town}\n{base_of[area.postcode]}")
