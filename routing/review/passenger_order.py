"""The one rule that spans routes: a passenger's next ride boards after they are out of the one before."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from routing.errors import Message
from routing.model.booking import Booking
from routing.model.passengers import with_several_rides
from routing.model.plan import Plan, StopKind, WarningKind
from routing.model.rules import Rules
from routing.review.timing import second_of
from routing.review.violation import PASSENGER_ORDER, Violation


def passenger_order_violations(plan: Plan, bookings: Mapping[str, Booking]) -> Iterator[Violation]:
    """A ride that the plan warns of as a duplicate or an overlap is exempt."""
    exempt = {one.booking for one in plan.warnings if one.kind in (WarningKind.DUPLICATE, WarningKind.OVERLAP)}
    passengers = with_several_rides(bookings.values())
    if not passengers:
        return
    stops = {(stop.booking, stop.kind): (route, stop) for route in plan.routes for stop in route.stops}
    for own in passengers:
        held = [one for one in own if one.id not in exempt and (one.id, StopKind.PICKUP) in stops]
        held = [one for one in held if (one.id, StopKind.DROPOFF) in stops]
        for first, then in pairwise(_in_booked_order(held, plan.rules)):
            (_, dropoff), (route, pickup) = stops[first.id, StopKind.DROPOFF], stops[then.id, StopKind.PICKUP]
            early_s = second_of(dropoff) + plan.rules.boarding_s(first.aid) - second_of(pickup)
            if early_s > 0:
                yield boards_too_soon(route.id, then.id, first.id, early_s)


def boards_too_soon(route: str, booking: str, earlier: str, early_s: int) -> Violation:
    sentence = Message(
        "{booking} boards {minutes} min before its passenger is out of {earlier}",
        booking=booking,
        minutes=-(-early_s // 60),
        earlier=earlier,
    )
    return Violation(route, booking, PASSENGER_ORDER, sentence, early_s / 60)


def _in_booked_order(bookings: Sequence[Booking], rules: Rules) -> list[Booking]:
    def window_closes(booking: Booking) -> float:
        return booking.booked_at(rules.zone).timestamp() + (0 if booking.arrive_by else 60 * rules.pickup_late_minutes)

    return sorted(bookings, key=window_closes)
