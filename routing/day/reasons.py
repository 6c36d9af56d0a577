"""Why a ride that the roads connect can still have no route."""

from collections.abc import Sequence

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

    drives = [out_s + back_s for _, out_s, back_s in trips if max(out_s, back_s) < UNREACHABLE_S]
    if not drives:
        reason = Message("There is no road connection with any base that has a vehicle for this ride.")
        return Unplanned(booking.id, Cause.NO_CONNECTION, reason)
    work_s = min(drives) + ride.direct_s + 2 * rules.boarding_s(booking.aid)
    whole_s = work_s + (60 * rules.break_minutes if work_s > 60 * rules.max_work_stretch_minutes else 0)
    if whole_s > 60 * rules.max_shift_minutes:
        reason = Message(
            "From base to base this ride takes at least {minutes} minutes, and a shift is at most {most}.",
            minutes=-(-whole_s // 60),
            most=rules.max_shift_minutes,
        )
        return Unplanned(booking.id, Cause.SHIFT, reason)
    reason = Message(
        "From every base, the driver would work more than {most} minutes without a break, or longer than a shift.",
        most=rules.max_work_stretch_minutes,
    )
    return Unplanned(booking.id, Cause.BREAK, reason)


def _has_any(base: Base, vehicles: set[str]) -> bool:
    return any(base.vehicle_limits.get(name, 1) > 0 for name in vehicles.intersection(base.vehicles))
