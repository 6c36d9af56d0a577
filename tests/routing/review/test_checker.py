from dataclasses import replace

import pytest

from routing.model.booking import Aid
from routing.model.plan import Cause, Unplanned
from routing.review.checker import check_route


@pytest.mark.parametrize(("off", "faults"), [("11:30", []), ("11:31", [("max_ride_factor", "A", 1)])])
def test_pooling_may_stretch_an_hour_to_90_minutes_and_no_more(road, off, faults):
    road.book("A", "10:00", 0, 60)
    road.book("B", "10:15", -15, 60)
    road.drive(f"10:00 start, 10:00 +A, 10:15 +B, {off} -A, {off} -B, 12:31 end")
    assert road.faults() == faults


@pytest.mark.parametrize(
    ("on", "off", "faults"), [("10:15", "11:45", []), ("09:45", "11:20", [("max_ride_factor", "A", 5)])]
)
def test_the_ride_limit_runs_from_the_real_pickup(road, on, off, faults):
    road.book("A", "10:00", 0, 60)
    road.drive(f"{on} start, {on} +A, {off} -A, 12:45 end")
    assert road.faults() == faults


@pytest.mark.parametrize(
    ("rest", "faults"),
    [
        ("13:00 -A, 13:40 -B, 15:00 end", [("max_work_stretch_minutes", "", 90)]),
        ("12:10 -A, 12:10 break, 14:10 -B, 15:30 end", [("break_minutes", "B", 1)]),
    ],
)
def test_a_vehicle_that_is_never_empty_cannot_take_its_break(road, rest, faults):
    road.set(max_ride_factor=5)
    road.book("A", "08:00", 0, 120)
    road.book("B", "11:00", 180, 80)
    road.drive(f"08:00 start, 08:00 +A, 11:00 +B, {rest}")
    assert road.faults() == faults


@pytest.mark.parametrize(
    ("rest", "faults"),
    [
        ("13:30 end", []),
        ("13:31 end", [("max_work_stretch_minutes", "", 1)]),
        ("10:45 break, 14:01 end", []),
        ("10:45 break, 13:59 end", [("break_minutes", "", 1)]),
    ],
)
def test_a_break_is_due_after_five_and_a_half_hours(road, rest, faults):
    road.book("A", "08:00", 0, 165)
    road.drive(f"08:00 start, 08:00 +A, 10:45 -A, {rest}")
    assert road.faults() == faults


@pytest.mark.parametrize(
    ("second", "persons", "faults"),
    [(Aid.NONE, 4, []), (Aid.WHEELCHAIR, 3, []), (Aid.WHEELCHAIR, 4, [("vehicles", "B", 1)]), (Aid.SCOOTER, 2, [])],
)
def test_a_van_trades_seats_for_wheelchairs(road, second, persons, faults):
    road.book("A", "10:00", 0, 60, aid=Aid.WHEELCHAIR)
    road.book("B", "10:00", 0, 60, aid=second, persons=persons)
    road.drive("10:00 start, 10:00 +A, 10:00 +B, 11:00 -A, 11:00 -B, 12:00 end", "van")
    assert road.faults() == faults


@pytest.mark.parametrize(
    ("at_x", "faults"), [("11:00 -A, 11:00 +B", []), ("11:00 +B, 11:00 -A", [("vehicles", "B", 4)])]
)
def test_a_party_may_board_where_another_got_out(road, at_x, faults):
    road.book("A", "10:00", 0, 60, persons=4)
    road.book("B", "11:00", 60, 0, persons=4)
    road.drive(f"10:00 start, 10:00 +A, {at_x}, 12:00 -B, 12:00 end")
    assert road.faults() == faults


@pytest.mark.parametrize(
    ("booked", "arrive_by", "faults"),
    [
        ("10:15", False, []),
        ("10:16", False, [("pickup_early_minutes", "A", 1)]),
        ("09:45", False, []),
        ("09:43", False, [("pickup_late_minutes", "A", 2)]),
        ("11:00", True, []),
        ("10:59:59", True, [("arrive_by", "A", 0.02)]),
        ("11:30", True, []),
        ("11:33", True, [("arrival_early_minutes", "A", 3)]),
    ],
)
def test_a_stop_outside_its_window_is_found(road, booked, arrive_by, faults):
    road.book("A", booked, 0, 60, arrive_by=arrive_by)
    road.drive("10:00 start, 10:00 +A, 11:00 -A, 12:00 end")
    assert road.faults() == faults


