"""Divides the time between a passenger's rides before the search, which then keeps them in order without knowing.

Each ride gets a `Turn`, which narrows its windows. Rides that lie far enough apart get none.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from routing.day.encoded_day import EncodedDay
from routing.day.journeys import (
    Journey,
    OtherRide,
    Span,
    Spans,
    find_journeys,
    overlap,
    planned_spans,
    without_overlaps,
)
from routing.day.sites import Sites
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import ANY_TIME, RideWarning, Route, Turn
from routing.model.rules import Rules

# How much of the spare time the earlier ride gets. Half, unless that leaves one of the two without a route.
PARTS_TO_TRY = (0.5, 0.75, 0.25, 1.0, 0.0)
MOST_MARGIN_S = 600  # between two rides, with an on-time target: the first may run late
TRIED_AT_ONCE = 200  # rides; their matrix grows with the square


def give_turns(
    bookings: Sequence[Booking],
    bases: Sequence[Base],
    rules: Rules,
    sites: Sites,
    earlier: Sequence[Route] = (),
    fixed: Sequence[Route] = (),
    other_rides: Sequence[OtherRide] = (),
) -> list[RideWarning]:
    """Set the turns in `sites.rides`, and warn of the rides that cannot be kept in order.

    The turns leave room for the times of the `earlier` routes where they can, and always for the `fixed` ones
    and the `other_rides`.
    """
    rides = sites.rides | {other.booking.id: other.ride for other in other_rides}
    journeys, warnings = find_journeys([*bookings, *(other.booking for other in other_rides)], rides, rules)
    by_id = {booking.id: booking for journey in journeys for booking in journey}
    settled, preferred = planned_spans(fixed, by_id, rules), planned_spans(earlier, by_id, rules)
    settled |= {other.booking.id: other.span for other in other_rides}
    spans = {key: Span.of(booking, rides[key], rules) for key, booking in by_id.items()} | settled

    def without_a_route(journeys: Sequence[Journey]) -> set[str]:
        free = [booking for journey in journeys for booking in journey if booking.id not in settled]
        return _without_a_route(free, bases, rules, sites)

    def set_turns(turns: dict[str, Turn]) -> None:
        sites.rides.update({key: replace(rides[key], turn=turn) for key, turn in turns.items() if key not in settled})

    close = [journey for journey in journeys if any(_may_overlap(spans, *pair) for pair in pairwise(journey))]
    unplanned, pending = without_a_route(close), []
    for own in close:
        journey, overlaps = without_overlaps([one for one in own if one.id not in unplanned], spans, rules)
        warnings += overlaps
        pending.append(journey)
    for part in PARTS_TO_TRY:
        for journey in pending:
            set_turns(_divide(journey, spans, preferred, part, rules))
        stuck = without_a_route(pending)
        pending = [journey for journey in pending if any(booking.id in stuck for booking in journey)]
        preferred = {}
    for journey in pending:
        set_turns({booking.id: ANY_TIME for booking in journey})
        warnings += [overlap(then, first) for first, then in pairwise(journey) if _may_overlap(spans, first, then)]
    return warnings


def _may_overlap(spans: Spans, first: Booking, then: Booking) -> bool:
    return spans[first.id].last_out > spans[then.id].first_boarding


def _divide(journey: Journey, spans: Spans, preferred: Spans, part: float, rules: Rules) -> dict[str, Turn]:
    latest_boarding, out_by = {}, math.inf
    for booking in reversed(journey):
        latest_boarding[booking.id] = out_by = spans[booking.id].latest_boarding(out_by)
    turns, ready = {booking.id: ANY_TIME for booking in journey}, -math.inf
    for first, then in pairwise(journey):
        if not _may_overlap(spans, first, then):
            ready = -math.inf
            continue
        soonest = spans[first.id].soonest_out(ready)
        latest = min(spans[first.id].last_out, latest_boarding[then.id])
        soonest = max(soonest, min(spans[then.id].first_boarding, latest))
        if first.id in preferred and soonest <= preferred[first.id].last_out <= latest:
            soonest = preferred[first.id].last_out
        if then.id in preferred and soonest <= preferred[then.id].first_boarding <= latest:
            latest = preferred[then.id].first_boarding
        margin_s = min(MOST_MARGIN_S, (latest - soonest) // 2) if rules.on_time_target else 0
        ready = round(soonest + margin_s + part * (latest - soonest - margin_s))
        turns[first.id] = turns[first.id]._replace(arrives_by=ready - margin_s - rules.boarding_s(first.aid))
        turns[then.id] = Turn(boards_from=ready)
    return turns


def _without_a_route(bookings: Sequence[Booking], bases: Sequence[Base], rules: Rules, sites: Sites) -> set[str]:
    """The rides that the search could not even drive alone."""
    stuck = set()
    for first in range(0, len(bookings), TRIED_AT_ONCE):
        day = EncodedDay(bookings[first : first + TRIED_AT_ONCE], bases, rules, sites)
        stuck |= {booking.id for booking in day.bookings if day.best([booking.id]) is None}
    return stuck
