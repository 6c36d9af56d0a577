"""The rides of a stored plan by passenger. A large day is first sifted on a few columns, to keep pages quick."""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from django.db.models import QuerySet

from planning.models import Stop
from routing.day.journeys import SAME_TRIP_WITHIN_S, OtherRide, Span, find_journeys, without_overlaps
from routing.model import booking as engine
from routing.model.passengers import namesakes, possibly_of, with_several_rides
from routing.model.plan import Ride, RideWarning
from routing.model.rules import Rules


class _Pickup(NamedTuple):
    pk: int
    route: str  # its code
    passenger_id: str
    passenger: str
    phone: str
    time: dt.datetime
    ride_s: int
    booked_date: dt.date
    booked_time: dt.time


COLUMNS = (
    *("pk", "route__code", "booking__passenger_id", "booking__passenger", "booking__phone"),
    *("time", "ride_s", "order__date", "order__time"),
)


class Clash(NamedTuple):
    warning: RideWarning
    pickup: Stop  # of the later ride
    earlier_pickup: Stop
    is_booked_so: bool  # no plan could avoid it


class PassengerRides:
    """Among the rides of these pickups."""

    def __init__(self, pickups: QuerySet[Stop], rules: Rules) -> None:
        self._stops, self._rules = pickups, rules

    def routes_of(self, bookings: Sequence[engine.Booking]) -> set[str]:
        """The codes of the routes that these passengers ride in."""
        return {pickup.route for pickup in self._of(bookings)}

    def inside(self, codes: Collection[str]) -> list[OtherRide]:
        return list(self._load(pickup for pickup in self._pickups if pickup.route in codes).values())

    def outside(self, codes: Collection[str], bookings: Sequence[engine.Booking]) -> list[OtherRide]:
        """These passengers' rides in other routes."""
        return list(self._load(pickup for pickup in self._of(bookings) if pickup.route not in codes).values())

    @cached_property
    def clashes(self) -> list[Clash]:
        """By the time of pickup."""
        groups = (*with_several_rides(self._pickups), *namesakes(self._pickups))
        loaded = self._load(pickup for own in groups if self._are_close(own) for pickup in own)
        stops = {one.booking.id: stop for stop, one in loaded.items()}
        rides = {one.booking.id: one.ride for one in loaded.values()}
        spans = {one.booking.id: one.span for one in loaded.values()}
        journeys, booked = find_journeys([one.booking for one in loaded.values()], rides, self._rules)
        planned = [warning for journey in journeys for warning in without_overlaps(journey, spans, self._rules)[1]]
        found = [Clash(one, stops[one.booking], stops[one.other], True) for one in booked]
        found += [Clash(one, stops[one.booking], stops[one.other], False) for one in planned]
        return sorted(found, key=lambda clash: (clash.pickup.time, clash.pickup.pk))

    @cached_property
    def _pickups(self) -> list[_Pickup]:
        named = self._stops.exclude(booking__passenger_id="", booking__passenger="")
        return list(map(_Pickup._make, named.order_by().values_list(*COLUMNS)))

    def _of(self, bookings: Sequence[engine.Booking]) -> list[_Pickup]:
        named = any(booking.passenger_id or booking.passenger for booking in bookings)
        return possibly_of(bookings, self._pickups) if named else []

    def _are_close(self, own: Sequence[_Pickup]) -> bool:
        """True of every passenger with a clash, and of few others."""
        boarding_s = 2 * 60 * max(self._rules.boarding_minutes.values())
        apart_s = SAME_TRIP_WITHIN_S + 60 * self._rules.pickup_late_minutes
        booked = sorted((dt.datetime.combine(pickup.booked_date, pickup.booked_time), pickup) for pickup in own)
        return any(
            (then_booked - first_booked).total_seconds() <= apart_s
            or (then.time - first.time).total_seconds() < first.ride_s + boarding_s
            for (first_booked, first), (then_booked, then) in pairwise(booked)
        )

    def _load(self, pickups: Iterable[_Pickup]) -> dict[Stop, OtherRide]:
        stops = Stop.objects.select_related("route", "booking", "order").in_bulk([pickup.pk for pickup in pickups])
        loaded = {}
        for stop in stops.values():
            assert stop.order and stop.booking
            stop.order.booking = stop.booking
            booking = replace(stop.order.as_booking().to_engine(), id=stop.booking.reference)
            boarding = stop.time.timestamp()
            out = boarding + (stop.ride_s or 0) + 2 * self._rules.boarding_s(booking.aid)
            loaded[stop] = OtherRide(booking, Ride(stop.direct_s or 0, stop.paid_m or 0), Span.fixed(boarding, out))
        return loaded