@pytest.mark.parametrize(
    ("settings", "faults"),
    [
        ({"cleaning_minutes": 10, "max_shift_minutes": 130, "pooling": False}, []),
        ({"cleaning_minutes": 12}, [("cleaning_minutes", "B", 2)]),
        ({"max_shift_minutes": 125}, [("max_shift_minutes", "", 5)]),
        (
            {"boarding_minutes": {"none": 2}},
            [("driving_time", "A", 2), ("driving_time", "B", 2), ("driving_time", "", 2)],
        ),
        ({"min_hourly_paid_km": 60}, [("min_hourly_paid_km", "", 4.62)]),
    ],
)
def test_each_setting_is_held_against_two_rides_in_a_row(road, settings, faults):
    road.set(**settings)
    road.book("A", "10:00", 0, 60, solo=True, front_seat=True)
    road.book("B", "11:10", 60, 0, guide_dog=True)
    road.drive("10:00 start, 10:00 +A, 11:00 -A, 11:10 +B, 12:10 -B, 12:10 end")
    assert road.faults() == faults
    assert road.faults(kept=True) == [fault for fault in faults if fault[0] != "min_hourly_paid_km"]


@pytest.mark.parametrize(
    ("first", "second", "pooling", "fault"),
    [
        ({"solo": True}, {}, True, ("solo", "A", 1)),
        ({}, {"solo": True}, True, ("solo", "B", 1)),
        ({"guide_dog": True}, {"front_seat": True}, True, ("front_seat", "B", 1)),
        ({}, {}, False, ("pooling", "B", 1)),
    ],
)
def test_passengers_who_may_not_share_are_found(road, first, second, pooling, fault):
    road.set(pooling=pooling)
    road.book("A", "10:00", 0, 60, **first)
    road.book("B", "10:00", 0, 60, **second)
    road.drive("10:00 start, 10:00 +A, 10:00 +B, 11:00 -A, 11:00 -B, 12:00 end")
    assert road.faults() == [fault]


@pytest.mark.parametrize(
    ("base", "vehicles", "faults"),
    [
        ({}, "car van", [("vehicles", "", 1)]),
        ({"vehicles": ("van",)}, "car van", [("vehicles", "", 1)]),
        ({"vehicles": ("van",)}, "van van", []),
        ({"vehicle_limits": {"car": 1}}, "car van", []),
        ({"vehicle_limits": {"car": 1}}, "car car", [("vehicle_limits", "", 1)]),
        ({"subcontractor": "S2"}, "car car", [("base", "", 1)] * 2),
    ],
)
def test_a_route_has_the_smallest_type_that_its_base_can_give(road, base, vehicles, faults):
    road.base = replace(road.base, **base)
    for key, vehicle in zip("AB", vehicles.split(), strict=True):
        road.book(key, "10:00", 0, 60)
        road.drive(f"10:00 start, 10:00 +{key}, 11:00 -{key}, 12:00 end", vehicle)
    assert road.faults() == faults


def test_every_booking_is_in_exactly_one_place(road):
    road.book("A", "10:00", 0, 60)
    assert road.faults() == [("bookings", "A", 1)]
    unplanned = (Unplanned("A", Cause.SHIFT, "too long"),)
    assert road.faults(replace(road.plan, unplanned=unplanned)) == []
    road.drive("10:00 start, 10:00 +A, 11:00 -A, 12:00 end")
    assert road.faults(replace(road.plan, unplanned=unplanned)) == [("bookings", "A", 1)]
    del road.bookings["A"]
    assert road.faults() == [("bookings", "A", 1)]


def test_a_wrong_fee_or_direct_time_is_found(road):
    road.book("A", "10:00", 0, 60)
    road.drive("10:00 start, 10:00 +A, 11:00 -A, 12:00 end")
    plan = road.plan
    assert road.faults(replace(plan, routes=(replace(plan.routes[0], fee_cents=8999),))) == [("fee", "", 1)]
    slower = {"A": replace(plan.rides["A"], direct_s=3660)}
    assert road.faults(replace(plan, rides=slower)) == [("driving_time", "A", 1)]


def test_an_overruled_route_is_reported_but_passes(road):
    road.book("A", "09:30", 0, 60)
    road.drive("10:00 start, 10:00 +A, 11:00 -A, 12:00 end", overruled="agreed by phone")
    assert road.faults() == []
    (fault,) = check_route(road.routes[0], road.bookings, road.base, road.plan.rides, road.rules)
    assert str(fault) == "R1: A is picked up 15 min too late"


@pytest.mark.parametrize(
    "script",
    ["10:00 start, 10:00 +A, 12:00 end", "09:00 start, 10:00 -A, 11:00 +A, 12:00 end", "10:00 +A, 11:00 -A, 12:00 end"],
)
def test_stops_that_make_no_route_cannot_be_overruled(road, script):
    road.book("A", "10:00", 0, 60)
    road.drive(script, overruled="anything")
    assert [rule for rule, _, _ in road.faults()] == ["stops"]
