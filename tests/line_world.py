"""A country that is one road. Driving a km takes a minute, so every time in a test can be checked by hand."""

import datetime as dt
from dataclasses import replace

import numpy as np

from routing.day.given_matrix import GivenMatrix
from routing.editing.editor import Editor
from routing.editing.keeping import keep_plan
from routing.editing.situation import Situation
from routing.model.booking import Aid, Booking
from routing.model.fleet import Base, Fleet, Subcontractor
from routing.model.place import Location, Point
from routing.model.plan import Mode, Plan
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.search.settings import SearchSettings

DAY = dt.date(2027, 3, 9)
RULES = Rules(boarding_minutes=dict.fromkeys(Aid, 0), min_hourly_paid_km=0)


def at_km(km):
    return Point(51 + km / 111.2, 5)


def ride(key, time, from_km, to_km, **needs):
    return Booking(key, DAY, dt.time.fromisoformat(time), Location(at_km(from_km)), Location(at_km(to_km)), **needs)


def fleet_at(*kms, **options):
    bases = tuple(Base(f"S{n}-1", f"S{n}", at_km(km), ("car", "van"), **options) for n, km in enumerate(kms, 1))
    return Fleet(tuple(Subcontractor(base.subcontractor, base.subcontractor, 1) for base in bases), bases)


def matrix_of(bookings, fleet, minutes_a_km=1):
    points = [end.point for booking in bookings for end in (booking.origin, booking.destination)]
    others = [place.point for place in (*fleet.bases, *fleet.chargers)]
    kms = np.array([round((point.lat - 51) * 111.2) for point in [*points, *others]])
    apart = np.abs(kms[:, None] - kms)
    return GivenMatrix((60 * minutes_a_km * apart).astype(int), 1000 * apart)


def moment(time):
    return dt.datetime.combine(DAY, dt.time.fromisoformat(time), RULES.zone)


def kept(plan, bookings, fleet, now=None, minutes_a_km=1, **options):
    roads = matrix_of(bookings, fleet, minutes_a_km)
    return keep_plan(plan, bookings, fleet, roads, now=now and moment(now), **options)[0]


def planned(bookings, fleet, **settings):
    """Made by placing the bookings one by one."""
    return kept(Plan(DAY, (), {}, rules=replace(RULES, **settings)), bookings, fleet)


def editor_of(plan, bookings, fleet, now=None, **options):
    return Editor(Situation(plan, bookings, fleet, matrix_of(bookings, fleet), now=now and moment(now)), **options)


def times(route):
    return [f"{stop.time.astimezone(RULES.zone):%H:%M} {stop.kind} {stop.booking}".strip() for stop in route.stops]


def searched(bookings, fleet=None, mode=Mode.OPTIMISED, **settings):
    fleet, rules = fleet or fleet_at(0), replace(RULES, fairness=False, **settings)
    return plan_day(
        bookings, fleet, rules, matrix_of(bookings, fleet), SearchSettings(moves=2000, threads=1), mode=mode
    )
