"""Where a day's bookings and bases lie on the roads."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.day.given_matrix import GivenMatrix
from routing.day.leg_hours import LegHours
from routing.day.timed_travel import TimedTravel, travel_by_the_hour
from routing.errors import InputError, Message, Problem
from routing.model.booking import Booking
from routing.model.charger import Charger
from routing.model.fleet import Base, Fleet
from routing.model.plan import Cause, Ride, Unplanned
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S, Places, Travel
from routing.roads.road_map import RoadMap

Roads = RoadMap | GivenMatrix
Counts = NDArray[np.int64]


class Leg(NamedTuple):
    drive_s: int  # in the usual traffic
    drive_m: int
    free_s: int | None  # on empty roads; None without traffic


class Sites:
    """Every booking ends up either in `rides` or, with the reason, in `unreachable`.

    `travel` is on empty roads. `rides` and `legs` are in the traffic of the rules, by way of `hours`.
    """

    def __init__(
        self, bookings: Sequence[Booking], fleet: Fleet, roads: Roads, threads: int | None = None, *, rules: Rules
    ) -> None:
        self.travel: Travel
        self.approximate = isinstance(roads, RoadMap) and roads.stamp.approximate
        chargers = fleet.chargers if rules.electric else ()
        if isinstance(roads, GivenMatrix):
            roads.require_size(len(bookings), len(fleet.bases), len(fleet.chargers))
            located, self.travel = list(bookings), roads
        else:
            located = [booking for booking in bookings if booking.origin.point and booking.destination.point]
            ends = [end.point for booking in located for end in (booking.origin, booking.destination) if end.point]
            others = [base.point for base in fleet.bases] + [charger.point for charger in chargers]
            self.travel = travel_by_the_hour(roads, located, [*ends, *others], rules, threads)
        self._pickups = {booking.id: 2 * number for number, booking in enumerate(located)}
        self._bases = {base.id: 2 * len(located) + number for number, base in enumerate(fleet.bases)}
        self._chargers = {one.id: 2 * len(located) + number for number, one in enumerate(chargers, len(fleet.bases))}
        self._on_road = self.travel.on_road
        self.chargers = [charger for charger in chargers if self._on_road[self._chargers[charger.id]]]
        if off_road := [base for base in fleet.available_bases if not self._on_road[self._bases[base.id]]]:
            raise InputError(Problem(Message("base {base} is not near a road of the map", base=b.id)) for b in off_road)

        pickups, dropoffs = range(0, 2 * len(located), 2), range(1, 2 * len(located), 2)
        free_s, direct_m = self.travel.legs(pickups, dropoffs)
        self.hours = LegHours(located, free_s, rules) if rules.traffic and located else None
        direct = self._timed(pickups, dropoffs, free_s, direct_m)
        self.rides = {
            booking.id: Ride(leg.drive_s, paid_m, leg.free_s)
            for booking, leg, paid_m in zip(
                located, direct, self.travel.shortest_m(pickups, dropoffs).tolist(), strict=True
            )
            if leg.drive_s < UNREACHABLE_S
        }
        self.unreachable = [self._why_unreachable(booking) for booking in bookings if booking.id not in self.rides]

    def of_stops(self, bookings: Iterable[Booking]) -> list[int]:
        """The places in `travel` of each booking's pickup and drop-off."""
        return [self._pickups[booking.id] + end for booking in bookings for end in (0, 1)]

    def of_base(self, base_id: str) -> int:
        return self._bases[base_id]

    def of_bases(self, bases: Iterable[Base]) -> list[int]:
        return [self._bases[base.id] for base in bases]

    def of_chargers(self, chargers: Sequence[Charger]) -> list[int]:
        if unknown := [charger.id for charger in chargers if charger.id not in self._chargers]:
            raise InputError(Message("A route has been at charger {charger}, which is unknown.", charger=unknown[0]))
        return [self._chargers[charger.id] for charger in chargers]

    def legs(self, origins: Places, destinations: Places) -> list[Leg]:
        """Pair by pair."""
        return self._timed(origins, destinations, *self.travel.legs(origins, destinations))

    def _timed(self, origins: Places, destinations: Places, free_s: Counts, metres: Counts) -> list[Leg]:
        if self.hours is None:
            return [Leg(*pair, None) for pair in zip(free_s.tolist(), metres.tolist(), strict=True)]
        usual_s = self.hours.usual_s(np.asarray(origins, np.intp), np.asarray(destinations, np.intp), free_s)
        return list(map(Leg, usual_s.tolist(), metres.tolist(), free_s.tolist()))

    def _why_unreachable(self, booking: Booking) -> Unplanned:
        if booking.id not in self._pickups:
            if booking.origin.point is None:
                return Unplanned(booking.id, Cause.ADDRESS, Message("The pickup address is not resolved."))
            return Unplanned(booking.id, Cause.ADDRESS, Message("The drop-off address is not resolved."))
        pickup, dropoff = self.of_stops([booking])
        if not self._on_road[pickup]:
            return Unplanned(booking.id, Cause.NO_ROAD, Message("There is no road connection near the pickup."))
        if not self._on_road[dropoff]:
            return Unplanned(booking.id, Cause.NO_ROAD, Message("There is no road connection near the drop-off."))
        reason = Message("There is no road connection from the pickup to the drop-off.")
        if isinstance(self.travel, TimedTravel) and self.travel.connects_when_open(pickup, dropoff):
            reason = Message("A road or ferry that this ride needs is closed for part of the time that it takes.")
        return Unplanned(booking.id, Cause.NO_CONNECTION, reason)
