"""Which road map the dashboard uses."""

from functools import lru_cache
from pathlib import Path

from django.conf import settings

from planning.models import Plan
from planning.services.roads.conditions import on_day
from routing.files.writing import write_text
from routing.home import valys_home
from routing.model.bounds import NETHERLANDS, Bounds
from routing.model.plan import MapStamp
from routing.progress import Report
from routing.roads.road_map import RoadMap
from routing.roads.store import BUILT_IN, import_map, list_maps, open_map


def map_names() -> list[str]:
    """Imported maps first."""
    return sorted((stamp.name for stamp in list_maps()), key=lambda name: name == BUILT_IN)


def default_map_name() -> str:
    """VALYS_MAP, or else the one that was chosen. With no choice yet, the first imported map by name."""
    if settings.MAP_NAME:
        return str(settings.MAP_NAME)
    names = map_names()
    chosen = _choice().read_text().strip() if _choice().exists() else ""
    return chosen if chosen in names else names[0]


def choose_default_map(name: str) -> None:
    if name not in map_names():
        open_map(name)  # which says what is missing
    _choice().parent.mkdir(exist_ok=True)
    write_text(_choice(), name)


def add_map(source: str, name: str, report: Report) -> RoadMap:
    """Import a map. The first one becomes the default, and a later one does not take its place."""
    first = map_names()[0]
    if first != BUILT_IN and not _choice().exists():
        choose_default_map(first)
    return import_map(source, name, report)


def _choice() -> Path:
    """A file beside the maps, because the command that imports one needs no database."""
    return valys_home() / "maps" / "default"


def default_map() -> RoadMap:
    return current_map(default_map_name()) or open_map(default_map_name())  # which says what is missing


def map_bounds() -> Bounds:
    """Of the default map. Asking does not set off the preparation of the built-in one."""
    name = default_map_name()
    roads = None if name == BUILT_IN else current_map(name)
    return roads.bounds if roads else NETHERLANDS


def roads_of(plan: Plan) -> RoadMap | None:
    """Today's version of the map that a plan was made on, if it is still there, with the closures of its day."""
    roads = current_map(plan.map_name)
    return on_day(roads, plan.service_day) if roads else None


def current_map(name: str) -> RoadMap | None:
    return next((_opened(stamp) for stamp in list_maps() if stamp.name == name), None)


@lru_cache(maxsize=4)
def _opened(stamp: MapStamp) -> RoadMap:
    return open_map(stamp.name)
