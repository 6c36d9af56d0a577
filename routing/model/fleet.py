from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from routing.model.place import Point


@dataclass(frozen=True)
class Base:
    id: str
    subcontractor: str  # the firm's code
    point: Point
    vehicles: tuple[str, ...]  # names of vehicle types in the rules
    postcodes: frozenset[str] = frozenset()  # the four-digit operating area
    vehicle_limits: Mapping[str, int] = field(default_factory=dict)  # most routes a day by type; absent is no limit


@dataclass(frozen=True)
class Subcontractor:
    code: str
    name: str
    share: float  # on any scale: `Fleet.shares` normalises
    available: bool = True  # False for a firm that is out for the day: it gets no routes, and the others its share


@dataclass(frozen=True)
class Fleet:
    subcontractors: tuple[Subcontractor, ...]
    bases: tuple[Base, ...]  # in file order, which is their order in a given matrix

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
