import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from routing.model.charger import Charger
from routing.model.rules import Rules

NO_LENGTH_M = 50  # a shorter ride shows as 0.0 km


class Mode(StrEnum):
    OPTIMISED = "optimised"
    PER_SUBCONTRACTOR = "per-subcontractor"  # each firm optimises the rides that start in its area
    SINGULAR = "singular"  # each ride alone, from the base of its pickup's area


class StopKind(StrEnum):
    START = "start"
    PICKUP = "pickup"
    DROPOFF = "dropoff"
    BREAK = "break"
    CHARGE = "charge"
    END = "end"


class Cause(StrEnum):
    """Why a booking is in no route."""

    ADDRESS = "address"  # an end has no position
    NO_ROAD = "no_road"  # no road near an end
    NO_CONNECTION = "no_connection"  # roads near both ends, but no way between them or from any base
    NO_VEHICLE = "no_vehicle"  # no base has a type that fits
    SHIFT = "shift"  # too long from every base
    BREAK = "break"  # no empty moment for the break, from every base
    CLOSED = "closed"  # every base that could take it is closed at that time
    RANGE = "range"  # only electric vehicles fit, and none can make it
    FLEET = "fleet"  # the vehicles that fit are all in use
    TOO_LATE = "too_late"  # no vehicle can still be there in time
    UNSTATED = "unstated"  # a plan file from elsewhere gave only its reason


class WarningKind(StrEnum):
    """What a planner should check about a ride that is planned all the same."""

    DUPLICATE = "duplicate"  # its passenger has booked the same trip twice
    OVERLAP = "overlap"  # it cannot follow its passenger's earlier ride
    ZERO_LENGTH = "zero_length"
    FAR_FROM_ROAD = "far_from_road"
    FERRY = "ferry"
    APPROXIMATE = "approximate"


@dataclass(frozen=True, slots=True)
class RideWarning:
    booking: str
    kind: WarningKind
    message: str
    other: str = field(default="", compare=False)  # the earlier booking of a duplicate or an overlap


class Turn(NamedTuple):
    """The time that a passenger's other rides leave for one ride, in seconds since 1970."""

    boards_from: float = -math.inf
    arrives_by: float = math.inf


ANY_TIME = Turn()


@dataclass(frozen=True, slots=True)
class Forecast:
    """How a stop is likely to go on the road."""

    early_s: int  # from the planned time; on eight days out of ten the stop falls between these two
    late_s: int
    late_risk: float = 0  # the chance of missing the window, at the end of the ride that has one
    long_risk: float = 0  # at a drop-off: the chance that the ride passes its limit


@dataclass(frozen=True, slots=True)
class Stop:
    kind: StopKind
    time: dt.datetime  # when boarding, alighting, the break or the charge starts; in UTC, so that differences are true
    drive_s: int = 0  # the leg that leads here
    drive_m: int = 0
    booking: str = ""
    free_s: int | None = None  # the leg on empty roads; None in a plan without traffic
    forecast: Forecast | None = field(default=None, compare=False)
    charger: Charger | None = None  # of a charge, as it was when the route was planned
    charge_s: int = 0  # plugging in included
    # Notes for the driver, which do not make a stop another one.
    ferries: tuple[str, ...] = field(default=(), compare=False)  # on the leg, by name; a name may be empty
    to_road_m: int = field(default=0, compare=False)  # from the door to where the vehicle stops, if that is far


@dataclass(frozen=True, slots=True)
class Route:
    id: str
    subcontractor: str
    base: str
    vehicle: str
    stops: tuple[Stop, ...]
    fee_cents: int = 0
    overruled: str = ""  # the planner's reason for breaking a rule

    @property
    def bookings(self) -> list[str]:
        return [stop.booking for stop in self.stops if stop.kind == StopKind.PICKUP]

    @property
    def late_risks(self) -> dict[str, float]:
        """By booking. It is empty for a route without a forecast."""
        risks: dict[str, float] = {}
        for stop in self.stops:
            if stop.booking and stop.forecast:
                risks[stop.booking] = max(risks.get(stop.booking, 0), stop.forecast.late_risk)
        return risks

    @property
    def operating_s(self) -> int:
        return round(self.stops[-1].time.timestamp() - self.stops[0].time.timestamp())

    @property
    def driving_s(self) -> int:
        return sum(stop.drive_s for stop in self.stops)

    @property
    def driven_m(self) -> int:
        return sum(stop.drive_m for stop in self.stops)


@dataclass(frozen=True, slots=True)
class Ride:
    """What is fixed about a booking before planning."""

    direct_s: int  # by the fastest route
    paid_m: int  # by the shortest route
    free_s: int | None = None  # `direct_s` on empty roads; None in a plan without traffic
    turn: Turn = field(default=ANY_TIME, compare=False, repr=False)  # only while routes are made; never stored


@dataclass(frozen=True, slots=True)
class Unplanned:
    booking: str
    cause: Cause
    reason: str


@dataclass(frozen=True, slots=True)
class MapStamp:
    """Which roads a plan was made on."""

    name: str
    version: str
    approximate: bool = False


@dataclass(frozen=True)
class Plan:
    date: dt.date  # the service day
    routes: tuple[Route, ...]
    rides: Mapping[str, Ride]  # of every planned booking
    unplanned: tuple[Unplanned, ...] = ()
    rules: Rules = field(default_factory=Rules)
    shares: Mapping[str, float] = field(default_factory=dict)  # by subcontractor; they add up to 1
    mode: Mode = Mode.OPTIMISED
    map: MapStamp | None = None  # None for a given matrix
    warnings: tuple[RideWarning, ...] = ()

    def paid_m(self, route: Route) -> int:
        return sum(self.rides[booking].paid_m for booking in route.bookings)
