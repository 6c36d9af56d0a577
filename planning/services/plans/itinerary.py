"""A route as people read it: numbered stops, who is aboard, and how much room each stop has."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.utils import timezone

from planning.models import Booking, Order, Route, Stop
from planning.models.route import charger_from_json
from planning.prepared import Prepared
from planning.services.driving.stops import timing_of
from routing.model.place import Location
from routing.model.plan import Ride, StopKind
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s

_stops_of = Prepared(lambda routes: Stop.objects.filter(route__in=routes))
_orders_of = Prepared(
    lambda routes: Order.objects.filter(pk__in=Stop.objects.filter(route__in=routes).values("order")).select_related(
        "booking"
    )
)


class ItineraryStop(NamedTuple):
    stop: Stop
    number: int | None  # pickups and drop-offs are numbered from 1
    location: Location
    aboard: tuple[Booking, ...]  # on leaving
    rules: Rules  # of its plan

    @property
    def slack_s(self) -> int | None:
        """How much later the stop could be before this ride's window or ride limit breaks."""
        booking = self.stop.booking
        return _slack_s(self.stop, booking, self.rules) if booking else None

    @property
    def persons_aboard(self) -> int:
        return sum(booking.persons for booking in self.aboard)


def itinerary(route: Route) -> list[ItineraryStop]:
    return itineraries([route])[route]


def itineraries(routes: Sequence[Route]) -> dict[Route, list[ItineraryStop]]:
    """In two queries, however many routes there are. Each stop has its booking as it was ordered."""
    stops = defaultdict(list)
    route_ids = [route.pk for route in routes]
    orders = {order.pk: order for order in _orders_of(route_ids)}
    for stop in _stops_of(route_ids):
        stops[stop.route_id].append(stop)
    for route in routes:
        _put_orders(route, stops[route.pk], orders)
    return {route: _visits(route, stops[route.pk]) for route in routes}


def _put_orders(route: Route, stops: Sequence[Stop], orders: Mapping[int, Order]) -> None:
    ordered: dict[int, Booking] = {}
    service_day = route.plan.service_day
    for stop in stops:
        if stop.order_id is None:
            continue
        order = orders[stop.order_id]
        if order.pk not in ordered:
            ordered[order.pk] = order.as_booking()
            if order.booking.service_day != service_day:  # to this route, that is a cancellation
                ordered[order.pk].cancelled_at = order.booking.cancelled_at or timezone.now()
        Stop.booking.field.set_cached_value(stop, ordered[order.pk])
        stop.about_to_change = order.terms != order.booking.terms


def _visits(route: Route, stops: Sequence[Stop]) -> list[ItineraryStop]:
    base, rules = Location(route.base_point, address=route.base_code), route.plan.rules
    visits: list[ItineraryStop] = []
    aboard: tuple[Booking, ...] = ()
    number = 0
    for stop in stops:
        Stop.route.field.set_cached_value(stop, route)
        if (booking := stop.booking) is None:
            place = visits[-1].location if stop.kind == StopKind.BREAK else base
            if stop.charger:
                charger = charger_from_json(stop.charger)
                place = Location(charger.point, address=f"{charger.id} {charger.name}".strip())
            visits.append(ItineraryStop(stop, None, place, aboard, rules))
            continue
        number += 1
        if stop.kind == StopKind.PICKUP:
            place, aboard = booking.origin, (*aboard, booking)
        else:
            place, aboard = booking.destination, tuple(other for other in aboard if other.pk != booking.pk)
        visits.append(ItineraryStop(stop, number, place, aboard, rules))
    return visits


def _slack_s(stop: Stop, booking: Booking, rules: Rules) -> int | None:
    ride = timing_of(booking)
    until_booked = ride.booked_at(rules.zone) - stop.time
    if stop.kind == StopKind.PICKUP:
        window = until_booked + dt.timedelta(minutes=rules.pickup_late_minutes)
        return None if booking.arrive_by else round(window.total_seconds())
    longest_s = most_after_pickup_s(ride, Ride(stop.direct_s or 0, 0), rules) - rules.boarding_s(ride.aid)
    until_limit = longest_s - (stop.ride_s or 0)
    return min(until_limit, round(until_booked.total_seconds())) if booking.arrive_by else until_limit
