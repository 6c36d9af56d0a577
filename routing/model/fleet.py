import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from zoneinfo import ZoneInfo

from routing.model.booking import SERVICE_DAY_STARTS
from routing.model.charger import Charger
from routing.model.place import Point


@dataclass(frozen=True)
class Base:
    id: str
    subcontractor: str  # the firm's code
    point: Point
    vehicles: tuple[str, ...]  # names of vehicle types in the rules
    postcodes: frozenset[str] = frozenset()  # the four-digit operating area
    vehicle_limits: Mapping[str, int] = field(default_factory=dict)  # most routes a day by type; absent is no limit
    opens: dt.time | None = None  # its routes leave and return between these two, on the service day
    closes: dt.time | None = None

    def open_hours(self, service_day: dt.date, zone: ZoneInfo) -> tuple[float, float]:
        """In seconds since 1970, and infinite where it has no limit."""

        def moment(time: dt.time, on_next_date: bool) -> float:
            return dt.datetime.combine(service_day + dt.timedelta(days=on_next_date), time, zone).timestamp()

        opens = -math.inf if self.opens is None else moment(self.opens, self.opens < SERVICE_DAY_STARTS)
        return opens, math.inf if self.closes is None else moment(self.closes, self.closes <= SERVICE_DAY_STARTS)


def opens_before_it_closes(opens: dt.time | None, closes: dt.time | None) -> bool:
    """A service day runs from 04:00 to 04:00."""
    if opens is None or closes is None:
        return True
    return (opens < SERVICE_DAY_STARTS, opens) < (closes <= SERVICE_DAY_STARTS, closes)


@dataclass(frozen=True)
class Subcontractor:
    code: str
    name: str
    share: float  # on any scale: `Fleet.shares` normalises
    available: bool = True  # False for a firm that is out for the day: it gets no routes, and the others its share
    phone: str = ""


@dataclass(frozen=True)
class Fleet:
    subcontractors: tuple[Subcontractor, ...]
    bases: tuple[Base, ...]  # in file order, which is their order in a given matrix
    chargers: tuple[Charger, ...] = ()  # those that may be used; in a given matrix they follow the bases

    @cached_property
    def shares(self) -> dict[str, float]:
        total = sum(firm.share for firm in self.subcontractors if firm.available)
        return {firm.code: firm.available * firm.share / total if total else 0.0 for firm in self.subcontractors}

    @cached_property
    def available_bases(self) -> tuple[Base, ...]:
        available = {firm.code for firm in self.subcontractors if firm.available}
        return tuple(base for base in self.bases if base.subcontractor in available)

    @cached_property
    def base_by_id(self) -> dict[str, Base]:
        return {base.id: base for base in self.bases}

    @cached_property
    def charger_by_id(self) -> dict[str, Charger]:
        return {charger.id: charger for charger in self.chargers}
