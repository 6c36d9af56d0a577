"""Closures, speed caps and measured speeds, and the map with those in force."""

import datetime as dt
import json
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from planning.models import Closure, SpeedSettings, User
from planning.services.accounts.history import differences, note
from routing.errors import InputError, Message, Problem
from routing.files.notices import Notice
from routing.files.table import parse_table
from routing.model.booking import SERVICE_DAY_STARTS
from routing.model.place import Point
from routing.roads.measured_speeds import SPEED_COLUMNS, measured_speeds_in
from routing.roads.road_map import RoadMap
from routing.roads.speeds_and_closures import Hindrance, MeasuredSpeed, RoadChanges
from routing.roads.stretches import Stretch

MOST_STRETCHES = 50
REACH_M = 50
OVERRUN = dt.timedelta(hours=6)  # routes may leave before their service day, and be back after it

Period = tuple[dt.datetime, dt.datetime]


class Pick(NamedTuple):
    """A click on the map, and how far from it the road may be."""

    lat: float
    lon: float
    reach_m: float = REACH_M
    zoom: int | None = None  # only the roads count that a map shows then
    road: str = ""  # or else only the road with this number or name
    to_lat: float | None = None  # with a second click, all of the road between the two
    to_lon: float | None = None


class InForce(NamedTuple):
    """All that sets the roads apart from the map, in a form that can key a cache."""

    closures: tuple[tuple[str, int | None, Period | None], ...]  # stretches as JSON, km/h, and when if not throughout
    caps_kmh: tuple[tuple[str, float], ...]
    measured_at: dt.datetime | None

    @property
    def all_day(self) -> bool:
        return bool(self.caps_kmh or self.measured_at)


def span_of(date: dt.date) -> Period:
    zone = timezone.get_default_timezone()
    first, last = (dt.datetime.combine(date + dt.timedelta(days), SERVICE_DAY_STARTS, zone) for days in (0, 1))
    return first, last


def in_force(first: dt.datetime, last: dt.datetime) -> InForce:
    speeds, closures = SpeedSettings.current(), Closure.objects.during(first, last)
    stretches = tuple(
        (json.dumps(closure.stretches), closure.kmh, _period(closure, first, last)) for closure in closures
    )
    return InForce(stretches, tuple(sorted(speeds.caps_kmh.items())), speeds.measured_at)


def _period(closure: Closure, first: dt.datetime, last: dt.datetime) -> Period | None:
    if closure.starts_at <= first and (closure.ends_at or last) >= last:
        return None
    return closure.starts_at, closure.ends_at or dt.datetime(dt.MAXYEAR, 1, 1, tzinfo=dt.UTC)


def on_day(roads: RoadMap, date: dt.date) -> RoadMap:
    first, last = span_of(date)
    return changed_by(roads, in_force(first - OVERRUN, last + OVERRUN))


@lru_cache(maxsize=3)  # each holds its own weights, 100 MB on the national map
def changed_by(roads: RoadMap, changes: InForce) -> RoadMap:
    hindrances = [
        Hindrance(Stretch.from_geojson(feature), kmh, period)
        for text, kmh, period in changes.closures
        for feature in json.loads(text)
    ]
    rows = SpeedSettings.current().measured if changes.measured_at else []
    measured = {way: MeasuredSpeed(forward, backward) for way, forward, backward in rows}
    return roads.with_changes(RoadChanges(hindrances, dict(changes.caps_kmh), measured)) if any(changes) else roads


def stretches_under(roads: RoadMap, pick: Pick) -> list[Stretch]:
    point, to_lat, to_lon = Point(pick.lat, pick.lon), pick.to_lat, pick.to_lon
    if (to_lat is None) != (to_lon is None):
        raise InputError(Problem(Message("give both to_lat and to_lon, or neither"), column="picks"))
    if not (stretch := roads.stretch_at(point, pick.reach_m, zoom=pick.zoom, road=pick.road)):
        raise InputError(
            Problem(Message("there is no road at {lat}, {lon}", lat=pick.lat, lon=pick.lon), column="picks")
        )
    if to_lat is None or to_lon is None:
        return [stretch]
    return roads.stretches_between(point, Point(to_lat, to_lon), pick.reach_m, zoom=pick.zoom, road=pick.road)


def add_closure(closure: Closure, picks: Sequence[Pick], roads: RoadMap, user: User) -> Closure:
    if not 0 < len(picks) <= MOST_STRETCHES:
        raise InputError(Problem(Message("pick 1 to {most} stretches of road", most=MOST_STRETCHES), column="picks"))
    if closure.ends_at and closure.ends_at <= max(closure.starts_at, timezone.now()):
        raise InputError(Problem(Message("the end must be after the start, and not yet past"), column="ends_at"))
    stretches = list(dict.fromkeys(stretch for pick in picks for stretch in stretches_under(roads, pick)))
    closure.stretches = [stretch.to_geojson() for stretch in stretches]
    names = ", ".join(dict.fromkeys(stretch.name for stretch in stretches if stretch.name))
    closure.name = closure.name or names[:100] or f"{picks[0].lat:.4f}, {picks[0].lon:.4f}"
    _save_closure(closure, user)
    return closure


@transaction.atomic
def _save_closure(closure: Closure, user: User) -> None:
    closure.save()
    if closure.kmh:
        note(user, Message("Slowed {road} to {kmh} km/h", road=closure.name, kmh=closure.kmh))
    else:
        note(user, Message("Closed {road}", road=closure.name))


@transaction.atomic
def lift_closure(closure: Closure, user: User) -> None:
    note(user, Message("Reopened {road}", road=closure.name))
    closure.delete()


def is_on_map(closure: Closure, roads: RoadMap) -> bool:
    return all(roads.has_stretch(Stretch.from_geojson(feature)) for feature in closure.stretches)


@transaction.atomic
def set_caps(caps_kmh: Mapping[str, float], user: User) -> None:
    RoadChanges(speed_caps_kmh=caps_kmh)  # refuses an unknown class or an impossible speed
    changes = differences(SpeedSettings.current().caps_kmh, caps_kmh)
    SpeedSettings.objects.update_or_create(pk=1, defaults={"caps_kmh": dict(caps_kmh)})
    caps = ", ".join(f"{name} {kmh:g}" for name, kmh in caps_kmh.items())
    message = Message("Set the speed caps: {caps}", caps=caps) if caps else Message("Removed the speed caps")
    note(user, message, changes=changes)


def load_measured_speeds(data: bytes, name: str, roads: RoadMap, user: User) -> list[Notice]:
    """In place of any earlier file. Returns what was not read."""
    table = parse_table(data, name, SPEED_COLUMNS)
    speeds = measured_speeds_in(table)
    if not (on_map := roads.count_ways(speeds)):
        raise InputError(Problem(Message("none of these ways is on the map {name}", name=roads.stamp.name), name))
    rows = [[way, *speed] for way, speed in speeds.items()]
    _store_measured(rows, name, on_map, user, Message("Loaded the measured speeds of {file}", file=name))
    return table.notices


def drop_measured_speeds(user: User) -> None:
    _store_measured([], "", 0, user, Message("Removed the measured speeds"))


@transaction.atomic
def _store_measured(rows: list[list[float | None]], name: str, on_map: int, user: User, message: Message) -> None:
    values = {"measured": rows, "measured_file": name, "measured_ways": len(rows), "measured_on_map": on_map}
    SpeedSettings.objects.update_or_create(pk=1, defaults=values | {"measured_at": timezone.now() if rows else None})
    note(user, message)
