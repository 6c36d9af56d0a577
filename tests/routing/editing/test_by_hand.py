import pytest

from routing.editing import by_hand
from routing.editing.placing import options
from routing.errors import InputError
from tests.line_world import editor_of, fleet_at, kept, planned, ride, times

FLEET = fleet_at(0, 20, 50)
FIRST, SECOND = ride("first", "10:00", 0, 60, solo=True), ride("second", "10:00", 0, 45, solo=True)


def test_options_are_ranked_by_added_time_with_a_route_of_its_own_among_them():
    late = ride("late", "11:00", 60, 10)
    found = options(editor_of(planned([FIRST, SECOND], FLEET), [FIRST, SECOND, late], FLEET), "late")
    # On the way home; 15 km further out and back; and alone from km 20 or 50.
    assert [(change.after[0].bookings, change.added_s // 60) for change in found] == [
        (["first", "late"], 0),
        (["second", "late"], 30),
        (["late"], 100),
    ]


def test_a_move_that_breaks_a_rule_says_which_and_by_how_much():
    bookings = [FIRST, ride("back", "10:00", 60, 0, solo=True)]
    plan = planned(bookings, FLEET)
    editor = editor_of(plan, bookings, FLEET)
    change = by_hand.move(editor, "back", editor.route_of("first").id)
    # The first is picked up at 09:45 at the earliest, so the second at 10:45 instead of by 10:15.
    assert [(fault.rule, fault.excess) for fault in change.violations] == [("pickup_late_minutes", 30)]
    (route,) = change.overruled("The passenger agrees").applied_to(plan).routes
    assert route.overruled == "The passenger agrees"
    assert editor.routes == {route.id: route for route in plan.routes}


def test_an_overruled_rule_needs_no_second_reason_and_the_reason_goes_with_its_cause():
    bookings = [FIRST, ride("back", "10:00", 60, 0, solo=True), ride("later", "12:00", 0, 10)]
    plan = planned(bookings[:2], FLEET)
    editor = editor_of(plan, bookings[:2], FLEET)
    code = editor.route_of("first").id
    plan = by_hand.move(editor, "back", code).overruled("Agreed").applied_to(plan)
    longer = by_hand.move(editor_of(plan, bookings, FLEET), "later", code)
    assert (longer.violations, longer.after[0].overruled) == ((), "Agreed")
    assert kept(longer.applied_to(plan), bookings[:2], FLEET).routes[0].overruled == "Agreed"
    assert kept(plan, bookings[:1], FLEET).routes[0].overruled == ""


def test_splitting_off_a_ride_is_held_against_the_threshold_of_what_stays():
    bookings = [ride("a", "10:00", 0, 60), ride("b", "10:00", 0, 60), ride("c", "11:00", 60, 50)]
    plan = planned(bookings, FLEET, min_hourly_paid_km=50)
    change = by_hand.move(editor_of(plan, bookings, FLEET), "b", None)
    assert [(fault.route, fault.rule, fault.excess) for fault in change.violations] == [
        ("R0001", "min_hourly_paid_km", 15)  # 70 km in two hours
    ]


def test_the_next_best_firms_and_the_effect_of_giving_one_the_route():
    bookings = [ride("short", "10:00", 0, 10)]
    plan = planned(bookings, FLEET)
    editor = editor_of(plan, bookings, FLEET)
    assert [
        (offer.after[0].subcontractor, offer.added_s // 60) for offer in by_hand.offers(editor, "R0001", set())
    ] == [
        ("S2", 20),
        ("S3", 80),
    ]
    assert [offer.after[0].subcontractor for offer in by_hand.offers(editor, "R0001", {"S2"})] == ["S3"]
    change = by_hand.give(editor, "R0001", "S2")
    assert times(change.after[0]) == ["09:40 start", "10:00 pickup short", "10:10 dropoff short", "10:20 end"]
    assert change.added_paid_m(plan) == {"S1": -10_000, "S2": 10_000}


def test_what_has_happened_cannot_be_edited():
    editor = editor_of(planned([FIRST, SECOND], FLEET), [FIRST, SECOND], FLEET, now="10:30")
    with pytest.raises(InputError, match="already been picked up"):
        by_hand.move(editor, "first", "R0002")
    with pytest.raises(InputError, match="already left"):
        by_hand.give(editor, "R0001", "S2")
