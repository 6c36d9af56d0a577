"""A square of streets, 1 km a side. Rides go along its south side, and round the other three while that is closed."""

import datetime as dt

import numpy as np
import pytest

from routing.day.sites import Sites
from routing.editing.keeping import keep_plan
from routing.model.booking import Booking
from routing.model.fleet import Base, Fleet, Subcontractor
from routing.model.place import Location
from routing.model.plan import Cause, Plan
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.roads.speeds_and_closures import Hindrance, RoadChanges
from routing.search.settings import SearchSettings
from tests.line_world import DAY, moment
from tests.sketches import at, block

FLEET = Fleet((Subcontractor("S1", "S1", 1),), (Base("S1-1", "S1", at(0, 1000), ("car",)),))
RULES = Rules(fairness=False)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))


def ride(time, origin=(0, 0), destination=(1000, 0), **needs):
    return Booking(time, DAY, dt.time.fromisoformat(time), Location(at(*origin)), Location(at(*destination)), **needs)


def closed(roads, *periods):
    south = roads.stretch_at(at(500, 0))
    return roads.with_changes(RoadChanges([Hindrance(south, None, (moment(a), moment(b))) for a, b in periods]))


def searched(bookings, roads):
    return plan_day(bookings, FLEET, RULES, roads, SearchSettings(moves=200, threads=1))


def placed(bookings, roads):
    return keep_plan(Plan(DAY, (), {}, rules=RULES), bookings, FLEET, roads)[0]


def km_by_ride(plan):
    stops = (stop for route in plan.routes for stop in route.stops if stop.kind == "dropoff")
    return {stop.booking: round(stop.drive_m / 1000) for stop in stops}


@pytest.mark.parametrize("plan", [searched, placed])
def test_a_closure_counts_only_for_rides_whose_window_meets_it(tmp_path, plan):
    roads = closed(block().imported(tmp_path), ("10:00", "12:00"), ("16:00", "17:00"))
    found = plan([ride(time) for time in ("09:00", "09:50", "11:00", "14:00", "16:30")], roads)
    assert km_by_ride(found) == {"09:00": 1, "09:50": 3, "11:00": 3, "14:00": 1, "16:30": 3}
    assert {round(ride.paid_m / 1000) for ride in found.rides.values()} == {1}


def test_a_door_on_a_closed_street_is_served_outside_the_closure(tmp_path):
    roads = closed(block().imported(tmp_path), ("10:00", "12:00"))
    plan = searched([ride(time, origin=(500, 0), destination=(1000, 1000)) for time in ("11:00", "13:00")], roads)
    (left,) = plan.unplanned
    assert (list(plan.rides), left.booking, left.cause) == (["13:00"], "11:00", Cause.NO_CONNECTION)
    assert "closed for part of the time" in left.reason


def test_a_ferry_takes_rides_only_in_its_opening_hours(tmp_path):
    sketch = block()
    sketch.way((1000, 1000), (1000, 3000), route="ferry", motorcar="yes", duration="10", opening_hours="06:00-21:30")
    sketch.way((1000, 3000), (1500, 3000))
    plan = searched([ride(time, (1400, 3000), (0, 0)) for time in ("20:00", "21:30")], sketch.imported(tmp_path))
    assert (list(plan.rides), [entry.booking for entry in plan.unplanned]) == (["20:00"], ["21:30"])


def test_the_matrix_and_single_legs_agree(tmp_path):
    roads = closed(block().imported(tmp_path), ("10:00", "12:00"), ("11:30", "14:10"))
    bookings = [ride(f"{hour:02}:20", (hour * 50, 0), (1000, 300), arrive_by=hour % 2 == 1) for hour in range(8, 17)]
    travel, places = Sites(bookings, FLEET, roads, rules=RULES).travel, np.arange(2 * len(bookings) + 1)
    seconds, metres = travel.legs(np.repeat(places, len(places)), np.tile(places, len(places)))
    assert travel.seconds(places, places).ravel().tolist() == seconds.tolist()
    assert travel.seconds_and_metres(places, places)[1].ravel().tolist() == metres.tolist()
