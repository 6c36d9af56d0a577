"""The rules about range, for a route whose stops are in a sound order."""

from collections.abc import Iterator

from routing.errors import Message
from routing.model.fleet import Fleet
from routing.model.plan import Route
from routing.model.rules import Rules
from routing.review.violation import CHARGER, Violation

ROUNDING_M = 1e-3


def range_left_m(route: Route, rules: Rules) -> list[float] | None:
    """On arriving at each stop; below 0 the vehicle has run flat. None for a vehicle on fuel."""
    if (battery := rules.battery(route.vehicle)) is None:
        return None
    level_m = full_m = 1000 * battery.range_km
    left_m = []
    for stop in route.stops:
        level_m -= stop.drive_m
        left_m.append(level_m)
        if stop.charger:
            level_m = min(full_m, level_m + battery.gained_m(stop.charger.kw, stop.charge_s - 60 * rules.plug_minutes))
    return left_m


def battery_violations(route: Route, rules: Rules) -> Iterator[Violation]:
    if (left_m := range_left_m(route, rules)) is None:
        if any(stop.charger for stop in route.stops):
            yield Violation(
                route.id, "", CHARGER, Message("it charges, but a {vehicle} is not electric", vehicle=route.vehicle)
            )
    elif (short_m := -min(left_m)) > ROUNDING_M:
        sentence = Message("the battery is {km} km short", km=f"{short_m / 1000:.1f}")
        yield Violation(route.id, "", "electric", sentence, short_m / 1000)


def charger_violations(route: Route, fleet: Fleet) -> Iterator[Violation]:
    """A stop holds its charger as it was planned. That charger must still be there, and be as fast."""
    for planned in filter(None, (stop.charger for stop in route.stops)):
        if (charger := fleet.charger_by_id.get(planned.id)) is None or charger.kw < planned.kw:
            sentence = Message("charger {charger} is not available with the planned power", charger=planned.id)
            yield Violation(route.id, "", CHARGER, sentence)
