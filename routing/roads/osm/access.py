"""Whether a taxi may use a way, pass a barrier or make a turn."""

from typing import NamedTuple

from routing.roads.extract import Access
from routing.roads.hours import ALWAYS, Hours, daytime_share
from routing.roads.osm.conditions import Conditional, conditionals
from routing.roads.osm.van import Tags, fits

# The most specific comes first, and wins. `psv` is left out: on a Dutch bus lane a taxi needs a local exemption.
TAXI_MODES = ("taxi", "motorcar", "motor_vehicle", "vehicle")
ACCESS_BY_VALUE = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "public", "unknown"), Access.PUBLIC),
    **dict.fromkeys(("destination", "residents", "discouraged"), Access.DESTINATION),
    **dict.fromkeys(("private", "customers", "delivery", "permit"), Access.PRIVATE),
}
PASSABLE_BARRIERS = {
    *("no", "entrance", "cattle_grid", "border_control", "toll_booth", "sally_port", "height_restrictor"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "arch", "kerb"),
}


class Admission(NamedTuple):
    access: Access  # by day
    hours: Hours | None = None  # if it is shut at other times


def admission(tags: Tags, direction: str = "", untagged: Access = Access.PUBLIC) -> Admission:
    """A road that is shut for any part of the daytime serves its own doors, and is no way through at any hour."""
    access, hours = untagged, None
    exceptions: list[Conditional] = []
    for key in (key for mode in (*TAXI_MODES, "access") for key in (f"{mode}:{direction}", mode)):
        if conditional := tags.get(f"{key}:conditional"):
            exceptions = [*conditionals(conditional), *exceptions]
        if value := tags.get(key):
            access = _access_of(value)
            break
    for exception in exceptions:
        then, share = _access_of(exception.value), daytime_share(exception.hours)
        if exception.hours == ALWAYS:
            access = then
        elif then < access and share == 1:
            access, hours = then, Hours(exception.hours, open_then=True) if access == Access.CLOSED else hours
        elif then > access and share > 0:
            access = max(access, Access.DESTINATION) if then == Access.CLOSED else then
        elif then == Access.CLOSED:
            hours = Hours(exception.hours, open_then=False)
    return Admission(access, hours)


def access_past(node_tags: Tags) -> Access:
    """A gate is open unless its tags say otherwise; any other barrier is shut unless its tags say otherwise."""
    if node_tags.get("locked") == "yes" or not fits(node_tags):
        return Access.CLOSED
    is_passable = node_tags.get("barrier", "no") in PASSABLE_BARRIERS
    return admission(node_tags, untagged=Access.PUBLIC if is_passable else Access.CLOSED).access


def restriction_kind(tags: Tags) -> str | None:
    """ "no" or "only"; None if the relation does not bind a taxi. One that holds for part of the day holds all day."""
    _, _, only_for = tags.get("type", "").partition(":")
    if only_for not in ("", "conditional", *TAXI_MODES) or listed(tags.get("except", "")) & set(TAXI_MODES):
        return None
    keys = [*(f"restriction:{mode}" for mode in TAXI_MODES), "restriction"]
    values = [tags[key] for key in keys if key in tags]
    values += [rule.value for key in keys for rule in conditionals(tags.get(f"{key}:conditional", ""))]
    value = values[0] if values else ""
    kind, _, _ = value.partition("_")
    return kind if kind in ("no", "only") and not value.endswith("_on_red") else None


def listed(text: str) -> set[str]:
    return {value.strip() for value in text.split(";")}


def _access_of(text: str) -> Access:
    return min(ACCESS_BY_VALUE.get(value, Access.CLOSED) for value in listed(text))
