"""The rules about who is aboard, for a route whose stops are in a sound order."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile

from routing.errors import Message
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import Route, StopKind
from routing.model.rules import Layout, Rules
from routing.review.violation import FRONT_SEAT, SOLO, Violation

Party = Sequence[Booking]


def aboard_after_each_stop(route: Route, bookings: Mapping[str, Booking]) -> list[Party]:
    parties: list[Party] = []
    party: list[Booking] = []
    for stop in route.stops:
        if stop.kind == StopKind.PICKUP:
            party = [*party, bookings[stop.booking]]
        elif stop.kind == StopKind.DROPOFF:
            party = [booking for booking in party if booking.id != stop.booking]
        parties.append(party)
    return parties


def places_short(layouts: Sequence[Layout], party: Party) -> int:
    """How many seats and wheelchair places the best layout lacks."""
    places = sum(booking.wheelchair_places for booking in party)
    seats = sum(booking.seats for booking in party)
    return min(max(places - layout.wheelchair_places, 0) + max(seats - layout.seats, 0) for layout in layouts)


def load_violations(route: Route, bookings: Mapping[str, Booking], base: Base, rules: Rules) -> Iterator[Violation]:
    parties = aboard_after_each_stop(route, bookings)
    on_boarding = [party for stop, party in zip(route.stops, parties, strict=True) if stop.kind == StopKind.PICKUP]
    for party in on_boarding:
        yield from _sharing(route, party, rules)
    yield from _breaks(route, parties)
    yield from _vehicle(route, on_boarding, base, rules)


def _names(party: Party) -> str:
    return ", ".join(booking.id for booking in party)


def _sharing(route: Route, party: Party, rules: Rules) -> Iterator[Violation]:
    *others, newcomer = party
    if not others:
        return
    if not rules.pooling:
        sentence = Message("{bookings} share the vehicle, but pooling is off", bookings=_names(party))
        yield Violation(route.id, newcomer.id, "pooling", sentence, len(others))
    elif solo := next((booking for booking in party if booking.solo), None):
        company = _names([booking for booking in party if booking is not solo])
        sentence = Message("{booking} must travel alone, but shares with {others}", booking=solo.id, others=company)
        yield Violation(route.id, solo.id, SOLO, sentence, len(others))
    in_front = [booking for booking in party if booking.needs_front_seat]
    if newcomer.needs_front_seat and len(in_front) > 1:
        sentence = Message("{bookings} each need the front seat", bookings=_names(in_front))
        yield Violation(route.id, newcomer.id, FRONT_SEAT, sentence, len(in_front) - 1)


def _breaks(route: Route, parties: Sequence[Party]) -> Iterator[Violation]:
    for (previous, stop), party in zip(pairwise(route.stops), parties[1:], strict=True):
        if stop.kind != StopKind.BREAK:
            continue
        if party:
            sentence = Message("the break is taken with {bookings} aboard", bookings=_names(party))
            yield Violation(route.id, party[0].id, "break_minutes", sentence, len(party))
        elif previous.kind != StopKind.DROPOFF or stop.drive_s or stop.drive_m:
            yield Violation(route.id, "", "break_minutes", Message("the break is not where the last passenger got out"))


def _vehicle(route: Route, parties: Sequence[Party], base: Base, rules: Rules) -> Iterator[Violation]:
    at_base = [name for name in rules.vehicles if name in base.vehicles]
    if route.vehicle not in at_base:
        sentence = Message("base {base} has no {vehicle}", base=base.id, vehicle=route.vehicle)
        yield Violation(route.id, "", "vehicles", sentence)
        return
    fullest = max(parties, key=lambda party: places_short(rules.vehicles[route.vehicle], party))
    if short := places_short(rules.vehicles[route.vehicle], fullest):
        sentence = Message(
            "a {vehicle} is too small for {bookings}: it lacks {count} of the places needed",
            bookings=_names(fullest),
            vehicle=route.vehicle,
            count=short,
        )
        yield Violation(route.id, fullest[-1].id, "vehicles", sentence, short)
        return
    for smaller in takewhile(lambda name: name != route.vehicle, at_base):
        may_have_run_out = smaller in base.vehicle_limits
        if not may_have_run_out and not any(places_short(rules.vehicles[smaller], party) for party in parties):
            sentence = Message("it has a {vehicle} where a {smaller} fits", vehicle=route.vehicle, smaller=smaller)
            yield Violation(route.id, "", "vehicles", sentence)
            return
