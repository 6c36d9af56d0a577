"""What OpenStreetMap's tags mean for a car."""

import re
from collections.abc import Mapping

from routing.roads.classes import CLASS_NUMBERS, FERRY, ROAD_CLASSES
from routing.roads.extract import Driving

Tags = Mapping[str, str]

CAR_MODES = ("motorcar", "motor_vehicle", "vehicle")  # the most specific comes first, and wins
OPEN = {"yes", "designated", "permissive", "official", "public", "unknown"}
LOCAL_ONLY = {"destination", "customers", "delivery", "residents", "discouraged"}
LOCAL_KMH = 10  # so slow that through traffic goes round
ROUGH_KMH = 20
ROUGH_SURFACES = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "sand", "mud", "pebblestone"}
NO_SERVICE = {"emergency_access", "drive-through", "bus", "slipway"}
PASSABLE_BARRIERS = {
    *("no", "entrance", "cattle_grid", "border_control", "toll_booth", "sally_port", "height_restrictor"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "arch", "kerb"),
}
ZONE_LIMITS_KMH = {"urban": 50, "rural": 80, "trunk": 100, "motorroad": 100, "motorway": 130, "living_street": 15}
WORD_LIMITS_KMH = {"walk": 15, "none": 130}
HIGHEST_LIMIT_KMH = 130
KM_A_MILE = 1.609
CLOCK_DURATION = re.compile(r"(\d+):(\d\d?)(?::(\d\d))?")
ISO_DURATION = re.compile(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?")


def driving_on(tags: Tags) -> Driving | None:
    """None if a car cannot use the way."""
    if tags.get("route") == "ferry":
        return _ferry(tags)
    number = CLASS_NUMBERS.get(tags.get("highway", ""), FERRY)
    if number == FERRY or tags.get("area") == "yes" or tags.get("service") in NO_SERVICE:
        return None
    if tags.get("impassable") == "yes" or tags.get("smoothness") == "impassable":
        return None
    forward_kmh, backward_kmh = (_kmh(tags, number, direction) for direction in ("forward", "backward"))
    in_tunnel = tags.get("tunnel", "no") not in ("no", "building_passage")
    may_stop = ROAD_CLASSES[number].may_stop and not in_tunnel and tags.get("motorroad") != "yes"
    return Driving(number, forward_kmh, backward_kmh, may_stop) if forward_kmh or backward_kmh else None


def blocks_cars(node_tags: Tags) -> bool:
    """A gate is open unless its access says otherwise; any other barrier is shut unless its access says otherwise."""
    access = _access(node_tags)
    if access:
        return not access & (OPEN | LOCAL_ONLY)
    return node_tags.get("barrier", "no") not in PASSABLE_BARRIERS


def restriction_kind(tags: Tags) -> str | None:
    """ "no" or "only"; None if the relation does not bind a car. One that holds for part of the day holds all day."""
    if _values(tags.get("except", "")) & set(CAR_MODES):
        return None
    keys = [f"restriction:{mode}" for mode in CAR_MODES] + ["restriction", "restriction:conditional"]
    value = next((tags[key] for key in keys if key in tags), "")
    kind = value.partition("_")[0]
    return kind if kind in ("no", "only") and not value.endswith("_on_red") else None


def duration_s(text: str) -> float:
    """From mm, hh:mm, hh:mm:ss or ISO 8601's PT1H20M; 0 for anything else."""
    text = text.strip()
    if plain := re.fullmatch(r"(?P<minutes>\d+(\.\d+)?)( ?min\w*)?", text):
        return float(plain["minutes"]) * 60
    parts = CLOCK_DURATION.fullmatch(text) or ISO_DURATION.fullmatch(text)
    hours, minutes, seconds = map(int, parts.groups("0")) if parts else (0, 0, 0)
    return hours * 3600 + minutes * 60 + seconds


def limit_kmh(text: str) -> float | None:
    """The lowest of the limits in a `maxspeed` value; None if it names none."""
    limits = []
    for value in _values(text):
        zone = value.partition(":")[2]
        if number := re.fullmatch(r"([A-Z]{2}:(zone:?)?)?(?P<speed>\d+(\.\d+)?) ?(?P<unit>mph|km/h|kmh|kph)?", value):
            limits.append(float(number["speed"]) * (KM_A_MILE if number["unit"] == "mph" else 1))
        else:
            limits.append(WORD_LIMITS_KMH.get(value) or ZONE_LIMITS_KMH.get(zone, 0))
    return min((min(limit, HIGHEST_LIMIT_KMH) for limit in limits if limit >= 1), default=None)


def _kmh(tags: Tags, number: int, direction: str) -> float:
    access = _access(tags, direction)
    if not _runs(tags, direction) or (access and not access & (OPEN | LOCAL_ONLY)):
        return 0
    road_class = ROAD_CLASSES[number]
    limit = limit_kmh(tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", ""))
    kmh = road_class.kmh_under(limit) if limit else road_class.usual_kmh
    if tags.get("surface") in ROUGH_SURFACES:
        kmh = min(kmh, ROUGH_KMH)
    return min(kmh, LOCAL_KMH) if access and not access & OPEN else kmh


def _runs(tags: Tags, direction: str) -> bool:
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    keys = [f"oneway:{mode}" for mode in CAR_MODES] + ["oneway"]
    oneway = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    if oneway == "reversible":  # its direction depends on the hour
        return False
    return oneway not in (("-1", "reverse") if direction == "forward" else ("yes", "true", "1"))


def _ferry(tags: Tags) -> Driving | None:
    access, crossing_s = _access(tags), duration_s(tags.get("duration", ""))
    if access and not access & (OPEN | LOCAL_ONLY):
        return None
    takes_cars = any(mode in tags for mode in CAR_MODES) or tags.get("ferry") in CLASS_NUMBERS
    if not takes_cars and any(tags.get(key, "no") != "no" for key in ("foot", "bicycle")):
        return None
    if not takes_cars and tags.get("ferry") in ("footway", "cycleway", "path", "pedestrian"):
        return None
    forward_kmh, backward_kmh = (ROAD_CLASSES[FERRY].usual_kmh * _runs(tags, way) for way in ("forward", "backward"))
    return Driving(FERRY, forward_kmh, backward_kmh, False, crossing_s, last_resort=not (takes_cars or crossing_s))


def _access(tags: Tags, direction: str = "") -> set[str]:
    for mode in (*CAR_MODES, "access"):
        if value := tags.get(f"{mode}:{direction}") or tags.get(mode):
            return _values(value)
    return set()


def _values(text: str) -> set[str]:
    return {value.strip() for value in text.split(";")}
