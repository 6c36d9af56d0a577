"""Plans that other planners got wrong, on a line where a km takes a minute and boarding takes no time."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from routing.day.encoded_day import EncodedDay
from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Sites
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.errors import InputError
from routing.files.plans import plan_to_json
from routing.model.booking import Aid
from routing.model.place import Location, Point
from routing.model.plan import Cause
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.roads.store import open_map
from routing.search.settings import SearchSettings
from tests.line_world import DAY, RULES, fleet_at, matrix_of, ride, times

ON_THE_DOT = {"pickup_early_minutes": 0, "pickup_late_minutes": 0}
QUICK = SearchSettings(moves=2000, threads=1)


def plan(bookings, fleet=None, matrix=None, **settings):
    fleet = fleet or fleet_at(0)
    rules = replace(RULES, fairness=False, **settings)
    return plan_day(bookings, fleet, rules, matrix or matrix_of(bookings, fleet), QUICK)


def only(vehicle):
    fleet = fleet_at(0)
    return replace(fleet, bases=(replace(fleet.bases[0], vehicles=(vehicle,)),))


def given(seconds):
    return GivenMatrix(np.array(seconds), 20 * np.array(seconds))


@pytest.mark.parametrize(("second_pickup", "routes"), [("10:15", 1), ("10:16", 2)])
def test_a_ride_of_60_minutes_may_take_90_but_not_91(second_pickup, routes):
    bookings = [ride("A", "10:00", 15, 75), ride("B", second_pickup, 0, 75)]
    assert len(plan(bookings, **ON_THE_DOT).routes) == routes


@pytest.mark.parametrize(("on", "off", "valid"), [(30, 120, True), (0, 95, False)])
def test_the_ride_limit_counts_from_the_real_pickup(on, off, valid):
    bookings, fleet = [ride("A", "10:00", 0, 60)], fleet_at(0)
    day = EncodedDay(bookings, fleet.bases, RULES, Sites(bookings, fleet, matrix_of(bookings, fleet), rules=RULES))
    stops = day.problem.stops
    stops["earliest"] = stops["latest"] = stops["earliest"][0] + 60 * np.array([on, off])  # minutes after 09:45
    assert (day.best(["A"]) is not None) == valid


def test_the_first_passenger_boards_late_rather_than_wait_in_the_taxi():
    [route] = plan([ride("A", "10:00", 0, 100), ride("B", "11:00", 20, 100)]).routes
    assert times(route)[:3] == ["10:15 start", "10:15 pickup A", "10:45 pickup B"]


def test_no_break_is_taken_with_a_passenger_aboard():
    bookings, fleet = [ride("A", "08:00", 0, 210), ride("B", "11:20", 200, 0)], fleet_at(0, 210)
    assert len(plan(bookings, fleet, max_work_stretch_minutes=540, **ON_THE_DOT).routes) == 1
    assert len(plan(bookings, fleet, **ON_THE_DOT).routes) == 2


@pytest.mark.parametrize(("home_minutes", "breaks"), [(165, 0), (166, 1)])
def test_a_break_is_due_only_past_five_and_a_half_hours(home_minutes, breaks):
    there, home = 165 * 60, home_minutes * 60
    [route] = plan([ride("A", "08:00", 0, 165)], matrix=given([[0, there, 0], [home, 0, home], [0, there, 0]])).routes
    assert sum(stop.kind == "break" for stop in route.stops) == breaks


@pytest.mark.parametrize(("wheelchairs", "seated", "fits"), [(1, 4, True), (2, 2, True), (2, 3, False)])
def test_a_van_changes_its_layout(wheelchairs, seated, fits):
    bookings = [ride(f"W{n}", "10:00", 0, 60, aid=Aid.WHEELCHAIR) for n in range(wheelchairs)]
    bookings.append(ride("S", "10:00", 0, 60, persons=seated))
    assert (len(plan(bookings, only("van")).routes) == 1) == fits


def test_a_full_car_empties_and_fills_at_one_place():
    bookings = [ride("A", "10:00", 0, 30, persons=4), ride("B", "10:30", 30, 0, persons=4)]
    [route] = plan(bookings, only("car"), **ON_THE_DOT).routes
    assert times(route)[2:4] == ["10:30 dropoff A", "10:30 pickup B"]


def test_a_wheelchair_without_a_van_is_unplanned_for_that_reason():
    [entry] = plan([ride("A", "10:00", 0, 30, aid=Aid.WHEELCHAIR)], only("car")).unplanned
    assert entry.cause == Cause.NO_VEHICLE
    assert "wheelchair" in entry.reason


def test_a_ride_longer_than_a_shift_is_unplanned_for_that_reason():
    result = plan([ride("A", "08:00", 0, 285), ride("B", "09:00", 0, 20)])
    assert [(entry.booking, entry.cause) for entry in result.unplanned] == [("A", Cause.SHIFT)]
    assert "600 minutes" in result.unplanned[0].reason
    assert [route.bookings for route in result.routes] == [["B"]]


def test_the_dearer_base_is_taken_when_only_it_leaves_room_for_the_break():
    far, nearly = 170 * 60, 170 * 60 - 5
    matrix = given([[0, far, 0, far], [far, 0, far, 0], [0, far, 0, far], [nearly, 0, far, 0]])
    [route] = plan([ride("A", "09:00", 0, 170)], fleet_at(0, 170), matrix).routes
    assert route.base == "S1-1"
    assert [stop.kind for stop in route.stops] == ["start", "pickup", "dropoff", "break", "end"]


def test_a_ride_with_no_empty_moment_for_the_break_is_unplanned_for_that_reason():
    [entry] = plan([ride("A", "09:00", 0, 170)], fleet_at(170)).unplanned
    assert entry.cause == Cause.BREAK


def test_a_ride_far_from_all_others_gets_a_route():
    day = made_up_day(DAY, 2000, seed=1)
    west = [booking for booking in day if max(booking.origin.point.lon, booking.destination.point.lon) < 5.2][:500]
    delfzijl, emmen = Location(Point(53.33, 6.92)), Location(Point(52.785, 6.897))
    bookings = [*west, replace(west[0], id="far", origin=delfzijl, destination=emmen)]
    result = plan_day(bookings, made_up_fleet(), Rules(), open_map(), SearchSettings(moves=20_000))
    assert len(west) == 500
    assert any("far" in route.bookings for route in result.routes)


@pytest.mark.parametrize("expected", ["2026-10-25T08:00:00+01:00", "2027-03-28T08:00:00+02:00"])
def test_a_pickup_keeps_its_clock_time_when_the_clocks_change(expected):
    booking = replace(ride("A", "08:00", 5, 30), date=dt.date.fromisoformat(expected[:10]))
    assert plan_to_json(plan([booking]))["routes"][0]["stops"][1]["time"] == expected


def test_the_small_hours_are_in_the_plan_of_the_evening_before():
    after_midnight = replace(ride("B", "00:30", 40, 80), date=DAY + dt.timedelta(days=1))
    result = plan([ride("A", "23:50", 0, 80), after_midnight])
    [route] = plan_to_json(result)["routes"]
    assert result.date == DAY
    assert [stop["time"][:16] for stop in route["stops"][1:3]] == ["2027-03-09T23:50", "2027-03-10T00:30"]


def test_no_bookings_is_a_message_and_one_is_a_route():
    with pytest.raises(InputError, match="no bookings"):
        plan([])
    [route] = plan([ride("A", "10:00", 5, 30)]).routes
    assert times(route) == ["09:55 start", "10:00 pickup A", "10:25 dropoff A", "10:55 end"]


@pytest.mark.parametrize(
    ("needs", "settings"),
    [({"solo": True}, {}), ({"guide_dog": True}, {}), ({"front_seat": True}, {}), ({}, {"pooling": False})],
)
def test_bookings_that_may_not_share_go_apart(needs, settings):
    bookings = [ride("A", "10:00", 0, 60, front_seat=True), ride("B", "10:00", 0, 60)]
    assert len(plan(bookings).routes) == 1
    assert len(plan([bookings[0], replace(bookings[1], **needs)], **settings).routes) == 2


@pytest.mark.parametrize(("cleaning", "routes"), [(10, 1), (11, 2)])
def test_cleaning_comes_before_a_later_pickup(cleaning, routes):
    bookings = [ride("A", "10:00", 0, 30), ride("B", "10:40", 30, 0)]
    assert len(plan(bookings, cleaning_minutes=cleaning, pooling=False, **ON_THE_DOT).routes) == routes


@pytest.mark.parametrize(("threshold", "routes"), [(40, 1), (40.1, 2)])
def test_rides_under_the_hourly_threshold_go_singly(threshold, routes):
    bookings = [ride("A", "10:00", 0, 60), ride("B", "12:00", 60, 0)]  # 120 paid km in three hours
    assert len(plan(bookings, min_hourly_paid_km=threshold, **ON_THE_DOT).routes) == routes


def test_a_driver_who_must_wait_does_so_with_an_empty_taxi():
    [route] = plan([ride("A", "10:00", 0, 60), ride("B", "11:50", 60, 0)]).routes
    assert times(route)[1:5] == ["10:15 pickup A", "11:15 dropoff A", "11:35 pickup B", "12:35 dropoff B"]
