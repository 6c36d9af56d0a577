"""The time that a passenger's other rides leave for a ride that is being edited."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from routing.day.journeys import Journey, OtherRide, Span, find_journeys, planned_spans
from routing.editing.situation import Situation
from routing.errors import Message
from routing.model.passengers import with_several_rides
from routing.model.plan import ANY_TIME, Ride, Route, StopKind, Turn
from routing.review.passenger_order import boards_too_soon
from routing.review.timing import second_of
from routing.review.violation import PASSENGER_ORDER, Violation


class Journeys:
    """The journeys of the situation's passengers, with their rides in other routes."""

    def __init__(self, situation: Situation, elsewhere: Sequence[OtherRide] = ()) -> None:
        self.elsewhere = {one.booking.id: one.span for one in elsewhere}
        drivable = [booking for booking in situation.bookings.values() if situation.can_drive(booking.id)]
        bookings = [one for own in with_several_rides([*drivable, *(one.booking for one in elsewhere)]) for one in own]
        rides = {one.booking.id: one.ride for one in elsewhere}
        rides |= {booking.id: situation.ride(booking.id) for booking in bookings if booking.id not in rides}
        self.all = find_journeys(bookings, rides, situation.rules)[0]
        self.by_booking = {booking.id: journey for journey in self.all for booking in journey}
        self.possible = {booking.id: Span.of(booking, rides[booking.id], situation.rules) for booking in bookings}


@dataclass(frozen=True)
class Turns:
    """Gives the rides of one route's successor their turns, from the other routes as they stand."""

    situation: Situation
    journeys: Journeys
    route_of: Callable[[str], Route | None]  # the route whose times for a ride still hold
    route_id: str
    binding: bool = True

    def rides(self, keys: Iterable[str]) -> dict[str, Ride]:
        return {key: replace(self.situation.ride(key), turn=self._turn(key)) for key in keys}

    def _turn(self, key: str) -> Turn:
        """The other rides count at their planned times. If those leave no room, at the best times they could get."""
        if (journey := self.journeys.by_booking.get(key)) is None or not self.binding:
            return ANY_TIME
        position, own = _position(journey, key), self._possible(key)
        before, after = journey[:position], journey[:position:-1]
        choices = [self._planned_or_possible, self._possible]
        readies = (_soonest_out([span_of(one.id) for one in before]) for span_of in choices)
        ready = next((time for time in readies if time <= own.last_boarding), -math.inf)
        deadlines = (_latest_boarding([span_of(one.id) for one in after]) for span_of in choices)
        out_by = next((time for time in deadlines if time >= own.soonest_out(ready)), math.inf)
        return Turn(ready, out_by - self.situation.rules.boarding_s(journey[position].aid))

    def violations(self, route: Route, rides: Mapping[str, Ride]) -> Iterator[Violation]:
        """`rides` have the turns that the route was made with."""
        own = {key: self.situation.bookings[key] for key in rides if key in self.journeys.by_booking}
        spans = planned_spans([route], own, self.situation.rules)
        for stop in (stop for stop in route.stops if stop.booking in own):
            key, turn = stop.booking, rides[stop.booking].turn
            journey = self.journeys.by_booking[key]
            position = _position(journey, key)
            if stop.kind == StopKind.PICKUP and position and not self.situation.has_boarded(key):
                earlier = journey[position - 1].id
                ready = max(turn.boards_from, spans[earlier].last_out if earlier in spans else -math.inf)
                if second_of(stop) < ready:
                    yield boards_too_soon(route.id, key, earlier, round(ready - second_of(stop)))
            elif stop.kind == StopKind.DROPOFF and second_of(stop) > turn.arrives_by:
                yield _arrives_too_late(route.id, key, journey[position + 1].id, second_of(stop) - turn.arrives_by)

    def _planned(self, key: str) -> Span | None:
        if (route := self.route_of(key)) is None:
            return self.journeys.elsewhere.get(key)
        return planned_spans([route], {key: self.situation.bookings[key]}, self.situation.rules)[key]

    def _planned_or_possible(self, key: str) -> Span:
        route = self.route_of(key)
        gets_new_times = route is not None and route.id == self.route_id
        return (None if gets_new_times else self._planned(key)) or self._possible(key)

    def _possible(self, key: str) -> Span:
        """A ride that has boarded or is overruled will not get better times than it has."""
        route = self.route_of(key)
        if route and (route.overruled or self.situation.has_boarded(key)) and (planned := self._planned(key)):
            return planned
        return self.journeys.possible[key]


def _position(journey: Journey, key: str) -> int:
    return [booking.id for booking in journey].index(key)


def _soonest_out(spans: Sequence[Span]) -> float:
    out = -math.inf
    for span in spans:
        out = span.soonest_out(min(out, span.last_boarding))
    return out


def _latest_boarding(last_first: Sequence[Span]) -> float:
    boarding = math.inf
    for span in last_first:
        boarding = span.latest_boarding(max(boarding, span.first_out))
    return boarding


def _arrives_too_late(route: str, booking: str, later: str, late_s: float) -> Violation:
    sentence = Message(
        "{booking} arrives {minutes} min too late for its passenger's next ride, {later}",
        booking=booking,
        minutes=math.ceil(late_s / 60),
        later=later,
    )
    return Violation(route, booking, PASSENGER_ORDER, sentence, late_s / 60)
