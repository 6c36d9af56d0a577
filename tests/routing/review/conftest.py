"""A day on one straight road, driven at a kilometre a minute, so that every figure can be checked by hand."""

import datetime as dt
from dataclasses import dataclass, field, replace

import pytest

from routing.model.booking import Aid, Booking
from routing.model.fleet import Base, Fleet, Subcontractor
from routing.model.place import Location, Point
from routing.model.plan import Plan, Ride, Route, Stop, StopKind
from routing.model.rules import Rules
from routing.review.checker import check_plan
from routing.review.prices import priced

DATE = dt.date(2027, 3, 13)


@dataclass
class StraightRoad:
    rules: Rules = field(default_factory=lambda: Rules(boarding_minutes=dict.fromkeys(Aid, 0), min_hourly_paid_km=0))
    base: Base = field(default_factory=lambda: Base("S1-1", "S1", Point(52, 5), ("car", "van")))
    bookings: dict = field(default_factory=dict)
    ends: dict = field(default_factory=dict)
    routes: list = field(default_factory=list)

    def set(self, **settings):
        self.rules = replace(self.rules, **settings)

    def book(self, key, time, from_km, to_km, **details):
        self.bookings[key] = Booking(key, DATE, dt.time.fromisoformat(time), Location(), Location(), **details)
        self.ends[key] = from_km, to_km

    def drive(self, script, vehicle="car", **details):
        """'09:00 start, 09:10 +A, 09:40 -A, 09:40 break, 11:00 end', with the base at km 0."""
        stops, here = [], 0
        for clock, word in (step.split() for step in script.split(",")):
            time = dt.datetime.combine(DATE, dt.time.fromisoformat(clock), self.rules.zone).astimezone(dt.UTC)
            kind = {"+": StopKind.PICKUP, "-": StopKind.DROPOFF}.get(word[0]) or StopKind(word)
            key = word[1:] if word[0] in "+-" else ""
            there = self.ends[key][word[0] == "-"] if key else here if word == "break" else 0
            stops.append(Stop(kind, time, 60 * abs(there - here), 1000 * abs(there - here), key))
            here = there
        route = Route(f"R{len(self.routes) + 1}", "S1", "S1-1", vehicle, tuple(stops))
        self.routes.append(replace(route, **details))

    @property
    def fleet(self):
        return Fleet((Subcontractor("S1", "Made-up firm", 1),), (self.base,))

    @property
    def plan(self):
        rides = {key: Ride(60 * abs(b - a), 1000 * abs(b - a)) for key, (a, b) in self.ends.items()}
        return priced(Plan(DATE, tuple(self.routes), rides, rules=self.rules, shares={"S1": 1}))

    def faults(self, plan=None, **options):
        found = check_plan(plan or self.plan, list(self.bookings.values()), self.fleet, **options)
        return [(fault.rule, fault.booking, round(fault.excess, 2)) for fault in found]


@pytest.fixture
def road():
    return StraightRoad()
