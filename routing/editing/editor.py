"""The routes as they stand during an edit."""

import copy
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Self

from routing.day.journeys import OtherRide
from routing.day.warnings import with_road_notes
from routing.editing.change import Change
from routing.editing.route_builder import Candidate, RouteBuilder, Vehicles
from routing.editing.situation import Situation
from routing.editing.turns import Journeys, Turns
from routing.errors import InputError, Message
from routing.model.fleet import Base
from routing.model.plan import Ride, Route, Unplanned
from routing.review.checker import check_route
from routing.review.violation import DRIVING_TIME, VEHICLE_LIMITS, Violation


def number_of(route_id: str) -> int:
    return int(route_id[1:]) if route_id[1:].isdecimal() else 0


class Editor:
    """Puts routes in and out of the situation's plan. No ride is added to a `closed` route.

    That plan may hold only some of the day's routes: `elsewhere`, `other_rides` and `last_number` stand for the rest.
    """

    def __init__(
        self,
        situation: Situation,
        *,
        closed: Collection[str] = (),
        elsewhere: Vehicles | None = None,
        last_number: int = 0,
        other_rides: Sequence[OtherRide] = (),
    ) -> None:
        self.situation, self.closed = situation, set(closed)
        self.waives_threshold = False  # for a planner's own edits, in which falling under it is only a price
        self.routes = {route.id: route for route in situation.plan.routes}
        self.journeys = Journeys(situation, other_rides)
        self._route_ids = {key: route.id for route in self.routes.values() for key in route.bookings}
        self._taken = Counter((route.base, route.vehicle) for route in self.routes.values()) + (elsewhere or Counter())
        self._last_number = max([last_number, *map(number_of, self.routes)])
        self._touched: dict[str, Candidate | None] = {}
        self._unplanned: dict[str, Unplanned] = {}

    def fork(self) -> Self:
        """For trying something out."""
        other = copy.copy(self)
        other.routes, other._route_ids, other._taken = self.routes.copy(), self._route_ids.copy(), self._taken.copy()
        other._touched, other._unplanned = self._touched.copy(), self._unplanned.copy()
        return other

    def route_of(self, key: str) -> Route | None:
        route = self.routes.get(self._route_ids.get(key, ""))
        return route if route and key in route.bookings else None

    def timed_route_of(self, key: str) -> Route | None:
        """None too while the route still has the times of a booking that has changed."""
        route = self.route_of(key)
        return None if route and key in self.situation.changed and route.id not in self._touched else route

    def turns(self, route_id: str) -> Turns:
        return Turns(self.situation, self.journeys, self.timed_route_of, route_id)

    def base_of(self, route: Route) -> Base:
        if (base := self.situation.fleet.base_by_id.get(route.base)) is None:
            raise InputError(Message("Base {base} of route {route} no longer exists.", base=route.base, route=route.id))
        return base

    def builder(self, route: Route | None = None, *, whole: bool = False) -> RouteBuilder:
        """Without a route, for a new one."""
        if route is None:
            route = Route(f"R{self._last_number + 1:04}", "", "", "", ())
        whole = whole or self.waives_threshold
        builder = RouteBuilder(self.situation, route, self._taken, self.turns(route.id), self._overruled(route), whole)
        if not self.situation.delay_s(route):
            return builder
        # What its delay breaks is no fault of the edit, as long as it gets no worse.
        gone = [key for key in route.bookings if not self.situation.can_drive(key)]
        if any(map(self.situation.has_boarded, gone)):
            return builder
        return builder.tolerating(self.situation.order_of(route, without=gone), self.base_of(route))

    def put(self, candidate: Candidate) -> Self:
        self.remove(candidate.route.id)
        self.routes[candidate.route.id], self._touched[candidate.route.id] = candidate.route, candidate
        self._taken[candidate.route.base, candidate.route.vehicle] += 1
        self._last_number = max(self._last_number, number_of(candidate.route.id))
        for key in candidate.route.bookings:
            self._unplanned.pop(key, None)
            self._route_ids[key] = candidate.route.id
        return self

    def remove(self, route_id: str) -> None:
        if route := self.routes.pop(route_id, None):
            self._taken[route.base, route.vehicle] -= 1
            self._touched[route_id] = None

    def leave_out(self, entry: Unplanned) -> None:
        self._unplanned[entry.booking] = entry

    def change(self) -> Change:
        """All that has been done since the situation's plan."""
        candidates = [candidate for candidate in self._touched.values() if candidate]
        rides: dict[str, Ride] = {key: ride for candidate in candidates for key, ride in candidate.rides.items()}
        return Change(
            tuple(route for route in self.situation.plan.routes if route.id in self._touched),
            with_road_notes([one.route for one in candidates], self.situation.bookings.values(), self.situation.sites),
            rides,
            tuple(self._unplanned.values()),
            tuple(fault for candidate in candidates for fault in candidate.violations),
        )

    def _overruled(self, route: Route) -> list[Violation]:
        """What a planner has accepted need not be accepted again, as long as it gets no worse."""
        situation = self.situation
        if not route.overruled or (base := situation.fleet.base_by_id.get(route.base)) is None:
            return []
        known = situation.bookings.keys() - situation.changed
        rest = replace(route, stops=tuple(stop for stop in route.stops if not stop.booking or stop.booking in known))
        rides = candidate.rides if (candidate := self._touched.get(route.id)) else situation.plan.rides
        faults = check_route(rest, situation.bookings, base, rides, situation.rules, kept=True)
        return [fault for fault in faults if fault.rule not in (DRIVING_TIME, VEHICLE_LIMITS)]
