"""The numbers of a day's versions and routes. One that subcontractors have seen never gets another meaning."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

from django.db.models import Max, QuerySet

from planning.models import Plan, Route, Stop, UsedNumbers
from planning.prepared import Prepared
from routing.editing.editor import number_of
from routing.model.plan import StopKind

Rides = frozenset[int]  # the ids of a route's bookings

_codes = Prepared(lambda date: Route.objects.filter(plan__service_day=date).values_list("code", flat=True).distinct())
_used = Prepared(lambda date: UsedNumbers.objects.filter(service_day=date))


def next_version(date: dt.date) -> int:
    stored = Plan.objects.filter(service_day=date).aggregate(last=Max("version", default=0))["last"]
    return max(stored, _before_a_restore(date).version) + 1


def last_route_number(date: dt.date) -> int:
    """The highest that any plan of the day has had."""
    return max([_before_a_restore(date).route, *map(number_of, _codes(date))])


def _before_a_restore(date: dt.date) -> UsedNumbers:
    return _used.first(date) or UsedNumbers(date, version=0, route=0)


def rides_by_code(routes: QuerySet[Route]) -> dict[str, Rides]:
    rides = defaultdict(set)
    pickups = Stop.objects.filter(route__in=routes, kind=StopKind.PICKUP)
    for code, booking_id in pickups.values_list("route__code", "booking"):
        rides[code].add(booking_id)
    return {code: frozenset(bookings) for code, bookings in rides.items()}


def codes_after(earlier: Mapping[str, Rides], routes: Sequence[tuple[str, Rides]], date: dt.date) -> list[str]:
    """A code for each route: that of the earlier route with the same rides, or else a new one.

    A route that comes with a code keeps it if the earlier route of that code had one of its rides.
    """
    # Two routes can have the same rides: a no-show's, and the one that fetches that passenger later.
    kept = {code for code, rides in routes if earlier.get(code) == rides}
    by_rides = {rides: code for code, rides in earlier.items() if code not in kept}
    taken = {by_rides.get(rides) for code, rides in routes if code not in kept}
    numbers = count(last_route_number(date) + 1)
    codes = []
    for code, rides in routes:
        if code in kept:
            codes.append(code)
        elif rides in by_rides:
            codes.append(by_rides.pop(rides))
        elif code not in taken and rides & earlier.get(code, frozenset()):
            codes.append(code)
        else:
            codes.append(f"R{next(numbers):04}")
    return codes
