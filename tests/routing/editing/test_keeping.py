from dataclasses import replace

import pytest

from routing.errors import InputError
from routing.model.booking import Aid
from routing.model.plan import Cause, StopKind
from tests.line_world import RULES, fleet_at, kept, planned, ride, times

FLEET = fleet_at(0)
OUT, BACK = ride("out", "10:00", 0, 60), ride("back", "11:10", 60, 0)


def test_with_the_same_bookings_nothing_changes():
    plan = planned([OUT, BACK], FLEET)
    assert kept(plan, [OUT, BACK], FLEET) == plan


def test_a_late_booking_does_not_move_a_promised_pickup_to_save_waiting():
    (route,) = kept(planned([OUT], FLEET), [OUT, ride("back", "11:30", 60, 0)], FLEET).routes
    assert (route.id, times(route)[1], times(route)[3]) == ("R0001", "10:00 pickup out", "11:15 pickup back")


def test_a_promised_pickup_moves_no_more_than_it_must():
    (route,) = kept(planned([OUT], FLEET), [OUT, ride("back", "10:40", 60, 0)], FLEET).routes
    assert times(route)[1:4] == ["09:55 pickup out", "10:55 dropoff out", "10:55 pickup back"]


def test_a_pinned_route_takes_no_ride():
    plan = planned([OUT], FLEET)
    first, second = kept(plan, [OUT, BACK], FLEET, pinned=["R0001"]).routes
    assert (first, second.id, second.bookings) == (plan.routes[0], "R0002", ["back"])


def test_a_route_that_a_cancellation_takes_under_the_threshold_stays_whole_at_the_full_fee():
    bookings = [OUT, ride("along", "10:00", 0, 60), ride("last", "11:00", 60, 50)]
    plan = planned(bookings, FLEET, min_hourly_paid_km=50)
    (route,) = kept(plan, [bookings[0], bookings[2]], FLEET).routes
    assert (route.id, route.bookings, route.fee_cents) == ("R0001", ["out", "last"], 70 * 150)


def test_a_cancellation_that_takes_away_the_only_moment_for_a_break_splits_the_route():
    # The break is at km 100, after "middle". At km 5, after "first", it would end too soon for the long last stretch.
    bookings = [ride("first", "08:00", 0, 5), ride("middle", "08:05", 5, 100), ride("last", "10:10", 100, 60)]
    fleet = fleet_at(0, 150)
    rules = {"max_work_stretch_minutes": 130, "pickup_early_minutes": 0, "pickup_late_minutes": 0}
    plan = planned(bookings, fleet, **rules)
    assert [StopKind.BREAK in [stop.kind for stop in route.stops] for route in plan.routes] == [True]
    after = kept(plan, [bookings[0], bookings[2]], fleet)
    assert sorted(route.bookings for route in after.routes) == [["first"], ["last"]]
    assert [route.id for route in after.routes] == ["R0001", "R0002"]


def test_the_van_goes_with_the_wheelchair():
    plan = planned([OUT, replace(BACK, aid=Aid.WHEELCHAIR)], FLEET)
    assert [plan.routes[0].vehicle, kept(plan, [OUT], FLEET).routes[0].vehicle] == ["van", "car"]


def test_a_booking_moved_to_the_evening_leaves_its_route_and_the_other_stays():
    first, second = kept(planned([OUT, BACK], FLEET), [OUT, ride("back", "22:00", 60, 0)], FLEET).routes
    assert (first.id, times(first)[1], times(second)[1]) == ("R0001", "10:00 pickup out", "22:00 pickup back")


def test_the_id_of_an_emptied_route_is_not_given_to_a_new_one():
    assert [route.id for route in kept(planned([OUT], FLEET), [BACK], FLEET).routes] == ["R0002"]


def test_no_stop_comes_before_the_one_that_the_vehicle_is_driving_to():
    plan, along = planned([OUT], FLEET), ride("along", "10:30", 30, 60)
    assert len(kept(plan, [OUT, along], FLEET, now="09:00").routes) == 1
    first, second = kept(plan, [OUT, along], FLEET, now="10:10").routes
    assert (first, times(second)[:2]) == (plan.routes[0], ["10:10 start", "10:40 pickup along"])


def test_a_ride_that_nobody_can_reach_any_more_says_so():
    (entry,) = kept(planned([OUT], FLEET), [OUT, ride("far", "10:30", 90, 95)], FLEET, now="10:10").unplanned
    assert (entry.booking, entry.cause) == ("far", Cause.TOO_LATE)


def test_a_ride_for_which_no_vehicle_is_left_says_so():
    fleet = fleet_at(0, vehicle_limits={"car": 1, "van": 0})
    (entry,) = planned([OUT, ride("solo", "10:05", 0, 60, solo=True)], fleet).unplanned
    assert entry.cause == Cause.FLEET


def test_a_passenger_who_was_picked_up_cannot_be_dropped():
    with pytest.raises(InputError, match="out has already been picked up"):
        kept(planned([OUT, BACK], FLEET), [BACK], FLEET, now="10:10")


def test_on_slower_roads_a_route_under_way_gives_up_only_the_ride_that_it_cannot_make():
    fleet = fleet_at(0, 150)
    bookings = [ride("aboard", "10:00", 0, 100), ride("next", "11:40", 100, 0)]
    first, second = kept(planned(bookings, fleet), bookings, fleet, now="10:10", minutes_a_km=1.5).routes
    assert times(first)[:3] == ["10:00 start", "10:00 pickup aboard", "12:30 dropoff aboard"]
    assert (second.subcontractor, second.bookings, first.overruled) == ("S2", ["next"], "")


def test_a_passenger_aboard_who_will_be_late_whatever_is_done_is_on_the_record():
    bookings = [ride("aboard", "11:00", 0, 60, arrive_by=True)]
    (route,) = kept(planned(bookings, FLEET), bookings, FLEET, now="10:00", minutes_a_km=1.5).routes
    assert "11:15 dropoff aboard" in times(route) and "under way" in route.overruled


def test_new_rules_are_applied_to_the_kept_routes():
    bookings = [OUT, ride("along", "10:00", 0, 60)]
    plan = replace(planned(bookings, FLEET), rules=replace(RULES, pooling=False))
    assert len(kept(plan, bookings, FLEET).routes) == 2
