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


@dataclass(frozen=True)
class Fleet:
    subcontractors: tuple[Subcontractor, ...]
    bases: tuple[Base, ...]  # in file order, which is their order in a given matrix

    @cached_property
    def shares(self) -> dict[str, float]:
        total = sum(firm.share for firm in self.subcontractors)
        return {firm.code: firm.share / total for firm in self.subcontractors}

    @cached_property
    def base_by_id(self) -> dict[str, Base]:
        return {base.id: base for base in self.bases}
