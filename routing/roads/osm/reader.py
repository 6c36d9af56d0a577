"""Reads the ways, barriers and turn restrictions of an OpenStreetMap file."""

import itertools
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import osmium
from osmium.filter import KeyFilter, TagFilter

from routing.errors import InputError, Message, Problem
from routing.progress import Progress, Report
from routing.roads.classes import CLASS_NUMBERS
from routing.roads.extract import Driving, Extract, Restriction
from routing.roads.osm.tags import blocks_cars, driving_on, restriction_kind

FORMATS_BY_FIRST_BYTES = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2", b"\x00\x00": "pbf"}
NOWHERE = osmium.osm.Location().y
WAYS_A_REPORT = 10_000
WAYS_AT_HALFWAY = 400_000  # a file does not say how many it has, so progress is a guess that suits a country

Node = tuple[int, int, int]  # a plain tuple, since a country has millions
ID, LAT, LON = range(3)


def read_extract(path: Path, scratch: Path, shown_as: str, report: Report) -> Extract:
    """Node positions are kept in `scratch`: a country with its buildings has too many for the memory."""
    with path.open("rb") as file:
        source = osmium.io.File(str(path.absolute()), FORMATS_BY_FIRST_BYTES.get(file.read(2), "osm"))
    extract = Extract()
    try:
        positions = osmium.NodeLocationsForWays(osmium.index.create_map(f"sparse_file_array,{scratch / 'nodes'}"))
        positions.ignore_errors()
        # Nodes get a pass of their own, because some servers write the ways first.
        nodes = osmium.FileProcessor(source, osmium.osm.NODE).with_filter(positions).with_filter(KeyFilter("barrier"))
        extract.barriers = [node.id for node in nodes if blocks_cars(dict(node.tags))]
        _read_ways(source, positions, extract, report)
        for relation in osmium.FileProcessor(source, osmium.osm.RELATION).with_filter(KeyFilter("type")):
            if relation.tags["type"].startswith("restriction"):
                extract.restrictions.extend(_restrictions(relation))
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        cause = Message("This is not a whole OpenStreetMap file; it may be cut off ({detail}).", detail=str(error))
        raise InputError(Problem(cause, shown_as)) from error
    if not extract.way_ids:
        raise InputError(Problem(Message("The file has no roads that a car can use; it may be cut off."), shown_as))
    return extract


def _read_ways(source: osmium.io.File, positions: Any, extract: Extract, report: Report) -> None:
    roads = TagFilter(("route", "ferry"), *(("highway", name) for name in CLASS_NUMBERS))
    new_nodes: dict[int, Node] | None = None
    ways: Any = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(roads).with_filter(positions)
    for count, way in enumerate(ways):
        if count % WAYS_A_REPORT == 0:
            report(Progress("read", count / (count + WAYS_AT_HALFWAY)))
        tags = dict(itertools.islice(way.tags, len(way.tags)))  # running off the end costs more than all the tags
        name = " ".join(filter(None, (tags.pop("ref", ""), tags.pop("name", ""))))
        driving, is_ferry = _driving_on(tuple(tags.items())), tags.get("route") == "ferry"
        if not (driving or is_ferry):
            continue
        nodes = [(node.ref, node.y, node.x) for node in way.nodes]
        if nodes and min(nodes)[ID] < 0:
            new_nodes = _new_nodes(source) if new_nodes is None else new_nodes
            nodes = [new_nodes.get(node[ID], node) for node in nodes]
        if is_ferry:
            extract.landings += [(lat, lon) for _, lat, lon in nodes[:1] + nodes[-1:] if lat != NOWHERE]
        # An extract that is clipped at a border lacks some nodes. The way is never joined across such a gap.
        for missing, run in itertools.groupby(nodes, lambda node: node[LAT] == NOWHERE):
            piece = [node for node, _ in itertools.groupby(run)]
            if driving and not missing and len(piece) > 1:
                extract.add_way(way.id, driving, name, piece)


@lru_cache(maxsize=4096)
def _driving_on(tags: tuple[tuple[str, str], ...]) -> Driving | None:
    return driving_on(dict(tags))


def _new_nodes(source: osmium.io.File) -> dict[int, Node]:
    """Editors give negative ids to nodes that are not uploaded yet, and osmium's index leaves those out."""
    nodes: Any = osmium.FileProcessor(source, osmium.osm.NODE)
    return {node.id: (node.id, node.location.y, node.location.x) for node in nodes if node.id < 0}


def _restrictions(relation: Any) -> Iterator[Restriction]:
    kind = restriction_kind(dict(relation.tags))
    members = [(member.role, member.type, member.ref) for member in relation.members]
    from_ways, to_ways, via_ways, via_nodes = (
        [ref for role, sort, ref in members if (role, sort) == wanted]
        for wanted in (("from", "w"), ("to", "w"), ("via", "w"), ("via", "n"))
    )
    if kind and (via_ways or len(via_nodes) == 1):
        for from_way, to_way in itertools.product(from_ways, to_ways):
            yield Restriction(kind == "only", from_way, to_way, None if via_ways else via_nodes[0], tuple(via_ways))
