"""Reads the ways, barriers, turn restrictions and landmarks of an OpenStreetMap file."""

import itertools
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import osmium
import psutil
from osmium.filter import KeyFilter, TagFilter

from routing.errors import DISK_FULL, InputError, Message, Problem
from routing.progress import Progress, Report
from routing.roads.extract import Access, Driving, Extract, Restriction
from routing.roads.hours import Hours
from routing.roads.osm.access import access_past, restriction_kind
from routing.roads.osm.landmarks import KINDS_BY_TAG, landmark_at, outlined_landmarks
from routing.roads.osm.tags import DRIVEN_AS, driving_on, hours_of
from routing.roads.osm.van import fits

FORMATS_BY_FIRST_BYTES = {b"\x1f\x8b": "osm.gz", b"BZ": "osm.bz2", b"\x00\x00": "pbf"}
NOWHERE = osmium.osm.Location().y
WAYS_A_REPORT = 10_000
WAYS_AT_HALFWAY = 400_000  # a file does not say how many it has, so progress is a guess that suits a country

Node = tuple[int, int, int]  # a plain tuple, since a country has millions
ID, LAT, LON = range(3)


def read_extract(path: Path, scratch: Path, shown_as: str, report: Report) -> Extract:
    """Node positions are kept in the folder `scratch`: a country with its buildings has too many for the memory."""
    with path.open("rb") as file:
        source = osmium.io.File(str(path.absolute()), FORMATS_BY_FIRST_BYTES.get(file.read(2), "osm"))
    extract = Extract()
    try:
        with _position_index(scratch) as positions:
            _read_nodes(source, positions, extract)
            _read_ways(source, positions, extract, report)
            extract.landmarks += outlined_landmarks(source, positions)
        for relation in osmium.FileProcessor(source, osmium.osm.RELATION).with_filter(KeyFilter("type")):
            if relation.tags["type"].startswith("restriction"):
                extract.restrictions.extend(_restrictions(relation))
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        if number := next((number for number in DISK_FULL if os.strerror(number) in str(error)), None):
            raise OSError(number, os.strerror(number)) from error  # osmium passes on only the text
        cause = Message("This is not a whole OpenStreetMap file; it may be cut off ({detail}).", detail=str(error))
        raise InputError(Problem(cause, shown_as)) from error
    if not extract.way_ids:
        raise InputError(Problem(Message("The file has no roads that a car can use; it may be cut off."), shown_as))
    return extract


@contextmanager
def _position_index(folder: Path) -> Iterator[Any]:
    """osmium never closes the file of its index, which would keep gigabytes in use for as long as the process lives."""
    path = folder.resolve() / f".import-{secrets.token_hex(8)}"
    try:
        index = osmium.index.create_map(f"sparse_file_array,{path}")
        positions = osmium.NodeLocationsForWays(index)
        positions.ignore_errors()
        yield positions
    finally:
        for file in psutil.Process().open_files():
            if file.path == str(path):
                os.close(file.fd)
        path.unlink(missing_ok=True)


def _read_nodes(source: osmium.io.File, positions: Any, extract: Extract) -> None:
    """Nodes get a pass of their own, because some servers write the ways first."""
    wanted = KeyFilter("barrier", "maxheight", "maxwidth", *{key for key, _ in KINDS_BY_TAG})
    nodes: Any = osmium.FileProcessor(source, osmium.osm.NODE).with_filter(positions).with_filter(wanted)
    for node in nodes:
        tags = _tags(node)
        if "name" in tags:
            extract.landmarks += landmark_at(tags, [node.location])
        is_obstacle = "barrier" in tags or not fits(tags)
        if is_obstacle and (access := access_past(tags)) != Access.PUBLIC:
            extract.barriers[node.id] = access


def _read_ways(source: osmium.io.File, positions: Any, extract: Extract, report: Report) -> None:
    roads = TagFilter(("route", "ferry"), *(("highway", name) for name in DRIVEN_AS))
    new_nodes: dict[int, Node] | None = None
    ways: Any = osmium.FileProcessor(source, osmium.osm.WAY).with_filter(roads).with_filter(positions)
    for count, way in enumerate(ways):
        if count % WAYS_A_REPORT == 0:
            report(Progress("read", count / (count + WAYS_AT_HALFWAY)))
        tags = _tags(way)
        name = " ".join(filter(None, (tags.pop("ref", ""), tags.pop("name", ""))))
        driving, hours = _meaning_of(tuple(tags.items()))
        is_ferry = tags.get("route") == "ferry"
        if not (driving or is_ferry):
            continue
        nodes = [(node.ref, node.y, node.x) for node in way.nodes]
        if nodes and min(nodes)[ID] < 0:
            new_nodes = _new_nodes(source) if new_nodes is None else new_nodes
            nodes = [new_nodes.get(node[ID], node) for node in nodes]
        if hours:
            extract.hours[way.id] = hours
        if is_ferry:
            extract.landings += [(lat, lon) for _, lat, lon in nodes[:1] + nodes[-1:] if lat != NOWHERE]
        # An extract that is clipped at a border lacks some nodes. The way is never joined across such a gap.
        for missing, run in itertools.groupby(nodes, lambda node: node[LAT] == NOWHERE):
            piece = [node for node, _ in itertools.groupby(run)]
            if driving and not missing and len(piece) > 1:
                extract.add_way(way.id, driving, name, piece)


def _tags(element: Any) -> dict[str, str]:
    return dict(itertools.islice(element.tags, len(element.tags)))  # running off the end costs more than all the tags


@lru_cache(maxsize=4096)
def _meaning_of(tags: tuple[tuple[str, str], ...]) -> tuple[Driving | None, Hours | None]:
    return driving_on(dict(tags)), hours_of(dict(tags))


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
