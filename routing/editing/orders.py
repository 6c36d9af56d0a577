"""Where a ride can go among a route's stops, with a quick estimate for each place. The others keep their order."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from routing.day.timetable import Visit, least_gaps_s
from routing.editing.situation import Call, Order, Situation
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import Route, StopKind
from routing.model.windows import most_after_pickup_s
from routing.review.load import places_short

CROWDING_S = 3600  # what a party that may not share the vehicle weighs against being late


class Estimate(NamedTuple):
    """Both measures are lower bounds: breaks and waiting aboard come with the timetable. The better one sorts first."""

    excess_s: int  # over the limits
    duration_s: int


def estimate(situation: Situation, order: Order, base: Base, visits: Sequence[Visit] = ()) -> Estimate:
    """With service and driving taken out, each window bounds the time at which the vehicle leaves its base.

    `visits` are those of the order with its charges, if it has any.
    """
    rules, visits = situation.rules, visits or situation.visits(order, base)
    *busy_until_s, busy_s = accumulate(least_gaps_s(visits, situation.bookings, rules))
    busy_until_call_s = [seconds for seconds, visit in zip(busy_until_s, visits[1:], strict=False) if visit.booking]
    leave_after, leave_by, excess_s = -math.inf, math.inf, 0.0
    boarded: dict[str, int] = {}
    for call, since_base_s in zip(order, busy_until_call_s, strict=True):
        if call.kind == StopKind.DROPOFF:
            if rules.wheelchairs_last_in_first_out and _is_blocked(situation, call.booking, boarded):
                excess_s += CROWDING_S
            longest_s = most_after_pickup_s(situation.bookings[call.booking], situation.ride(call.booking), rules)
            excess_s += max(0, since_base_s - boarded.pop(call.booking) - longest_s)
        else:
            boarded[call.booking] = since_base_s
            if _crowded(situation, [situation.bookings[key] for key in boarded], base):
                excess_s += CROWDING_S
        leave_after = max(leave_after, call.earliest - since_base_s)
        leave_by = min(leave_by, call.latest - since_base_s)
        excess_s += max(0, leave_after + since_base_s - call.latest)
    duration_s = busy_s + int(max(0, leave_after - leave_by))
    return Estimate(int(excess_s) + max(0, duration_s - 60 * rules.max_shift_minutes), duration_s)


def _is_blocked(situation: Situation, key: str, aboard: Iterable[str]) -> bool:
    on_wheels = [other for other in aboard if situation.bookings[other].wheelchair_places]
    return key in on_wheels[:-1]


def _crowded(situation: Situation, party: list[Booking], base: Base) -> bool:
    rules = situation.rules
    if len(party) > 1 and (not rules.pooling or any(booking.solo for booking in party)):
        return True
    if sum(booking.needs_front_seat for booking in party) > 1:
        return True
    return all(places_short(rules.vehicles[name], party) for name in base.vehicles if name in rules.vehicles)


def insertions(situation: Situation, route: Route, order: Order, key: str, *, in_time: bool) -> Iterator[Order]:
    """`in_time` leaves out the places that the windows alone rule out."""
    pickup, dropoff = situation.calls(key)
    places = range(_first_open_place(situation, route, order), len(order) + 1)
    dropoff_places = [place for place in places if not in_time or _in_time(order, place, dropoff)]
    for first in reversed(places):  # of equally good orders the first wins, and this one shares least
        if not in_time or _in_time(order, first, pickup):
            for last in dropoff_places:
                if last >= first:
                    yield (*order[:first], pickup, *order[first:last], dropoff, *order[last:])


def _in_time(order: Order, place: int, call: Call) -> bool:
    after_those_before = all(other.earliest <= call.latest for other in order[:place])
    return after_those_before and all(call.earliest <= other.latest for other in order[place:])


def _first_open_place(situation: Situation, route: Route, order: Order) -> int:
    """After the past, and after the stop that the vehicle is already driving to."""
    past = situation.past(route)
    made = sum(bool(stop.booking) for stop in past)
    if len(past) == len(route.stops):
        return len(order) + 1
    ahead = route.stops[len(past)]
    driving = past and situation.leaves_at(route) < situation.now
    next_booking = order[made].booking if made < len(order) else None
    return made + 1 if driving and (ahead.kind == StopKind.END or ahead.booking == next_booking) else made
