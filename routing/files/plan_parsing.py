"""From a plan file's JSON to a plan. It checks the form; whether the plan keeps the rules is the checker's job."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from routing.errors import InputError, Message, Problem
from routing.model.charger import LEAST_KW, Charger
from routing.model.place import Point
from routing.model.plan import (
    Cause,
    Forecast,
    MapStamp,
    Mode,
    Plan,
    Ride,
    RideWarning,
    Route,
    Stop,
    StopKind,
    Unplanned,
    WarningKind,
)
from routing.model.rules import Rules

FORMAT = 1
LARGEST_COUNT = 2**31 - 1
AT_A_DOOR = (StopKind.PICKUP, StopKind.DROPOFF)
T = TypeVar("T")


@dataclass(frozen=True)
class _Node:
    """A value of the document that knows where it stands, for the messages."""

    value: Any
    file: str
    path: str = ""

    def __getitem__(self, key: str) -> "_Node":
        return _Node(self._as(dict).get(key), self.file, f"{self.path}.{key}".lstrip("."))

    def items(self) -> list[tuple[str, "_Node"]]:
        return [(key, self[key]) for key in self._as(dict)]

    def elements(self) -> list["_Node"]:
        return [_Node(value, self.file, f"{self.path}[{index}]") for index, value in enumerate(self._as(list))]

    def otherwise(self, default: Any) -> "_Node":
        return replace(self, value=default) if self.value is None else self

    def text(self) -> str:
        return str(self._as(str))

    def flag(self) -> bool:
        return bool(self._as(bool))

    def amount(self, lowest: int = 0) -> float:
        if type(self.value) not in (int, float) or not lowest <= self.value <= LARGEST_COUNT or math.isnan(self.value):
            raise self.wrong()
        return float(self.value)

    def count(self, lowest: int = 0) -> int:
        if not self.amount(lowest).is_integer():
            raise self.wrong()
        return int(self.value)

    def parsed(self, parse: Callable[[str], T]) -> T:
        text = self.text()
        try:
            return parse(text)
        except (ValueError, OverflowError) as error:
            raise self.wrong() from error

    def wrong(self, cause: str = "") -> InputError:
        usual = (
            Message("is missing") if self.value is None else Message("cannot be {value}", value=repr(self.value)[:60])
        )
        return InputError(Problem(cause or usual, self.file, column=self.path))

    def _as(self, kind: type) -> Any:
        if not isinstance(self.value, kind):
            raise self.wrong()
        return self.value


def plan_from_json(document: object, name: str) -> Plan:
    """Only the date, the routes and the rides must be there; figures are computed anew and so not read."""
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(Problem(Message("this is not a plan file"), name))
    root = _Node(document, name)
    if root["format"].count() != FORMAT:
        values = {"found": document["format"], "known": FORMAT}
        raise root["format"].wrong(Message("the file has format {found}, and this release reads {known}", **values))
    plan = Plan(
        date=root["date"].parsed(dt.date.fromisoformat),
        routes=tuple(_route(route) for route in root["routes"].elements()),
        rides={key: _ride(ride) for key, ride in root["rides"].items()},
        unplanned=tuple(_unplanned(entry) for entry in root["unplanned"].otherwise([]).elements()),
        rules=_rules(root["rules"].otherwise({})),
        shares={code: share.amount() for code, share in root["shares"].otherwise({}).items()},
        mode=root["mode"].otherwise(Mode.OPTIMISED).parsed(Mode),
        map=_map_stamp(root["map"]),
        warnings=tuple(_warning(entry) for entry in root["warnings"].otherwise([]).elements()),
    )
    _check_references(plan, root)
    return plan


def _route(node: _Node) -> Route:
    stops = tuple(_stop(stop) for stop in node["stops"].elements())
    kinds = [stop.kind for stop in stops]
    if kinds[:1] != [StopKind.START] or kinds[-1] != StopKind.END or {StopKind.START, StopKind.END} & set(kinds[1:-1]):
        raise node["stops"].wrong(Message("must run from one start to one end"))
    route = Route(
        id=node["id"].text(),
        subcontractor=node["subcontractor"].text(),
        base=node["base"].text(),
        vehicle=node["vehicle"].text(),
        stops=stops,
        fee_cents=node["fee_cents"].otherwise(0).count(),
        overruled=node["overruled"].otherwise("").text(),
    )
    if sorted(route.bookings) != sorted(stop.booking for stop in stops if stop.kind == StopKind.DROPOFF):
        raise node["stops"].wrong(Message("each booking must have one pickup and one drop-off"))
    return route


def _stop(node: _Node) -> Stop:
    kind = node["kind"].parsed(StopKind)
    booking = node["booking"].text() if kind in AT_A_DOOR else ""
    drive_s, drive_m = node["drive_s"].otherwise(0).count(), node["drive_m"].otherwise(0).count()
    ferries = tuple(name.text() for name in node["ferries"].otherwise([]).elements())
    to_road_m = node["to_road_m"].otherwise(0).count()
    time, forecast = node["time"].parsed(_instant), _forecast(node["forecast"])
    stop = Stop(kind, time, drive_s, drive_m, booking, _free_s(node), forecast, ferries=ferries, to_road_m=to_road_m)
    return replace(stop, charger=_charger(node), charge_s=node["seconds"].count()) if kind == StopKind.CHARGE else stop


def _charger(node: _Node) -> Charger:
    """A file from elsewhere may give only its id. The charge then counts for little, until the route is repaired."""
    lat, lon = (node[key].otherwise(0).amount(lowest=-180) for key in ("lat", "lon"))
    kw, name = node["kw"].otherwise(LEAST_KW).amount(), node["name"].otherwise("").text()
    return Charger(node["charger"].text(), Point(lat, lon), kw, name)


def _ride(node: _Node) -> Ride:
    return Ride(node["direct_s"].count(), node["paid_m"].count(), _free_s(node))


def _free_s(node: _Node) -> int | None:
    return None if node["free_s"].value is None else node["free_s"].count()


def _forecast(node: _Node) -> Forecast | None:
    if node.value is None:
        return None
    early_s, late_s = (node[key].count(lowest=-LARGEST_COUNT) for key in ("early_s", "late_s"))
    return Forecast(early_s, late_s, node["late_risk"].amount(), node["long_risk"].amount())


def _instant(text: str) -> dt.datetime:
    time = dt.datetime.fromisoformat(text)
    if time.tzinfo is None:
        raise ValueError("a time needs its offset")
    return time.astimezone(dt.UTC)


def _unplanned(node: _Node) -> Unplanned:
    cause = node["cause"].otherwise(Cause.UNSTATED).parsed(Cause)
    return Unplanned(node["booking"].text(), cause, node["reason"].otherwise("").text())


def _warning(node: _Node) -> RideWarning:
    return RideWarning(node["booking"].text(), node["kind"].parsed(WarningKind), node["message"].otherwise("").text())


def _rules(node: _Node) -> Rules:
    settings = {key: setting.value for key, setting in node.items()}
    try:
        return Rules.from_dict(settings)
    except InputError as error:
        raise InputError(replace(p, file=node.file, column=f"rules.{p.column}") for p in error.problems) from error


def _map_stamp(node: _Node) -> MapStamp | None:
    if node.value is None:
        return None
    return MapStamp(node["name"].text(), node["version"].text(), node["approximate"].otherwise(False).flag())


def _check_references(plan: Plan, root: _Node) -> None:
    planned = [booking for route in plan.routes for booking in route.bookings]
    for ids in ([route.id for route in plan.routes], planned + [entry.booking for entry in plan.unplanned]):
        if repeated := [key for key, count in Counter(ids).items() if count > 1]:
            raise root["routes"].wrong(Message("{id} appears more than once", id=repeated[0]))
    if unknown := [booking for booking in planned if booking not in plan.rides]:
        raise root["rides"][unknown[0]].wrong()
