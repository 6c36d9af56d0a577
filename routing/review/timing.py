"""The rules about time, for a route whose stops are in a sound order."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from routing.errors import Message
from routing.model.booking import Booking
from routing.model.fleet import Base
from routing.model.plan import Ride, Route, Stop, StopKind
from routing.model.rules import Rules
from routing.review.violation import ARRIVE_BY, DRIVING_TIME, OPENING_HOURS, Violation

ROUNDING_S = 1e-6  # 1.15 x 100 is just under 115 in floats

# For each rule: (booking, rule, seconds over its limit, what to say if it is over).
Excess = tuple[str, str, float, Message]


def second_of(stop: Stop) -> int:
    return round(stop.time.timestamp())


def standing_s(stop: Stop, bookings: Mapping[str, Booking], rules: Rules) -> int:
    """How long boarding, alighting, the break or the charge takes."""
    if stop.kind == StopKind.BREAK:
        return 60 * rules.break_minutes
    return rules.boarding_s(bookings[stop.booking].aid) if stop.booking else stop.charge_s


def is_rest(stop: Stop, rules: Rules) -> bool:
    """A charge that lasts as long as a break counts as one."""
    return stop.kind == StopKind.BREAK or (stop.kind == StopKind.CHARGE and stop.charge_s >= 60 * rules.break_minutes)


def ride_times_s(route: Route, bookings: Mapping[str, Booking], rules: Rules) -> dict[str, int]:
    """Per booking, from the end of boarding to arrival."""
    seated_at, times = {}, {}
    for stop in route.stops:
        if stop.kind == StopKind.PICKUP:
            seated_at[stop.booking] = second_of(stop) + standing_s(stop, bookings, rules)
        elif stop.kind == StopKind.DROPOFF:
            times[stop.booking] = second_of(stop) - seated_at[stop.booking]
    return times


def after_booked_s(stop: Stop, booking: Booking, rules: Rules) -> int | None:
    """How long after the booked time a stop is, or None at the end of the ride that has no booked time."""
    if stop.kind != (StopKind.DROPOFF if booking.arrive_by else StopKind.PICKUP):
        return None
    return second_of(stop) - round(booking.booked_at(rules.zone).timestamp())


def timing_violations(
    route: Route, bookings: Mapping[str, Booking], base: Base, rides: Mapping[str, Ride], rules: Rules
) -> Iterator[Violation]:
    excesses = (
        *_legs(route, bookings, rules),
        *_windows(route, bookings, rules),
        *_rides(route, bookings, rides, rules),
        *_working_time(route, rules),
        *_opening_hours(route, base.open_hours(bookings[route.bookings[0]].service_day, rules.zone)),
    )
    for booking, rule, over_s, sentence in excesses:
        if over_s > ROUNDING_S:
            yield Violation(route.id, booking, rule, sentence, over_s / 60)


def _minutes(seconds: float) -> str:
    """Precise enough that one second over does not read as nothing."""
    return f"{round(seconds / 60, 1 if abs(seconds) >= 60 else 2):g}"


def _legs(route: Route, bookings: Mapping[str, Booking], rules: Rules) -> Iterator[Excess]:
    aboard = 0
    for number, (previous, stop) in enumerate(pairwise(route.stops), start=1):
        short_s = second_of(previous) + standing_s(previous, bookings, rules) + stop.drive_s - second_of(stop)
        if short_s > 0 and previous.kind == StopKind.BREAK:
            sentence = Message("the break is {minutes} min too short", minutes=_minutes(short_s))
            yield "", "break_minutes", short_s, sentence
        elif short_s > 0:
            sentence = Message(
                "stop {number} cannot be reached in time, by {minutes} min", number=number, minutes=_minutes(short_s)
            )
            yield stop.booking, DRIVING_TIME, short_s, sentence
        elif stop.kind == StopKind.PICKUP and aboard == 0 and previous.kind != StopKind.START:
            short_s += 60 * rules.cleaning_minutes
            sentence = Message(
                "cleaning before {booking} is {minutes} min too short", booking=stop.booking, minutes=_minutes(short_s)
            )
            yield stop.booking, "cleaning_minutes", short_s, sentence
        aboard += (stop.kind == StopKind.PICKUP) - (stop.kind == StopKind.DROPOFF)


def _windows(route: Route, bookings: Mapping[str, Booking], rules: Rules) -> Iterator[Excess]:
    for stop in route.stops:
        if not (key := stop.booking) or (late_s := after_booked_s(stop, bookings[key], rules)) is None:
            continue
        if stop.kind == StopKind.PICKUP and late_s > 0:
            rule, over_s = "pickup_late_minutes", late_s - 60 * rules.pickup_late_minutes
            sentence = Message("{booking} is picked up {minutes} min too late", booking=key, minutes=_minutes(over_s))
        elif stop.kind == StopKind.PICKUP:
            rule, over_s = "pickup_early_minutes", -late_s - 60 * rules.pickup_early_minutes
            sentence = Message("{booking} is picked up {minutes} min too early", booking=key, minutes=_minutes(over_s))
        elif late_s > 0:
            rule, over_s = ARRIVE_BY, late_s
            sentence = Message("{booking} arrives {minutes} min too late", booking=key, minutes=_minutes(over_s))
        else:
            rule, over_s = "arrival_early_minutes", -late_s - 60 * rules.arrival_early_minutes
            sentence = Message("{booking} arrives {minutes} min too early", booking=key, minutes=_minutes(over_s))
        yield key, rule, over_s, sentence


def _rides(route: Route, bookings: Mapping[str, Booking], rides: Mapping[str, Ride], rules: Rules) -> Iterator[Excess]:
    for key, ride_s in ride_times_s(route, bookings, rules).items():
        direct_s = rides[key].direct_s
        over_s = ride_s - max(rules.max_ride_factor * direct_s, direct_s + 60 * rules.ride_allowance_minutes)
        sentence = Message("{booking} rides {minutes} min too long", booking=key, minutes=_minutes(over_s))
        yield key, "max_ride_factor", over_s, sentence
    for previous, stop in pairwise(route.stops):
        if (key := stop.booking) and previous.booking == key:
            off_s = abs(stop.drive_s - rides[key].direct_s)
            sentence = Message(
                "{booking} is driven directly, but {minutes} min off its direct time",
                booking=key,
                minutes=_minutes(off_s),
            )
            yield key, DRIVING_TIME, off_s, sentence


def _working_time(route: Route, rules: Rules) -> Iterator[Excess]:
    over_s = route.operating_s - 60 * rules.max_shift_minutes
    yield "", "max_shift_minutes", over_s, Message("the shift is {minutes} min too long", minutes=_minutes(over_s))

    rests = [route.stops[0], *(stop for stop in route.stops if is_rest(stop, rules)), route.stops[-1]]
    for first, last in pairwise(rests):
        rest_s = standing_s(first, {}, rules)
        over_s = second_of(last) - second_of(first) - rest_s - 60 * rules.max_work_stretch_minutes
        sentence = Message("the driver works {minutes} min too long without a break", minutes=_minutes(over_s))
        yield "", "max_work_stretch_minutes", over_s, sentence


def _opening_hours(route: Route, hours: tuple[float, float]) -> Iterator[Excess]:
    opens, closes = hours
    if (early_s := opens - second_of(route.stops[0])) > 0:
        yield (
            "",
            OPENING_HOURS,
            early_s,
            Message("it leaves {minutes} min before its base opens", minutes=_minutes(early_s)),
        )
    if (late_s := second_of(route.stops[-1]) - closes) > 0:
        yield (
            "",
            OPENING_HOURS,
            late_s,
            Message("it is back {minutes} min after its base closes", minutes=_minutes(late_s)),
        )
