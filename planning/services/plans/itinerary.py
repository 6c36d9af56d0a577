"""A route as people read it: numbered stops, who is aboard, and how much room each stop has."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from functools import lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from planning.models import Booking, Order, Route, Stop
from planning.models.order import AS_BOOKING, ordered_booking
from planning.models.route import charger_from_json
from planning.prepared import Prepared
from routing.model import booking as engine
from routing.model.place import Location
from routing.model.plan import Ride, StopKind
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s


@Prepared
def _stops_of(routes: Collection[int]) -> QuerySet[Stop]:
    """The time is text in UTC, since Django takes far longer than Python to read it."""
    return Stop.objects.filter(route__in=routes).defer("time").annotate(written_time=Cast("time", TextField()))


@Prepared
def _orders_of(routes: Collection[int]) -> QuerySet[Order, Any]:
    orders = Order.objects.filter(pk__in=Stop.objects.filter(route__in=routes).values("order"))
    return orders.values_list("pk", "booking__terms", *AS_BOOKING)


class ItineraryStop(NamedTuple):
    stop: Stop
    number: int | None  # pickups and drop-offs are numbered from 1
    location: Location
    aboard: tuple[Booking, ...]  # on leaving
    rules: Rules  # of its plan
    booking: Booking | None  # the stop's

    @property
    def slack_s(self) -> int | None:
        """How much later the stop could be before this ride's window or ride limit breaks."""
        return None if self.booking is None else _slack_s(self.stop, self.booking, self.rules)

    @property
    def persons_aboard(self) -> int:
        return sum([booking.persons for booking in self.aboard])


def itinerary(route: Route) -> list[ItineraryStop]:
    return itineraries([route])[route]


def itineraries(routes: Sequence[Route]) -> dict[Route, list[ItineraryStop]]:
    """In two queries, however many routes there are. Each stop has its booking as it was ordered."""
    stops, route_ids = defaultdict(list), [route.pk for route in routes]
    orders = {row[0]: (ordered_booking(row[2:]), row[1]) for row in _orders_of(route_ids)}
    for stop in _stops_of(route_ids):
        stop.time = dt.datetime.fromisoformat(stop.written_time.removesuffix("+00") + "Z")
        stops[stop.route_id].append(stop)
    return {route: _visits(route, stops[route.pk], orders) for route in routes}


def _visits(route: Route, stops: Sequence[Stop], orders: Mapping[int, tuple[Booking, str]]) -> list[ItineraryStop]:
    """`orders` has each booking as it was ordered, with the digest of its terms as they are now."""
    base, plan = Location(route.base_point, address=route.base_code), route.plan
    visits: list[ItineraryStop] = []
    aboard: tuple[Booking, ...] = ()
    number = 0
    for stop in stops:
        booking, terms = orders[stop.order_id] if stop.order_id else (None, "")
        stop._state.fields_cache = {"route": route, "booking": booking}  # assigning them takes ten times as long
        if booking is None:
            place = visits[-1].location if stop.kind == StopKind.BREAK else base
            if stop.charger:
                charger = charger_from_json(stop.charger)
                place = Location(charger.point, address=f"{charger.id} {charger.name}".strip())
            visits.append(ItineraryStop(stop, None, place, aboard, plan.rules, None))
            continue
        if booking.service_day != plan.service_day and not booking.cancelled_at:  # to this route, it is cancelled
            booking = stop.booking = copy(booking)
            booking.cancelled_at = timezone.now()
        number, stop.about_to_change = number + 1, terms != booking.terms
        if stop.kind == StopKind.PICKUP:
            place, aboard = booking.location("from"), (*aboard, booking)
        else:
            place, aboard = booking.location("to"), tuple([other for other in aboard if other.id != booking.id])
        visits.append(ItineraryStop(stop, number, place, aboard, plan.rules, booking))
    return visits


def _slack_s(stop: Stop, booking: Booking, rules: Rules) -> int | None:
    ride, booked = _timing(booking.date, booking.time, booking.aid, rules.time_zone)
    until_booked_s = round((booked - stop.time).total_seconds())
    if stop.kind == StopKind.PICKUP:
        return None if booking.arrive_by else until_booked_s + 60 * rules.pickup_late_minutes
    longest_s = most_after_pickup_s(ride, Ride(stop.direct_s or 0, 0), rules) - rules.boarding_s(ride.aid)
    until_limit_s = longest_s - (stop.ride_s or 0)
    return min(until_limit_s, until_booked_s) if booking.arrive_by else until_limit_s


@lru_cache(maxsize=4096)
def _timing(date: dt.date, time: dt.time, aid: str, time_zone: str) -> tuple[engine.Booking, dt.datetime]:
    """A day's bookings have few different ones."""
    ride = engine.Booking("", date, time, Location(), Location(), aid=engine.Aid(aid))
    return ride, ride.booked_at(ZoneInfo(time_zone))
