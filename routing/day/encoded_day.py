from collections.abc import Collection, Iterable, Iterator, Sequence

import numpy as np

from routing.day.encoding import encode_ledger, encode_problem
from routing.day.reasons import no_free_vehicle, why_not_even_alone
from routing.day.sites import Leg, Sites
from routing.day.timetable import Commitments, Visit, timetable
from routing.errors import InputError, Message
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import Route, StopKind, Unplanned
from routing.model.rules import Rules
from routing.progress import Report, silent
from routing.review.prices import longest_for_threshold_s
from routing.search.building import build_route, route_in_order, tidied
from routing.search.ledger import UNLIMITED, Ledger
from routing.search.problem import MOST_BASES, MOST_CHARGERS, Record, Records
from routing.search.route import MOST_RIDES, stops_of
from routing.search.workspace import MOST_DAY_RIDES, new_workspace


class EncodedDay:
    """Some bookings and bases, ready for the search, with the way from its routes to the plan's and back.

    All its bookings must be among `sites.rides`. Making one computes their matrix.
    """

    def __init__(
        self, bookings: Iterable[Booking], bases: Sequence[Base], rules: Rules, sites: Sites, report: Report = silent
    ) -> None:
        # In order of time, the legs that a route could use lie close together in memory.
        self.bookings = sorted(bookings, key=lambda booking: (booking.date, booking.time))
        self.bases, self.rules, self.sites = bases, rules, sites
        if len(self.bookings) > MOST_DAY_RIDES or len(bases) > MOST_BASES:
            most = {"rides": MOST_DAY_RIDES, "bases": MOST_BASES}
            raise InputError(Message("A day can have at most {rides} rides and {bases} bases.", **most))
        if len(sites.chargers) > MOST_CHARGERS:
            raise InputError(Message("A day can have at most {most} chargers.", most=MOST_CHARGERS))
        self.firms = list(dict.fromkeys(base.subcontractor for base in bases))
        self.problem = encode_problem(self.bookings, bases, rules, sites, report)
        self.work = new_workspace()
        self._places = sites.of_stops(self.bookings)
        self._by_id = {booking.id: booking for booking in self.bookings}
        self._ride_numbers = {booking.id: number for number, booking in enumerate(self.bookings)}
        self._base_numbers = {base.id: number for number, base in enumerate(bases)}
        self._all_free = encode_ledger(bases, self.firms, rules)

    def ledger(self, others: Iterable[Route] = (), *, only: Collection[str] | None = None) -> Ledger:
        """The vehicles that other routes leave free, at all bases or only at some, and what those routes pay."""
        ledger, vehicles = self._all_free.copy(), list(self.rules.vehicles)
        for route in others:
            if (base := self._base_numbers.get(route.base)) is not None and route.vehicle in vehicles:
                paid_m = sum(self.sites.rides[key].paid_m for key in route.bookings if key in self.sites.rides)
                ledger.firms["paid_m"][ledger.firm_of_base[base]] += paid_m
                ledger.free_vehicles[base, vehicles.index(route.vehicle)] -= 1
        if only is not None:
            ledger.free_vehicles[[base.id not in only for base in self.bases]] = 0
        ledger.free_vehicles.clip(min=0, out=ledger.free_vehicles)
        return ledger

    def best(self, booking_ids: Collection[str], ledger: Ledger | None = None) -> Record | None:
        """The best order, base and breaks for these rides, or None if no route keeps the rules."""
        if not 0 < len(booking_ids) <= MOST_RIDES:
            return None
        rides = sorted(self._ride_numbers[key] for key in booking_ids)
        return build_route(self.problem, ledger or self._all_free, self.work, rides)

    def encode(self, route: Route, ledger: Ledger) -> Record | None:
        """A plan's route in its own order and from its own base, or None if it no longer keeps the rules."""
        visits = [stop for stop in route.stops if stop.booking in self._ride_numbers]
        if not 0 < len(visits) <= 2 * MOST_RIDES:
            return None
        stops = [2 * self._ride_numbers[stop.booking] + (stop.kind == StopKind.DROPOFF) for stop in visits]
        at_its_base = np.array([[base.id == route.base] for base in self.bases])
        ledger = ledger._replace(free_vehicles=ledger.free_vehicles * at_its_base)
        return route_in_order(self.problem, ledger, self.work, stops)

    def tidied(self, route: Record) -> Record:
        """The route in the kindest of its cheapest orders, from the same base and with no other scarce vehicle."""
        free, base = np.zeros_like(self._all_free.free_vehicles), route["base"]
        free[base] = self._all_free.free_vehicles[base] == UNLIMITED
        free[base, route["vehicle"]] = 1
        return tidied(self.problem, self._all_free._replace(free_vehicles=free), self.work, route)

    def decode(self, routes: Records | Sequence[Record]) -> list[Route]:
        """The routes have no ids and fees yet."""
        tours = [list(self._tour(route)) for route in routes]
        origins = [place for tour in tours for place, _ in tour[:-1]]
        legs = iter(self.sites.legs(origins, [place for tour in tours for place, _ in tour[1:]]))
        return [
            self._timed(route, [Visit(StopKind.START), *(_reached(visit, next(legs)) for _, visit in tour[1:])])
            for route, tour in zip(routes, tours, strict=True)
        ]

    def why_unplanned(self, booking: Booking) -> Unplanned:
        if self.best([booking.id]) is not None:
            return no_free_vehicle(booking)
        pickup = 2 * self._ride_numbers[booking.id]
        trips = zip(self.bases, *self.problem.base_s[pickup : pickup + 2].tolist(), strict=True)
        return why_not_even_alone(booking, self.sites.rides[booking.id], self.rules, list(trips))

    def _tour(self, route: Record) -> Iterator[tuple[int, Visit]]:
        """Each visit with its place in `sites`, but without its leg."""
        charging = route["charging"]
        charges = {int(charge["after"]): charge for charge in charging["charges"][: charging["count"]]}
        home = place = self.sites.of_base(self.bases[route["base"]].id)
        visit = Visit(StopKind.START)
        for count, stop in enumerate([None, *stops_of(route).tolist()]):
            if stop is not None:
                kind = StopKind.DROPOFF if stop & 1 else StopKind.PICKUP
                place, visit = self._places[stop], Visit(kind, booking=self.bookings[stop >> 1].id)
            yield place, visit
            if count % 2 == 0 and route["breaks"] >> count // 2 & 1:
                yield place, Visit(StopKind.BREAK)
            if count in charges:
                charger, seconds = self.sites.chargers[charges[count]["charger"]], 60 * int(charges[count]["minutes"])
                yield self.sites.of_chargers([charger])[0], Visit(StopKind.CHARGE, charger=charger, charge_s=seconds)
        yield home, Visit(StopKind.END)

    def _timed(self, route: Record, visits: list[Visit]) -> Route:
        rules, base = self.rules, self.bases[route["base"]]
        longest_s = longest_for_threshold_s(rules, rides=int(route["ride_count"]), paid_m=int(route["paid_m"]))
        binding = Commitments(
            longest_s=longest_s if rules.on_time_target else None,  # only a margin could make it longer
            open_hours=base.open_hours(self.bookings[0].service_day, rules.zone),
        )
        if (stops := timetable(visits, self._by_id, self.sites.rides, rules, binding)) is None:
            raise RuntimeError(f"The search made a route that has no timetable: {visits}")
        return Route("", base.subcontractor, base.id, list(rules.vehicles)[route["vehicle"]], stops)


def _reached(visit: Visit, leg: Leg) -> Visit:
    return visit if visit.kind == StopKind.BREAK else visit._replace(**leg._asdict())
