"""Made-up rows for tests. Plans are written out by a formula, so that no engine runs."""

import datetime as dt
from dataclasses import replace

from planning.models import Booking, Role, Subcontractor, User
from planning.services.fleet.storage import store_fleet, stored_fleet
from planning.services.plans.findings import concerns_of
from planning.services.plans.storage import save_plan
from planning.services.workflows.publishing import publish
from routing.model import booking as engine
from routing.model.fleet import Base, Fleet
from routing.model.fleet import Subcontractor as Firm
from routing.model.place import Location, Point
from routing.model.plan import Cause, Plan, Ride, Route, Stop, StopKind, Unplanned
from routing.model.rules import Rules

DAY = dt.date(2027, 3, 9)
PASSWORD = "made-up password"
AWKWARD = "=O'Neil `x` <b>bold</b> ${1+1} {{7*7}} {% x"
UTRECHT = Location(Point(52.0894, 5.1101), "Stationsplein 1", "3511ED", "Utrecht")
ZWOLLE = Location(Point(52.5125, 6.0944), "Grote Markt 2", "8011LV", "Zwolle")
FLEET = Fleet(
    (Firm("S01", "Proeftaxi Utrecht", 1), Firm("S02", "Proeftaxi Zwolle", 1)),
    (
        Base("S01-1", "S01", Point(52.10, 5.08), ("car", "van"), frozenset({"3511"})),
        Base("S02-1", "S02", Point(52.50, 6.08), ("car", "van"), frozenset({"8011"})),
    ),
)


def make_fleet():
    if not Subcontractor.objects.exists():
        store_fleet(FLEET)
    return stored_fleet()


def make_user(name):
    """`name` is a role, or a firm's code."""
    if name in Role.values:
        values = {"role": name}
    else:
        make_fleet()
        values = {"role": Role.SUBCONTRACTOR, "subcontractor": Subcontractor.objects.get(code=name)}
    return User.objects.filter(username=name).first() or User.objects.create_user(name, password=PASSWORD, **values)


def engine_booking(reference="B1", date=DAY, time=dt.time(10), **changes):
    booking = engine.Booking(reference, date, time, UTRECHT, ZWOLLE, passenger=f"Passenger {reference}")
    return replace(booking, **changes)


def make_booking(reference="B1", **changes):
    booking = Booking.from_engine(engine_booking(reference, **changes))
    booking.save()
    return booking


def make_plan(date=DAY, *, routes=4, unplanned=1, published=True, map=None, **booking_changes):
    """Routes R0001... go in turn to S01 and S02. Each pools two rides: R0001 has B1 and B2. U1... are unplanned.

    A route pays 180 km and EUR 200.00, drives 190 km and takes 3 h 03.
    """
    fleet, rules, bookings, made = make_fleet(), Rules(), [], []
    for index in range(routes):
        shift = index % 40 / 100
        origin = replace(UTRECHT, point=Point(UTRECHT.point.lat - shift, UTRECHT.point.lon + shift))
        pair = [
            engine_booking(
                f"B{2 * index + n}", date, dt.time(8 + index % 12, 10 * n), **{"origin": origin} | booking_changes
            )
            for n in (1, 2)
        ]
        bookings += pair
        made.append(_pooled_route(f"R{index + 1:04d}", fleet.bases[index % 2], pair, rules))
    rides = {booking.id: Ride(direct_s=4200, paid_m=90_000) for booking in bookings}
    left = [engine_booking(f"U{n + 1}", date, **booking_changes) for n in range(unplanned)]
    reasons = tuple(Unplanned(booking.id, Cause.NO_ROAD, "No road near the pickup.") for booking in left)
    Booking.objects.bulk_create([Booking.from_engine(booking) for booking in bookings + left], ignore_conflicts=True)
    plan = Plan(date, tuple(made), rides, reasons, rules, fleet.shares, map=map)
    stored = save_plan(plan, bookings + left, rule_set_name="Standard")
    return publish(stored) if published else stored


def found(plan):
    """The numbers of the bookings or routes of each kind of finding that a plan has."""
    return {concern.key: [finding.number for finding in concern] for concern in concerns_of(plan) if concern.count()}


def _pooled_route(code, base, pair, rules):
    first, second = pair
    legs = [  # kind, minutes after the first pickup, minutes and km of the leg, booking
        (StopKind.START, -10, 0, 0, ""),
        (StopKind.PICKUP, 0, 10, 5, first.id),
        (StopKind.PICKUP, 10, 5, 2, second.id),  # after 2 minutes of boarding and 3 of waiting
        (StopKind.DROPOFF, 82, 70, 90, first.id),
        (StopKind.DROPOFF, 91, 7, 3, second.id),
        (StopKind.END, 173, 80, 90, ""),
    ]
    booked = first.booked_at(rules.zone)
    stops = tuple(
        Stop(kind, booked + dt.timedelta(minutes=after), 60 * minutes, 1000 * km, booking)
        for kind, after, minutes, km, booking in legs
    )
    return Route(code, base.subcontractor, base.id, "car", stops, fee_cents=20_000)
