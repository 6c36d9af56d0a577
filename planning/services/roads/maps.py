"""Which road map the dashboard uses."""

from functools import lru_cache

from django.conf import settings

from planning.models import Plan
from planning.services.roads.conditions import on_day
from routing.model.bounds import NETHERLANDS, Bounds
from routing.model.plan import MapStamp
from routing.roads.road_map import RoadMap
from routing.roads.store import BUILT_IN, list_maps, open_map


def map_names() -> list[str]:
    """Imported maps first."""
    return sorted((stamp.name for stamp in list_maps()), key=lambda name: name == BUILT_IN)


def default_map_name() -> str:
    return settings.MAP_NAME or map_names()[0]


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
