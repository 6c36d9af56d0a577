"""What an edit has to reckon with: today's bookings, roads and time."""

import copy
import datetime as dt
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

from routing.day.sites import Leg, Roads, Sites
from routing.day.timetable import Visit
from routing.editing.chargers import ChargerFinder
from routing.model.booking import Booking
from routing.model.charger import Charger
from routing.model.fleet import Base, Fleet
from routing.model.place import Point
from routing.model.plan import Plan, Ride, Route, Stop, StopKind
from routing.model.windows import windows_of_ends
from routing.review.timing import second_of
from routing.roads.road_map import RoadMap

LONG_AGO = -(10**12)


class Call(NamedTuple):
    """A pickup or a drop-off that has no time yet. Each end's window also bounds the other end."""

    booking: str
    kind: StopKind
    place: int
    earliest: int
    latest: int

    def allows(self, time: int) -> bool:
        return self.earliest <= time <= self.latest


Order = tuple[Call, ...]
Bases = Sequence[Base]


class Whereabouts(NamedTuple):
    """Where a vehicle really is."""

    made: int  # how many of its route's stops are behind it
    leaves_at: float  # from the last of those; as late as makes the planned leg end when the vehicle is expected


class Situation:
    """A plan with the bookings, roads and clock of now. Give it only the bookings of the routes concerned.

    `changed` names the bookings whose time, place or needs are no longer those that were planned. `undriven` names
    the routes that their subcontractor has rejected: they have no past, whatever the time. A route without
    `whereabouts` is taken to have run as planned.
    """

    def __init__(
        self,
        plan: Plan,
        bookings: Sequence[Booking],
        fleet: Fleet,
        roads: Roads,
        *,
        now: dt.datetime | None = None,
        changed: Collection[str] = (),
        undriven: Collection[str] = (),
        whereabouts: Mapping[str, Whereabouts] | None = None,
    ) -> None:
        self.plan, self.rules, self.fleet = plan, plan.rules, fleet
        self.bookings = {booking.id: booking for booking in bookings}
        self.now = math.ceil(now.timestamp()) if now else LONG_AGO
        self.changed, self.undriven = set(changed), undriven
        self.whereabouts = whereabouts or {}
        self.sites = Sites(bookings, _with_chargers_of(plan, fleet, roads), roads, rules=plan.rules)
        self._chargers = {one.id: one for one in self.sites.chargers if one.id in fleet.charger_by_id}  # to be used
        self._finder = ChargerFinder(list(self._chargers.values()))
        self._legs: dict[tuple[int, int], Leg] = {}  # by origin and destination
        self._calls: dict[str, tuple[Call, Call]] = {}
        self._made = {stop.booking: stop.kind for route in plan.routes for stop in self.past(route) if stop.booking}

    def without_clock(self) -> Self:
        other = copy.copy(self)
        other.now = LONG_AGO
        return other

    def without_subcontractors(self, codes: Collection[str]) -> Self:
        other = copy.copy(self)
        firms = (replace(firm, available=False) if firm.code in codes else firm for firm in self.fleet.subcontractors)
        other.fleet = replace(self.fleet, subcontractors=tuple(firms))
        return other

    def past(self, route: Route) -> tuple[Stop, ...]:
        if known := self.whereabouts.get(route.id):
            return route.stops[: known.made]
        return tuple(stop for stop in route.stops if second_of(stop) < self.now and route.id not in self.undriven)

    def leaves_at(self, route: Route) -> int:
        """When the vehicle sets off for its next stop, of which there must be one."""
        if known := self.whereabouts.get(route.id):
            return math.ceil(known.leaves_at)
        ahead = route.stops[len(self.past(route))]
        return second_of(ahead) - ahead.drive_s

    def delay_s(self, route: Route) -> int:
        """At its next stop."""
        if (made := len(self.past(route))) == len(route.stops):
            return 0
        return max(0, self.leaves_at(route) + route.stops[made].drive_s - second_of(route.stops[made]))

    def has_boarded(self, key: str) -> bool:
        return key in self._made

    def can_drive(self, key: str) -> bool:
        return key in self.sites.rides

    def ride(self, key: str) -> Ride:
        """Paid km was fixed before planning, but the direct time follows the roads."""
        planned, fresh = self.plan.rides.get(key), self.sites.rides.get(key)
        if planned and (fresh is None or self._made.get(key) == StopKind.DROPOFF):
            return planned
        assert fresh is not None
        return replace(fresh, paid_m=planned.paid_m) if planned and key not in self.changed else fresh

    def calls(self, key: str) -> tuple[Call, Call]:
        if key not in self._calls:
            booking = self.bookings[key]
            pickup, dropoff = windows_of_ends(booking, self.ride(key), self.rules)
            origin, destination = self.sites.of_stops([booking])
            self._calls[key] = (
                Call(key, StopKind.PICKUP, origin, *pickup),
                Call(key, StopKind.DROPOFF, destination, *dropoff),
            )
        return self._calls[key]

    def call_of(self, stop: Stop) -> Call:
        pickup, dropoff = self.calls(stop.booking)
        return pickup if stop.kind == StopKind.PICKUP else dropoff

    def order_of(self, route: Route, without: Collection[str] = ()) -> Order:
        return tuple(self.call_of(stop) for stop in route.stops if stop.booking and stop.booking not in without)

    def tour(self, order: Order, base: Base) -> list[int]:
        (home,) = self.sites.of_bases([base])
        return [home, *(call.place for call in order), home]

    def visits(self, order: Order, base: Base) -> list[Visit]:
        """From the base and back, without breaks."""
        *legs, back = self.legs(list(pairwise(self.tour(order, base))))
        calls = (Visit.after(leg, call.kind, call.booking) for call, leg in zip(order, legs, strict=True))
        return [Visit(StopKind.START), *calls, Visit.after(back, StopKind.END)]

    def may_charge_at(self, charger: Charger) -> bool:
        """Whether a planned charge still has its charger."""
        return charger.is_served_by(self._chargers.get(charger.id))

    def chargers_between(self, origin: int, destination: int) -> list[Charger]:
        return self._finder.between(self._points[origin], self._points[destination])

    def place_of(self, stop: Stop, base: Base) -> int:
        if stop.charger:
            return self.place_of_charger(stop.charger)
        return self.call_of(stop).place if stop.booking else self.sites.of_base(base.id)

    def place_of_charger(self, charger: Charger) -> int:
        return self.sites.of_chargers([charger])[0]

    @cached_property
    def _points(self) -> dict[int, Point | None]:
        drivable = [booking for booking in self.bookings.values() if self.can_drive(booking.id)]
        points = [end.point for booking in drivable for end in (booking.origin, booking.destination)]
        points += [base.point for base in self.fleet.bases] + [charger.point for charger in self.sites.chargers]
        places = self.sites.of_stops(drivable) + self.sites.of_bases(self.fleet.bases)
        return dict(zip(places + self.sites.of_chargers(self.sites.chargers), points, strict=True))

    def legs(self, pairs: Sequence[tuple[int, int]]) -> list[Leg]:
        self.look_up(pairs)
        return [self._legs[pair] for pair in pairs]

    def look_up(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Legs are far cheaper in one batch than one by one."""
        if missing := list(set(pairs).difference(self._legs)):
            origins, destinations = zip(*missing, strict=True)
            self._legs.update(zip(missing, self.sites.legs(origins, destinations), strict=True))

    def look_up_among(self, places: Collection[int]) -> None:
        self.look_up((origin, destination) for origin in places for destination in places)

    def look_up_tours(self, tours: Iterable[Sequence[int]]) -> None:
        self.look_up(pair for tour in tours for pair in pairwise(tour))


def _with_chargers_of(plan: Plan, fleet: Fleet, roads: Roads) -> Fleet:
    """A vehicle may stand at a charger that is no longer to be used. A given matrix has no room for that one."""
    if not isinstance(roads, RoadMap):
        return fleet
    planned = {stop.charger.id: stop.charger for route in plan.routes for stop in route.stops if stop.charger}
    return replace(fleet, chargers=tuple((planned | fleet.charger_by_id).values()))
