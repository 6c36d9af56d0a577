"""Why a ride that the roads connect can still have no route."""

from collections.abc import Sequence

from routing.day.journeys import Span
from routing.errors import Message
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import Cause, Ride, Unplanned
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S


def no_free_vehicle(booking: Booking) -> Unplanned:
    return Unplanned(booking.id, Cause.FLEET, Message("Every vehicle that could take this ride is in use."))


def why_not_even_alone(booking: Booking, ride: Ride, rules: Rules, trips: Sequence[tuple[Base, int, int]]) -> Unplanned:
    """`trips` has each base with the seconds from it to the pickup, and from the drop-off back."""
    fitting = {
        name
        for name, layouts in rules.vehicles.items()
        if any(booking.wheelchair_places <= places and booking.seats <= seats for places, seats in layouts)
    }
    trips = [(base, out_s, back_s) for base, out_s, back_s in trips if _has_any(base, fitting)]
    if not trips:
        needs = {"places": booking.wheelchair_places, "seats": booking.seats}
        reason = Message(
            "No subcontractor has a vehicle that fits: it needs {places} wheelchair place(s) and {seats} seat(s).",
            **needs,
        )
        if booking.wheelchair_places == 0:
            reason = Message("No subcontractor has a vehicle with {seats} seat(s).", seats=booking.seats)
        return Unplanned(booking.id, Cause.NO_VEHICLE, reason)

    if not (trips := [(base, out_s, back_s) for base, out_s, back_s in trips if max(out_s, back_s) < UNREACHABLE_S]):
        reason = Message("There is no road connection with any base that has a vehicle for this ride.")
        return Unplanned(booking.id, Cause.NO_CONNECTION, reason)
    ride_s, stretch_s = ride.direct_s + 2 * rules.boarding_s(booking.aid), 60 * rules.max_work_stretch_minutes

    def break_s(out_s: int, back_s: int) -> int:
        return 60 * rules.break_minutes if out_s + ride_s + back_s > stretch_s else 0

    whole_s = min(out_s + ride_s + break_s(out_s, back_s) + back_s for _, out_s, back_s in trips)
    if whole_s > 60 * rules.max_shift_minutes:
        reason = Message(
            "From base to base this ride takes at least {minutes} minutes, and a shift is at most {most}.",
            minutes=-(-whole_s // 60),
            most=rules.max_shift_minutes,
        )
        return Unplanned(booking.id, Cause.SHIFT, reason)
    trips = [
        (base, out_s, break_s(out_s, back_s) + back_s)
        for base, out_s, back_s in trips
        if out_s + ride_s + break_s(out_s, back_s) + back_s <= 60 * rules.max_shift_minutes
        if max(out_s + ride_s, back_s) <= stretch_s
    ]
    if not trips:
        reason = Message(
            "From every base, the driver would work more than {most} minutes without a break, or longer than a shift.",
            most=rules.max_work_stretch_minutes,
        )
        return Unplanned(booking.id, Cause.BREAK, reason)
    if not any(_is_open(booking, ride, rules, *trip) for trip in trips):
        reason = Message("Every base that could take this ride is closed at that time.")
        return Unplanned(booking.id, Cause.CLOSED, reason)
    if fitting & rules.electric.keys():
        reason = Message("No electric taxi can make this ride, even with charging, and no other vehicle is at hand.")
        return Unplanned(booking.id, Cause.RANGE, reason)
    return no_free_vehicle(booking)


def _is_open(booking: Booking, ride: Ride, rules: Rules, base: Base, out_s: int, back_s: int) -> bool:
    span, (opens, closes) = Span.of(booking, ride, rules), base.open_hours(booking.service_day, rules.zone)
    return opens + out_s <= span.last_boarding and span.soonest_out(opens + out_s) + back_s <= closes


def _has_any(base: Base, vehicles: set[str]) -> bool:
    return any(base.vehicle_limits.get(name, 1) > 0 for name in vehicles.intersection(base.vehicles))
