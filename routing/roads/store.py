"""The maps under VALYS_HOME."""

import contextlib
import hashlib
import re
import shutil
import tempfile
import time
from functools import cache
from pathlib import Path

from routing.errors import DISK_FULL, InputError, Message, Problem
from routing.home import valys_home
from routing.model.plan import MapStamp
from routing.progress import Progress, Report, silent
from routing.roads.extract import Extract
from routing.roads.landmarks import Landmark
from routing.roads.map_file import read_map, read_stamp, write_map
from routing.roads.network import prepare
from routing.roads.osm.download import download, is_url
from routing.roads.road_map import RoadMap

BUILT_IN = "built-in"
LONGEST_IMPORT_S = 24 * 3600
NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")


def open_map(name: str | None = None) -> RoadMap:
    if not name or name == BUILT_IN:
        return _open_built_in()
    if not (NAME.fullmatch(name) and _path_of(name).is_file()):
        known = ", ".join(stamp.name for stamp in list_maps())
        raise InputError(Message("There is no map named {name}. The maps are: {known}.", name=name, known=known))
    return read_map(_path_of(name), name)


def list_maps() -> list[MapStamp]:
    """The built-in map, then the imported ones by name."""
    stamps = [_built_in_stamp()]
    for path in sorted((valys_home() / "maps").glob("[!.]*.map")):
        with contextlib.suppress(InputError):  # opening it says what is wrong; it must not hide the others
            stamps.append(read_stamp(path, path.stem))
    return stamps


def imported_landmarks() -> list[Landmark]:
    landmarks = []
    for stamp in list_maps():
        if stamp.name != BUILT_IN:
            with contextlib.suppress(InputError):  # a damaged map must not stop addresses from being looked up
                landmarks += open_map(stamp.name).landmarks()
    return landmarks


def check_name(name: str) -> None:
    if name.lower() == BUILT_IN:
        raise InputError(Message("The name {name} belongs to the built-in map. Choose another.", name=name))
    if not NAME.fullmatch(name):
        raise InputError(
            Message("A map's name starts with a letter or digit, and has at most 64 letters, digits, '.', '_' or '-'.")
        )


def import_map(source: str, name: str, report: Report = silent) -> RoadMap:
    """Prepare an OpenStreetMap file or URL. An earlier map of that name stays whole until the new one is."""
    check_name(name)
    path = _path_of(name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _clear_leftovers(path.parent)
        extract = _read(source, path.parent, report)
        network = prepare(extract, report) if any(driving.may_stop for driving in extract.driving) else None
        if network is None or not network.servable.any():
            raise InputError(Problem(Message("The file has no street that a car can both reach and leave."), source))
        report(Progress("save", 0))
        write_map(network, path)
    except OSError as error:
        if error.errno not in DISK_FULL:
            raise
        raise InputError(
            Message("The disk with {folder} is full. Make room, and import again.", folder=str(path.parent))
        ) from error
    return read_map(path, name)


def _read(source: str, folder: Path, report: Report) -> Extract:
    """Scratch files go beside the maps, because the system's temporary folder may live in memory."""
    from routing.roads.osm.reader import read_extract  # osmium is slow to load, and planning does not need it

    with tempfile.TemporaryDirectory(prefix=".import-", dir=folder) as downloads:
        file = Path(downloads) / "download" if is_url(source) else Path(source)
        if is_url(source):
            download(source, file, report)
        report(Progress("read", 0))
        return read_extract(file, folder, source, report)


def _clear_leftovers(folder: Path) -> None:
    """An import that was killed leaves gigabytes behind. Recent files may belong to one that still runs."""
    for leftover in [*folder.glob(".import-*"), *folder.glob(".*.part")]:
        with contextlib.suppress(FileNotFoundError):
            remove = shutil.rmtree if leftover.is_dir() else Path.unlink
            if time.time() - leftover.stat().st_mtime > LONGEST_IMPORT_S:
                remove(leftover)


def _path_of(name: str) -> Path:
    return valys_home() / "maps" / f"{name}.map"


def _open_built_in() -> RoadMap:
    stamp = _built_in_stamp()
    path = valys_home() / "cache" / f"{BUILT_IN}-{stamp.version}.map"
    try:
        stored = read_map(path, BUILT_IN)
    except (FileNotFoundError, InputError):
        from routing.roads.built_in.generate import generate

        write_map(prepare(generate(), silent), path, approximate=True)
        stored = read_map(path, BUILT_IN)
    return RoadMap(stamp, stored.bounds, stored.network)


@cache
def _built_in_stamp() -> MapStamp:
    """Named after the tables and the code that make it, so that it is known without preparing the map."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*")):
        if source.suffix in (".py", ".csv", ".geojson"):
            digest.update(source.read_bytes())
    return MapStamp(BUILT_IN, digest.hexdigest()[:12], approximate=True)
