"""What the tags of an OpenStreetMap way mean for a taxi van."""

import re

from routing.roads.classes import CLASS_NUMBERS, FERRY, ROAD_CLASSES
from routing.roads.extract import Access, Driving
from routing.roads.hours import Hours, daytime_share, is_readable
from routing.roads.osm.access import TAXI_MODES, admission, listed
from routing.roads.osm.conditions import conditionals
from routing.roads.osm.van import Tags, fits

DIRECTIONS = ("forward", "backward")
# Ways that are closed unless their tags let a taxi in, with the class that they are then driven as.
CLASSES_IF_OPENED = {"track": "road", "busway": "road", "pedestrian": "living_street"}
DRIVEN_AS = {name: name for name in CLASS_NUMBERS if name != "ferry"} | CLASSES_IF_OPENED | {"construction": "service"}
STREETS = {"residential", "living_street", "service", "unclassified"}
GOOD_TRACK_TYPES = {"grade1", "grade2"}
HARD_SURFACES = {"paved", "asphalt", "concrete", "concrete:plates", "concrete:lanes", "paving_stones", "sett"}
ROUGH_KMH = 20
ROUGH_SURFACES = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "sand", "mud", "pebblestone"}
NO_SERVICE = {"emergency_access", "drive-through", "slipway"}
ZONE_LIMITS_KMH = {"urban": 50, "rural": 80, "trunk": 100, "motorroad": 100, "motorway": 130, "living_street": 15}
WORD_LIMITS_KMH = {"walk": 15, "none": 130, "NL:motorway": 100}
HIGHEST_LIMIT_KMH = 130
KM_A_MILE = 1.609
CLOCK_DURATION = re.compile(r"(\d+):(\d\d?)(?::(\d\d))?")
ISO_DURATION = re.compile(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?")


def driving_on(tags: Tags) -> Driving | None:
    """None if a taxi van cannot use the way."""
    if not fits(tags):
        return None
    if tags.get("route") == "ferry":
        return _ferry(tags)
    highway = tags.get("highway", "")
    if highway not in DRIVEN_AS or tags.get("area") == "yes" or tags.get("service") in NO_SERVICE:
        return None
    if tags.get("impassable") == "yes" or tags.get("smoothness") == "impassable":
        return None
    forward, backward = (_access(tags, direction) for direction in DIRECTIONS)
    if forward == backward == Access.CLOSED:
        return None
    number = CLASS_NUMBERS[DRIVEN_AS[highway]]
    in_tunnel = tags.get("tunnel", "no") not in ("no", "building_passage")
    return Driving(
        road_class=number,
        forward_kmh=0 if forward == Access.CLOSED else _kmh(tags, number, "forward"),
        backward_kmh=0 if backward == Access.CLOSED else _kmh(tags, number, "backward"),
        may_stop=ROAD_CLASSES[number].may_stop and not in_tunnel and tags.get("motorroad") != "yes",
        forward_access=forward,
        backward_access=backward,
        reversible=_oneway(tags) == "reversible",
    )


def hours_of(tags: Tags) -> Hours | None:
    """For a way that is not open at all times."""
    if tags.get("route") == "ferry" and is_readable(expression := tags.get("opening_hours", "")):
        return Hours(expression, open_then=True)
    return admission(tags).hours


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
    for value in listed(text):
        zone = value.partition(":")[2]
        if number := re.fullmatch(r"([A-Z]{2}:(zone:?)?)?(?P<speed>\d+(\.\d+)?) ?(?P<unit>mph|km/h|kmh|kph)?", value):
            limits.append(float(number["speed"]) * (KM_A_MILE if number["unit"] == "mph" else 1))
        else:
            limits.append(WORD_LIMITS_KMH.get(value) or ZONE_LIMITS_KMH.get(zone, 0))
    return min((min(limit, HIGHEST_LIMIT_KMH) for limit in limits if limit >= 1), default=None)


def _access(tags: Tags, direction: str) -> Access:
    if not _runs(tags, direction):
        return Access.CLOSED
    if tags["highway"] == "track":
        is_good = tags.get("tracktype") in GOOD_TRACK_TYPES or tags.get("surface") in HARD_SURFACES
        access = admission(tags, direction, Access.PRIVATE if is_good else Access.CLOSED).access
        return max(access, Access.PRIVATE)
    if tags["highway"] == "construction":  # people move into a new estate before its streets are finished
        is_street = tags.get("construction") in STREETS
        return max(admission(tags, direction).access, Access.PRIVATE) if is_street else Access.CLOSED
    if tags["highway"] in CLASSES_IF_OPENED or tags.get("service") == "bus":
        # A bare `access` speaks of the buses or walkers for whom the way is meant.
        for_cars = {key: value for key, value in tags.items() if not key.startswith("access")}
        access = admission(for_cars, direction, Access.CLOSED).access
        return max(access, Access.PRIVATE) if tags["highway"] == "pedestrian" else access
    return admission(tags, direction).access


def _kmh(tags: Tags, number: int, direction: str) -> float:
    road_class, limit = ROAD_CLASSES[number], _daytime_limit_kmh(tags, direction)
    kmh = road_class.kmh_under(limit) if limit else road_class.usual_kmh
    return min(kmh, ROUGH_KMH) if tags.get("surface") in ROUGH_SURFACES else kmh


def _daytime_limit_kmh(tags: Tags, direction: str) -> float | None:
    """The one that holds for most of the daytime."""
    limit = None
    for key in ("maxspeed", f"maxspeed:{direction}"):
        limit = limit_kmh(tags.get(key, "")) or limit
        for exception in conditionals(tags.get(f"{key}:conditional", "")):
            if daytime_share(exception.hours) > 0.5:
                limit = limit_kmh(exception.value) or limit
    return limit


def _oneway(tags: Tags) -> str:
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    keys = [*(f"oneway:{mode}" for mode in TAXI_MODES), "oneway"]
    return next((tags[key] for key in keys if key in tags), "yes" if implied else "no")


def _runs(tags: Tags, direction: str) -> bool:
    return _oneway(tags) not in (("-1", "reverse") if direction == "forward" else ("yes", "true", "1"))


def _ferry(tags: Tags) -> Driving | None:
    """Everybody aboard is a customer, but a private ferry, or one for permit holders, takes no taxi."""
    for_cars = next((listed(tags[mode]) for mode in (*TAXI_MODES, "access") if mode in tags), set())
    if admission(tags).access == Access.CLOSED or (for_cars and for_cars <= {"private", "permit"}):
        return None
    takes_cars = any(mode in tags for mode in TAXI_MODES) or tags.get("ferry") in CLASS_NUMBERS
    if not takes_cars and any(tags.get(key, "no") != "no" for key in ("foot", "bicycle")):
        return None
    if not takes_cars and tags.get("ferry") in ("footway", "cycleway", "path", "pedestrian"):
        return None
    forward_kmh, backward_kmh = (ROAD_CLASSES[FERRY].usual_kmh * _runs(tags, direction) for direction in DIRECTIONS)
    crossing_s = duration_s(tags.get("duration", ""))
    return Driving(FERRY, forward_kmh, backward_kmh, False, crossing_s, last_resort=not (takes_cars or crossing_s))
