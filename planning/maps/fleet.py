"""Bases on the map."""

from collections.abc import Iterable

from planning.maps.features import Feature, collection, marker
from planning.models import Base
from routing.model.place import Point


def base_features(bases: Iterable[Base], kind: str = "base") -> Feature:
    return collection(
        marker(Point(base.lat, base.lon), kind, title=f"{base.code}\n{base.subcontractor.name}") for base in bases
    )
