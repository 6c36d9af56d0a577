"""What a planner should check about rides that are planned all the same."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from routing.day.journeys import find_journeys, planned_spans, without_overlaps
from routing.day.sites import Sites
from routing.errors import Message
from routing.model.booking import Booking
from routing.model.plan import NO_LENGTH_M, Plan, RideWarning, Route, Stop, StopKind, WarningKind

FAR_FROM_ROAD_M = 150
FAR_FROM_APPROXIMATE_ROAD_M = 1000  # the built-in map has no streets, so a third of all doors are over 150 m off
NO_LENGTH = Message("Both ends are at one spot on the map, so the ride has no driving time, paid km or fee.")


def with_road_notes(routes: Sequence[Route], bookings: Iterable[Booking], sites: Sites) -> tuple[Route, ...]:
    """Note on each stop the ferries of the leg to it, and how far its door is from the road."""
    by_id = {booking.id: booking for booking in bookings}
    least_m = FAR_FROM_APPROXIMATE_ROAD_M if sites.approximate else FAR_FROM_ROAD_M
    tours = [_places(route, by_id, sites) for route in routes]
    origins = [place for tour in tours for place in (tour[0], *tour[:-1])]
    destinations = [place for tour in tours for place in tour]
    notes = zip(sites.travel.ferries(origins, destinations), sites.travel.metres_to_road[destinations], strict=True)

    def noted(stop: Stop, ferries: tuple[str, ...], to_road_m: float) -> Stop:
        far_m = round(to_road_m) if stop.booking and least_m <= to_road_m < math.inf else 0
        return replace(stop, ferries=ferries, to_road_m=far_m)

    return tuple(replace(route, stops=tuple(noted(stop, *next(notes)) for stop in route.stops)) for route in routes)


def _places(route: Route, bookings: Mapping[str, Booking], sites: Sites) -> list[int]:
    places: list[int] = []
    for stop in route.stops:
        if stop.booking:
            places.append(sites.of_stops([bookings[stop.booking]])[stop.kind == StopKind.DROPOFF])
        elif stop.charger:
            places += sites.of_chargers([stop.charger])
        else:
            places.append(sites.of_base(route.base) if stop.kind in (StopKind.START, StopKind.END) else places[-1])
    return places


def with_warnings(plan: Plan, bookings: Sequence[Booking], clashes: Iterable[RideWarning] | None = None) -> Plan:
    """`clashes` are the duplicates and overlaps that were foreseen. Without them, the plan's own times decide."""
    by_id = {booking.id: booking for booking in bookings}
    found = [*(passenger_clashes(plan, by_id) if clashes is None else clashes)]
    for route in plan.routes:
        for key in route.bookings:
            found += booking_warnings(by_id[key], plan.rides[key].paid_m)
        found += road_warnings(route.stops)
    kinds = list(WarningKind)
    found.sort(key=lambda warning: (kinds.index(warning.kind), warning.booking))
    return replace(plan, warnings=tuple(warning for warning in found if warning.booking in plan.rides))


def passenger_clashes(plan: Plan, bookings: Mapping[str, Booking]) -> list[RideWarning]:
    journeys, warnings = find_journeys(bookings.values(), plan.rides, plan.rules)
    spans = planned_spans(plan.routes, {one.id: one for journey in journeys for one in journey}, plan.rules)
    return warnings + [found for journey in journeys for found in without_overlaps(journey, spans, plan.rules)[1]]


def booking_warnings(booking: Booking, paid_m: int) -> Iterator[RideWarning]:
    if booking.origin.approximate:
        sentence = Message("The pickup is planned at the middle of its postcode or town, not at the door.")
        yield RideWarning(booking.id, WarningKind.APPROXIMATE, sentence)
    if booking.destination.approximate:
        sentence = Message("The drop-off is planned at the middle of its postcode or town, not at the door.")
        yield RideWarning(booking.id, WarningKind.APPROXIMATE, sentence)
    if paid_m < NO_LENGTH_M:
        yield RideWarning(booking.id, WarningKind.ZERO_LENGTH, NO_LENGTH)


def road_warnings(stops: Sequence[Stop]) -> Iterator[RideWarning]:
    """Of one route. A crossing with nobody aboard counts for the ride that the vehicle makes it for."""
    aboard: list[str] = []
    last_out = ""
    for number, stop in enumerate(stops):
        for ferry in map(ferry_in_words, stop.ferries):
            next_in = next((later.booking for later in stops[number:] if later.booking), "")
            if aboard:
                sentence = Message("The ride takes {ferry}. Check that it sails at that hour.", ferry=ferry)
            elif next_in:
                sentence = Message("The taxi takes {ferry} to the pickup. Check that it sails then.", ferry=ferry)
            else:
                sentence = Message("The taxi takes {ferry} after this ride. Check that it sails then.", ferry=ferry)
            yield from (RideWarning(key, WarningKind.FERRY, sentence) for key in aboard or [next_in or last_out])
        if stop.to_road_m:
            yield RideWarning(stop.booking, WarningKind.FAR_FROM_ROAD, far_from_road(stop.kind, stop.to_road_m))
        if stop.kind == StopKind.PICKUP:
            aboard.append(stop.booking)
        elif stop.kind == StopKind.DROPOFF:
            aboard.remove(last_out := stop.booking)


def ferry_in_words(name: str) -> Message:
    return Message("the ferry {name}", name=name) if name else Message("a ferry")


def far_from_road(kind: StopKind, metres: int) -> Message:
    if kind == StopKind.PICKUP:
        return Message("The pickup is {metres} m from the road where the plan stops.", metres=metres)
    return Message("The drop-off is {metres} m from the road where the plan stops.", metres=metres)
