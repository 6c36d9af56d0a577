"""The rules about who is aboard, for a route whose stops are in a sound order."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile

from routing.errors import Message
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import Route, StopKind
from routing.model.rules import Layout, Rules
from routing.review.violation import FRONT_SEAT, SOLO, Violation

Aboard = Sequence[Booking]  # in the order of boarding


def aboard_after_each_stop(route: Route, bookings: Mapping[str, Booking]) -> list[Aboard]:
    loads: list[Aboard] = []
    aboard: list[Booking] = []
    for stop in route.stops:
        if stop.kind == StopKind.PICKUP:
            aboard = [*aboard, bookings[stop.booking]]
        elif stop.kind == StopKind.DROPOFF:
            aboard = [booking for booking in aboard if booking.id != stop.booking]
        loads.append(aboard)
    return loads


def places_short(layouts: Sequence[Layout], aboard: Aboard) -> int:
    """How many seats and wheelchair places the best layout lacks."""
    places = sum(booking.wheelchair_places for booking in aboard)
    seats = sum(booking.seats for booking in aboard)
    return min(max(places - layout.wheelchair_places, 0) + max(seats - layout.seats, 0) for layout in layouts)


def load_violations(route: Route, bookings: Mapping[str, Booking], base: Base, rules: Rules) -> Iterator[Violation]:
    loads = aboard_after_each_stop(route, bookings)
    on_boarding = [aboard for stop, aboard in zip(route.stops, loads, strict=True) if stop.kind == StopKind.PICKUP]
    for aboard in on_boarding:
        yield from _sharing(route, aboard, rules)
    yield from _breaks(route, loads)
    if rules.wheelchairs_last_in_first_out:
        yield from _wheelchair_order(route, loads)
    yield from _vehicle(route, on_boarding, base, rules)


def _names(aboard: Aboard) -> str:
    return ", ".join(booking.id for booking in aboard)


def _sharing(route: Route, aboard: Aboard, rules: Rules) -> Iterator[Violation]:
    *others, newcomer = aboard
    if not others:
        return
    if not rules.pooling:
        sentence = Message("{bookings} share the vehicle, but pooling is off", bookings=_names(aboard))
        yield Violation(route.id, newcomer.id, "pooling", sentence, len(others))
    elif solo := next((booking for booking in aboard if booking.solo), None):
        company = _names([booking for booking in aboard if booking is not solo])
        sentence = Message("{booking} must travel alone, but shares with {others}", booking=solo.id, others=company)
        yield Violation(route.id, solo.id, SOLO, sentence, len(others))
    in_front = [booking for booking in aboard if booking.needs_front_seat]
    if newcomer.needs_front_seat and len(in_front) > 1:
        sentence = Message("{bookings} each need the front seat", bookings=_names(in_front))
        yield Violation(route.id, newcomer.id, FRONT_SEAT, sentence, len(in_front) - 1)


def _breaks(route: Route, loads: Sequence[Aboard]) -> Iterator[Violation]:
    for (previous, stop), aboard in zip(pairwise(route.stops), loads[1:], strict=True):
        if stop.kind == StopKind.CHARGE and aboard:
            sentence = Message("it charges with {bookings} aboard", bookings=_names(aboard))
            yield Violation(route.id, aboard[0].id, "electric", sentence, len(aboard))
        if stop.kind != StopKind.BREAK:
            continue
        if aboard:
            sentence = Message("the break is taken with {bookings} aboard", bookings=_names(aboard))
            yield Violation(route.id, aboard[0].id, "break_minutes", sentence, len(aboard))
        elif previous.kind != StopKind.DROPOFF or stop.drive_s or stop.drive_m:
            yield Violation(route.id, "", "break_minutes", Message("the break is not where the last passenger got out"))


def _wheelchair_order(route: Route, loads: Sequence[Aboard]) -> Iterator[Violation]:
    for aboard, stop in zip(loads, route.stops[1:], strict=False):
        on_wheels = [booking.id for booking in aboard if booking.wheelchair_places]
        if stop.kind == StopKind.DROPOFF and stop.booking in on_wheels[:-1]:
            sentence = Message("{booking} cannot get out past {other}", booking=stop.booking, other=on_wheels[-1])
            yield Violation(route.id, stop.booking, "wheelchairs_last_in_first_out", sentence)


def _vehicle(route: Route, loads: Sequence[Aboard], base: Base, rules: Rules) -> Iterator[Violation]:
    at_base = [name for name in rules.vehicles if name in base.vehicles]
    if route.vehicle not in at_base:
        sentence = Message("base {base} has no {vehicle}", base=base.id, vehicle=route.vehicle)
        yield Violation(route.id, "", "vehicles", sentence)
        return
    fullest = max(loads, key=lambda aboard: places_short(rules.vehicles[route.vehicle], aboard))
    if short := places_short(rules.vehicles[route.vehicle], fullest):
        sentence = Message(
            "a {vehicle} is too small for {bookings}: it lacks {count} of the places needed",
            bookings=_names(fullest),
            vehicle=route.vehicle,
            count=short,
        )
        yield Violation(route.id, fullest[-1].id, "vehicles", sentence, short)
        return
    if rules.electric:  # then the range decides too, and an electric type goes before one on fuel
        return
    for smaller in takewhile(lambda name: name != route.vehicle, at_base):
        may_have_run_out = smaller in base.vehicle_limits
        if not may_have_run_out and not any(places_short(rules.vehicles[smaller], aboard) for aboard in loads):
            sentence = Message("it has a {vehicle} where a {smaller} fits", vehicle=route.vehicle, smaller=smaller)
            yield Violation(route.id, "", "vehicles", sentence)
            return
