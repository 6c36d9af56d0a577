"""The rides of a stored plan by passenger. A large day is first sifted on a few columns, to keep pages quick."""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, NamedTuple

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from planning.models import Booking, Plan, Route, Stop
from planning.prepared import Prepared
from routing.day.journeys import SAME_TRIP_WITHIN_S, OtherRide, Span, find_journeys, without_overlaps
from routing.model import booking as engine
from routing.model.passengers import namesakes, possibly_of, with_several_rides
from routing.model.plan import Ride, RideWarning, StopKind


class _Passenger(NamedTuple):
    booking: int
    passenger_id: str
    passenger: str
    phone: str


class _Pickup(NamedTuple):
    """Its times are ISO text: Django takes longer to convert a whole day's than all else here together."""

    pk: int
    booking: int
    route: str  # its code
    time: str
    ride_s: int
    booked_date: str
    booked_time: str


@Prepared
def _passengers_on(date: dt.date) -> QuerySet[Booking, Any]:
    named = Booking.objects.filter(service_day=date).exclude(passenger_id="", passenger="")
    return named.values_list("pk", "passenger_id", "passenger", "phone")


@Prepared
def _pickups_of(plan_id: int, bookings: Collection[int]) -> QuerySet[Stop, Any]:
    stops = Route.objects.of_plan(plan_id).stops().filter(kind=StopKind.PICKUP, booking__in=bookings).order_by()
    time, *booked = (Cast(name, TextField()) for name in ("time", "order__date", "order__time"))
    return stops.values_list("pk", "booking", "route__code", time, "ride_s", *booked)


_stops = Prepared(lambda ids: Stop.objects.filter(pk__in=ids).select_related("route", "booking", "order"))


class Clash(NamedTuple):
    warning: RideWarning
    pickup: Stop  # of the later ride
    earlier_pickup: Stop
    is_booked_so: bool  # no plan could avoid it


class PassengerRides:
    """Among the plan's rides, but for the pickups with the ids `left_out`."""

    def __init__(self, plan: Plan, left_out: Collection[int]) -> None:
        self._plan, self._left_out, self._rules = plan, left_out, plan.rules

    def routes_of(self, bookings: Sequence[engine.Booking]) -> set[str]:
        """The codes of the routes that these passengers ride in."""
        return {pickup.route for pickup in self._of(bookings)}

    def inside(self, codes: Collection[str]) -> list[OtherRide]:
        return list(self._load(pickup for pickup in self._pickups(self._passengers) if pickup.route in codes).values())

    def outside(self, codes: Collection[str], bookings: Sequence[engine.Booking]) -> list[OtherRide]:
        """These passengers' rides in other routes."""
        return list(self._load(pickup for pickup in self._of(bookings) if pickup.route not in codes).values())

    @cached_property
    def clashes(self) -> list[Clash]:
        """By the time of pickup."""
        groups = (*with_several_rides(self._passengers), *namesakes(self._passengers))
        pickups = {pickup.booking: pickup for pickup in self._pickups(chain.from_iterable(groups))}
        planned_by_group = ([pickups[one.booking] for one in group if one.booking in pickups] for group in groups)
        loaded = self._load(pickup for own in planned_by_group if self._are_close(own) for pickup in own)
        stops = {one.booking.id: stop for stop, one in loaded.items()}
        rides = {one.booking.id: one.ride for one in loaded.values()}
        spans = {one.booking.id: one.span for one in loaded.values()}
        journeys, booked = find_journeys([one.booking for one in loaded.values()], rides, self._rules)
        planned = [warning for journey in journeys for warning in without_overlaps(journey, spans, self._rules)[1]]
        found = [Clash(one, stops[one.booking], stops[one.other], True) for one in booked]
        found += [Clash(one, stops[one.booking], stops[one.other], False) for one in planned]
        return sorted(found, key=lambda clash: (clash.pickup.time, clash.pickup.pk))

    @cached_property
    def _passengers(self) -> list[_Passenger]:
        return list(map(_Passenger._make, _passengers_on(self._plan.service_day)))

    def _pickups(self, passengers: Iterable[_Passenger]) -> list[_Pickup]:
        bookings = [one.booking for one in passengers]
        pickups = map(_Pickup._make, _pickups_of(self._plan.pk, bookings) if bookings else ())
        return [pickup for pickup in pickups if pickup.pk not in self._left_out]

    def _of(self, bookings: Sequence[engine.Booking]) -> list[_Pickup]:
        named = any(booking.passenger_id or booking.passenger for booking in bookings)
        return self._pickups(possibly_of(bookings, self._passengers)) if named else []

    def _are_close(self, own: Sequence[_Pickup]) -> bool:
        """True of every passenger with a clash, and of few others."""
        boarding_s = 2 * 60 * max(self._rules.boarding_minutes.values())
        apart_s = SAME_TRIP_WITHIN_S + 60 * self._rules.pickup_late_minutes
        moment = dt.datetime.fromisoformat
        booked = sorted((moment(f"{pickup.booked_date} {pickup.booked_time}"), pickup) for pickup in own)
        return any(
            (then_booked - first_booked).total_seconds() <= apart_s
            or (moment(then.time) - moment(first.time)).total_seconds() < first.ride_s + boarding_s
            for (first_booked, first), (then_booked, then) in pairwise(booked)
        )

    def _load(self, pickups: Iterable[_Pickup]) -> dict[Stop, OtherRide]:
        ids, loaded = [pickup.pk for pickup in pickups], {}
        for stop in _stops(ids) if ids else ():
            assert stop.order and stop.booking
            stop.order.booking = stop.booking
            booking = replace(stop.order.as_booking().to_engine(), id=stop.booking.reference)
            boarding = stop.time.timestamp()
            out = boarding + (stop.ride_s or 0) + 2 * self._rules.boarding_s(booking.aid)
            loaded[stop] = OtherRide(booking, Ride(stop.direct_s or 0, stop.paid_m or 0), Span.fixed(boarding, out))
        return loaded
