"""Rides that are planned, but that a planner should check. The map is a shore road, a ferry and an island road."""

import datetime as dt
from dataclasses import replace

import pytest

from routing.day.warnings import road_warnings
from routing.editing.keeping import keep_plan
from routing.files.plans import plan_to_json, read_plan, write_plan
from routing.model.booking import Booking
from routing.model.fleet import Base, Fleet, Subcontractor
from routing.model.place import Location
from routing.model.plan import Stop, StopKind
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.search.settings import SearchSettings
from tests.line_world import DAY
from tests.sketches import Sketch, at

FLEET = Fleet((Subcontractor("S1", "Made up", 1),), (Base("S1-1", "S1", at(2000, 0), ("car",)),))


@pytest.fixture
def roads(tmp_path, monkeypatch):
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    sketch = Sketch()
    sketch.way((0, 0), (1000, 0), (2000, 0))
    sketch.way((0, 0), (0, 4000), route="ferry", motorcar="yes", duration="00:20", name="Proefveer")
    sketch.way((0, 4000), (1000, 4000))
    return sketch.imported(tmp_path)


def trip(origin, destination, key="B1", hour=23):
    return Booking(key, DAY, dt.time(hour), Location(at(*origin)), Location(at(*destination)))


def plan(roads, *bookings):
    return plan_day(bookings, FLEET, Rules(), roads, SearchSettings(moves=100, threads=1))


def warnings(plan):
    return [(warning.kind, warning.message) for warning in plan.warnings]


@pytest.mark.parametrize(
    ("north", "found"), [(140, []), (160, ["The drop-off is 160 m from the road where the plan stops."])]
)
def test_a_door_far_from_the_road_is_warned_of_with_the_distance(roads, north, found):
    assert warnings(plan(roads, trip((500, 0), (1500, north)))) == [("far_from_road", message) for message in found]


def test_on_an_approximate_map_only_a_door_very_far_from_the_road_is_warned_of(roads):
    roads = replace(roads, stamp=replace(roads.stamp, approximate=True))
    made = plan(roads, trip((1500, 400), (1800, 1200)))
    assert [message for kind, message in warnings(made) if kind == "far_from_road"] == [
        "The drop-off is 1200 m from the road where the plan stops."
    ]


def test_two_streets_at_the_middle_of_one_town_are_no_silent_ride_of_nothing(roads):
    ends = [Location(at(500, 0), street, place="Proefdorp", approximate=True) for street in ("Laan 1", "Weg 2")]
    made = plan(roads, Booking("B1", DAY, dt.time(10), *ends))
    assert [kind for kind, _ in warnings(made)] == ["zero_length", "approximate", "approximate"]


def test_a_ride_by_ferry_is_warned_of_and_its_leg_names_the_ferry(roads):
    made = plan(roads, trip((500, 0), (500, 4000)))
    assert ("ferry", "The ride takes the ferry Proefveer. Check that it sails at that hour.") in warnings(made)
    assert [stop.get("ferries") for stop in plan_to_json(made)["routes"][0]["stops"]] == [
        None,
        None,
        ["Proefveer"],
        ["Proefveer"],
    ]


def test_a_ride_on_the_island_is_warned_of_the_taxis_empty_crossings(roads):
    assert [message for _, message in warnings(plan(roads, trip((100, 4000), (900, 4000))))] == [
        "The taxi takes the ferry Proefveer to the pickup. Check that it sails then.",
        "The taxi takes the ferry Proefveer after this ride. Check that it sails then.",
    ]


def test_a_crossing_to_a_charger_counts_for_the_ride_after_it():
    kinds = [("start", ""), ("charge", ""), ("pickup", "B1"), ("dropoff", "B1"), ("end", "")]
    stops = [Stop(StopKind(kind), None, booking=key, ferries=("",) * (kind == "charge")) for kind, key in kinds]
    assert [warning.booking for warning in road_warnings(stops)] == ["B1"]


def test_warnings_are_read_back_from_the_plan_file(roads, tmp_path):
    made = plan(roads, trip((500, 200), (500, 4000)))
    write_plan(made, tmp_path / "plan.json")
    assert made.warnings and plan_to_json(read_plan(tmp_path / "plan.json")) == plan_to_json(made)


def test_keeping_a_plan_warns_of_kept_and_new_rides_but_not_of_dropped_ones(roads):
    old, gone, new = (trip((500, 0), (1500, 300), key, hour) for key, hour in (("OLD", 8), ("GONE", 12), ("NEW", 16)))
    earlier = plan(roads, old, gone)
    bare = [replace(route, stops=tuple(replace(s, to_road_m=0) for s in route.stops)) for route in earlier.routes]
    made, _ = keep_plan(replace(earlier, routes=tuple(bare)), [old, new], FLEET, roads)
    assert [warning.booking for warning in made.warnings] == ["NEW", "OLD"]
