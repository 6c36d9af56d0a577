"""A prepared map as one file: a line that names the format, a line of JSON, then the arrays as they are in memory."""

import hashlib
import json
import mmap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, get_type_hints

import numpy as np

from routing.errors import InputError, Message, Problem
from routing.files.writing import replacing
from routing.model.bounds import Bounds
from routing.model.plan import MapStamp
from routing.roads.graph.grid import UNITS_A_DEGREE
from routing.roads.network import Network, as_json
from routing.roads.road_map import RoadMap

MAGIC = b"valys map\n"
FORMAT = 2
ALIGNMENT = 64


def write_map(network: Network, path: Path, *, approximate: bool = False) -> None:
    """The file appears whole or not at all, and a program that has the earlier one open keeps that."""
    arrays = {name: np.ascontiguousarray(array) for name, array in _named_arrays(network)}
    layout: dict[str, Any] = {}
    digest, size = hashlib.sha256(), 0
    for name, array in arrays.items():
        layout[name] = {"type": array.dtype.str, "shape": array.shape, "offset": size}
        size += _padded(array.nbytes)
        digest.update(array.data)
    corners = network.grid.segment[:, None] + np.arange(2)  # not those of ferries that were left out
    lat, lon = (axis[corners] / UNITS_A_DEGREE for axis in (network.shapes.lat, network.shapes.lon))
    header = {
        "format": FORMAT,
        "version": digest.hexdigest()[:12],
        "approximate": approximate,
        "bounds": Bounds(lat.min(), lon.min(), lat.max(), lon.max()),
        "bytes": size,
        "arrays": layout,
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(MAGIC + json.dumps(header).encode() + b"\n")
        start = _padded(file.tell())
        for name, array in arrays.items():
            file.seek(start + layout[name]["offset"])
            file.write(array.data)
        file.truncate(start + size)


def read_stamp(path: Path, name: str) -> MapStamp:
    with path.open("rb") as file:
        return _stamp(_read_header(file, path), name)


def read_map(path: Path, name: str) -> RoadMap:
    with path.open("rb") as file:
        header = _read_header(file, path)
        start = _padded(file.tell())
        # Nothing writes to it, but read-only arrays would make numba compile every kernel a second time.
        memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    try:
        if len(memory) != start + header["bytes"]:
            raise _damaged(path)
        arrays = {
            key: np.ndarray(place["shape"], place["type"], memory, start + place["offset"])
            for key, place in header["arrays"].items()
        }
        if header["format"] == 1:
            arrays |= _added_in_format_2(arrays)
        return RoadMap(_stamp(header, name), Bounds(*header["bounds"]), _assemble(Network, arrays))
    except (KeyError, TypeError):
        raise _damaged(path) from None


def _added_in_format_2(arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """A map of format 1 has no private roads, hours or landmarks, and drives as it always did."""
    after_stop = arrays["links.head"].take(arrays["links.first_of_drive"][:-1], mode="clip")
    return {"after_stop": after_stop, "public": arrays["servable"], "hours": as_json([]), "landmarks": as_json([])}


def _read_header(file: BinaryIO, path: Path) -> dict[str, Any]:
    try:
        header = json.loads(file.readline()) if file.read(len(MAGIC)) == MAGIC else {}
        written_as = header["format"]
    except (ValueError, KeyError):
        raise _damaged(path) from None
    if written_as > FORMAT:
        cause = Message(
            "This map has format {format}, from a later release. Upgrade, or import it again.", format=written_as
        )
        raise InputError(Problem(cause, str(path)))
    return header


def _stamp(header: dict[str, Any], name: str) -> MapStamp:
    return MapStamp(name, header["version"], header["approximate"])


def _damaged(path: Path) -> InputError:
    return InputError(Problem(Message("This map is damaged. Import it again."), str(path)))


def _padded(size: int) -> int:
    return size + -size % ALIGNMENT


def _named_arrays(group: Any, prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    for name, part in group._asdict().items():
        if isinstance(part, tuple):
            yield from _named_arrays(part, f"{prefix}{name}.")
        else:
            yield prefix + name, part


def _assemble(kind: Any, arrays: dict[str, np.ndarray], prefix: str = "") -> Any:
    return kind._make(
        _assemble(part, arrays, f"{prefix}{name}.") if hasattr(part, "_fields") else arrays[prefix + name]
        for name, part in get_type_hints(kind).items()
    )
