"""Reads hospitals, care homes, stations and airports from an OpenStreetMap file."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

import osmium
from osmium.filter import KeyFilter, TagFilter

from routing.roads.landmarks import Landmark, LandmarkKind
from routing.roads.osm.van import Tags

KINDS_BY_TAG = {
    **{("amenity", value): LandmarkKind.HOSPITAL for value in ("hospital", "clinic")},
    **{("healthcare", value): LandmarkKind.HOSPITAL for value in ("hospital", "clinic", "rehabilitation")},
    **{("amenity", value): LandmarkKind.CARE_HOME for value in ("nursing_home", "retirement_home", "social_facility")},
    ("healthcare", "hospice"): LandmarkKind.CARE_HOME,
    **{("railway", value): LandmarkKind.STATION for value in ("station", "halt")},
    ("aeroway", "terminal"): LandmarkKind.AIRPORT,
}
NAME_KEYS = ("name", "name:nl", "short_name", "alt_name", "official_name", "loc_name", "old_name")


def landmark_at(tags: Tags, locations: list[Any]) -> Iterator[Landmark]:
    """Nothing, if the tags are those of no landmark. One that is drawn as an outline is put in its middle."""
    kind = next((kind for (key, value), kind in KINDS_BY_TAG.items() if tags.get(key) == value), None)
    names = [name.strip() for key in NAME_KEYS for name in tags.get(key, "").split(";") if name.strip()]
    corners = {(location.lat, location.lon) for location in locations if location.valid()}
    if kind and names and corners:
        lat, lon = (round(fmean(axis), 6) for axis in zip(*corners, strict=True))
        address = f"{tags['addr:street']} {tags.get('addr:housenumber', '')}".strip() if "addr:street" in tags else ""
        postcode, town = tags.get("addr:postcode", "").replace(" ", ""), tags.get("addr:city", "")
        yield Landmark(kind, list(dict.fromkeys(names)), lat, lon, address, postcode, town)


def outlined_landmarks(source: osmium.io.File, positions: Any) -> Iterator[Landmark]:
    """Those that are drawn as a way, or as a relation of ways."""
    tagged: Any = osmium.FileProcessor(source, osmium.osm.WAY | osmium.osm.RELATION)
    relations = []
    for shape in tagged.with_filter(TagFilter(*KINDS_BY_TAG)).with_filter(KeyFilter("name")).with_filter(positions):
        if shape.is_way():
            yield from landmark_at(dict(shape.tags), [node.location for node in shape.nodes])
        else:
            outer = [member.ref for member in shape.members if member.type == "w" and member.role != "inner"]
            relations.append((dict(shape.tags), outer))
    if way_ids := [way_id for _, outer in relations for way_id in outer if way_id > 0]:
        ways: Any = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(osmium.filter.IdFilter(way_ids))
        outlines = {way.id: [node.location for node in way.nodes] for way in ways.with_filter(positions)}
        for tags, outer in relations:
            yield from landmark_at(tags, [corner for way_id in outer for corner in outlines.get(way_id, ())])
