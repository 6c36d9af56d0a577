"""One passenger's rides, on a line where a km takes a minute and boarding takes no time."""

import random
from dataclasses import replace

import pytest

from routing.day import turns
from routing.editing import by_hand
from routing.model.passengers import group_by_passenger
from routing.model.plan import ANY_TIME, Mode, Plan
from routing.model.traffic import Traffic
from routing.pipeline import plan_day
from routing.review.checker import check_plan
from routing.search.settings import SearchSettings
from tests.line_world import DAY, RULES, editor_of, fleet_at, kept, matrix_of, planned, ride

FLEET = fleet_at(0, 60)
ANNA = {"passenger_id": "P1"}
OUT = ride("OUT", "10:00", 0, 60, **ANNA)
# Pooled with this one, OUT arrives at 11:30.
ALONG = ride("ALONG", "10:55", 10, 60)


def back_at(time, **details):
    return ride("BACK", time, 60, 0, **(details or ANNA))


def plan(bookings, fleet=FLEET, rules=RULES, **options):
    rules, settings = replace(rules, fairness=False), SearchSettings(moves=3000, threads=1)
    return plan_day(bookings, fleet, rules, matrix_of(bookings, fleet), settings, **options)


def time_of(plan, kind, key):
    stop = next(stop for route in plan.routes for stop in route.stops if (stop.kind, stop.booking) == (kind, key))
    return f"{stop.time.astimezone(RULES.zone):%H:%M:%S}"


def in_order(plan, first="OUT", then="BACK"):
    return time_of(plan, "dropoff", first) <= time_of(plan, "pickup", then)


def warned(plan):
    return [(warning.booking, warning.kind) for warning in plan.warnings]


def strangers(*bookings):
    return [replace(booking, passenger_id="") for booking in bookings]


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ({"passenger_id": "P1", "passenger": "A"}, {"passenger_id": "p1", "passenger": "B"}, True),
        ({"passenger": "A. Proef", "phone": "06-12345678"}, {"passenger": "a proef", "phone": "+31 6 1234 5678"}, True),
        ({"passenger_id": "P1", "passenger": "A", "phone": "1"}, {"passenger": "A", "phone": "1"}, True),
        (
            {"passenger_id": "P1", "passenger": "A", "phone": "1"},
            {"passenger_id": "P2", "passenger": "A", "phone": "1"},
            False,
        ),
        ({"passenger": "A", "phone": "1"}, {"passenger": "B", "phone": "1"}, False),  # a care home's phone
        ({"passenger": "A"}, {"passenger": "A"}, False),
        ({}, {}, False),
    ],
)
def test_a_passenger_is_known_by_id_or_by_name_and_phone(one, other, same):
    pair = [ride("A", "10:00", 0, 9, **one), ride("B", "12:00", 9, 0, **other)]
    assert (group_by_passenger(pair) == [pair]) == same


@pytest.mark.parametrize("mode", list(Mode))
def test_a_return_boards_after_its_passenger_has_arrived(mode):
    others = [ride("LATER", "10:30", 0, 60), ride("SOONER", "10:25", 60, 0)]  # pooling makes OUT late and BACK early
    bookings = [OUT, back_at("10:50"), *others]
    assert not in_order(plan(strangers(*bookings), mode=mode))
    made = plan(bookings, mode=mode)
    assert in_order(made) and not made.warnings and not made.unplanned


def test_a_return_by_arrival_time_boards_after_its_passenger_has_arrived():
    made = plan([OUT, ride("BACK", "11:50", 60, 0, arrive_by=True, **ANNA)])
    assert in_order(made) and not made.warnings


def test_a_return_waits_for_a_ride_that_traffic_slows():
    rush = replace(RULES, traffic=Traffic("rush", *[(1.25,) * 24] * 3))  # OUT takes 75 minutes
    made = plan([OUT, back_at("10:50")], rules=rush)
    assert in_order(made) and not made.warnings
    assert warned(plan([OUT, back_at("10:40")], rules=rush)) == [("BACK", "overlap")]


def test_an_on_time_target_keeps_time_free_between_two_rides():
    made = plan([OUT, back_at("10:50")], rules=replace(RULES, on_time_target=0.98), mode=Mode.SINGULAR)
    assert time_of(made, "dropoff", "OUT") <= "10:50:00" and time_of(made, "pickup", "BACK") >= "11:00:00"


def test_three_rides_with_no_minute_to_spare_all_follow_each_other():
    made = plan([OUT, back_at("10:45"), ride("ON", "11:30", 0, 20, **ANNA)])
    assert [time_of(made, "pickup", key) for key in ("OUT", "BACK", "ON")] == ["09:45:00", "10:45:00", "11:45:00"]


@pytest.mark.parametrize(("time", "warnings"), [("10:30", []), ("10:29", [("BACK", "overlap")])])
def test_a_return_that_cannot_be_made_is_planned_with_a_warning(time, warnings):
    made = plan([OUT, back_at(time)])
    assert warned(made) == warnings and not made.unplanned


@pytest.mark.parametrize("who", [ANNA, {"passenger": "A. Proef"}])
def test_a_trip_that_is_booked_twice_is_planned_with_a_warning(who):
    made = plan([ride("A1", "10:00", 0, 60, **who), ride("A2", "10:00", 0, 60, **who)])
    assert warned(made) == [("A2", "duplicate")] and not made.unplanned


def test_the_same_trip_after_a_return_is_no_duplicate():
    there = ride("A", "10:00", 0, 5, **ANNA)
    assert not plan([there, ride("B", "10:20", 5, 0, **ANNA), ride("C", "10:40", 0, 5, **ANNA)]).warnings


def test_a_ride_that_no_vehicle_fits_does_not_hold_up_the_next():
    made = plan([replace(OUT, persons=20), back_at("10:50")])
    assert [entry.booking for entry in made.unplanned] == ["OUT"] and not made.warnings


def test_a_day_without_passengers_gets_no_turns_and_no_extra_matrix(monkeypatch):
    monkeypatch.setattr(turns, "EncodedDay", None)
    assert {one.turn for one in plan(strangers(OUT, back_at("10:50"))).rides.values()} == {ANY_TIME}


def test_the_checker_finds_a_passenger_in_two_taxis():
    bookings = [OUT, back_at("10:50")]
    (fault,) = check_plan(plan(strangers(*bookings), mode=Mode.SINGULAR), bookings, FLEET)
    assert fault.message == "BACK boards 10 min before its passenger is out of OUT"


def test_improving_keeps_a_return_behind_a_pinned_ride():
    start = plan([OUT, ALONG])
    made = plan([OUT, ALONG, back_at("11:20")], start=start, pinned=["R0001"])
    assert made.routes[0] == start.routes[0] and in_order(made) and not made.warnings


def test_improving_warns_when_a_pinned_ride_arrives_too_late_for_the_return():
    made = plan([OUT, ALONG, back_at("11:00")], start=plan([OUT, ALONG]), pinned=["R0001"])
    assert warned(made) == [("BACK", "overlap")]


def test_a_late_return_waits_for_the_planned_arrival():
    made = kept(planned([OUT, ALONG], FLEET), [OUT, ALONG, back_at("11:20")], FLEET)
    assert (time_of(made, "dropoff", "OUT"), time_of(made, "pickup", "BACK")) == ("11:30:00", "11:30:00")


def test_a_late_return_makes_the_ride_before_it_arrive_sooner():
    made = kept(planned([OUT, ALONG], FLEET), [OUT, ALONG, back_at("11:00")], FLEET)
    assert in_order(made) and not made.warnings and not made.unplanned


def test_a_late_outward_ride_makes_the_return_wait():
    back = back_at("10:35")
    made = kept(planned([back], FLEET), [OUT, back], FLEET)
    assert in_order(made) and not made.warnings


def test_a_return_that_is_rebooked_earlier_stays_behind_the_arrival():
    earlier = planned([OUT, ALONG, back_at("15:00")], FLEET)
    made = kept(earlier, [OUT, ALONG, back_at("11:00")], FLEET)
    assert in_order(made) and not made.warnings


@pytest.mark.parametrize("options", [{"pinned": ["R0001"]}, {"now": "10:30"}])
def test_a_late_return_behind_a_ride_that_cannot_change_is_planned_with_a_warning(options):
    earlier = planned([OUT, ALONG], FLEET)
    made = kept(earlier, [OUT, ALONG, back_at("11:00")], FLEET, **options)
    assert made.routes[0] == earlier.routes[0] and warned(made) == [("BACK", "overlap")]


def test_a_ride_that_the_clock_puts_out_of_turn_still_gets_its_taxi():
    back, far = back_at("10:35"), fleet_at(-30)
    made = kept(planned([back], far), [OUT, back], far, now="09:40")
    assert not made.unplanned and warned(made) == [("BACK", "overlap")]


def test_keeping_an_older_plan_puts_its_passengers_in_order():
    bookings = [OUT, back_at("10:50")]
    made = kept(plan(strangers(*bookings), mode=Mode.SINGULAR), bookings, FLEET)
    assert in_order(made) and not made.warnings


def moved_to_the_route_of(other, now=None):
    bookings = [OUT, other, back_at("11:00")]
    editor = editor_of(plan(bookings, mode=Mode.SINGULAR), bookings, FLEET, now)
    return [fault.message for fault in by_hand.move(editor, "OUT", editor.route_of(other.id).id).violations]


def test_a_move_breaks_any_other_rule_rather_than_miss_the_return():
    assert moved_to_the_route_of(ALONG) == ["ALONG is picked up 25 min too late"]


def test_a_move_that_must_miss_the_return_says_so():
    faults = moved_to_the_route_of(ride("FAR", "13:00", 60, 50), now="09:10")  # its taxi is an hour away
    assert faults == ["OUT arrives 10 min too late for its passenger's next ride, BACK"]


@pytest.mark.parametrize("seed", range(3))
def test_searching_and_placing_keep_random_tight_journeys_in_order(seed):
    draw, bookings = random.Random(seed), []
    for passenger in range(5):
        minute, km = draw.randrange(540, 600), draw.randrange(60)
        for number in range(3):
            to_km = (km + draw.randrange(15, 45)) % 60
            time = "{:02}:{:02}".format(*divmod(minute, 60))
            bookings.append(ride(f"P{passenger}-{number}", time, km, to_km, passenger_id=f"P{passenger}"))
            minute, km = minute + abs(to_km - km) + draw.randrange(-10, 20), to_km
    some = kept(Plan(DAY, (), {}, rules=RULES), draw.sample(bookings, 8), FLEET)
    for made in (plan(bookings), kept(some, bookings, FLEET)):
        assert not made.unplanned and not made.warnings
        assert all(in_order(made, f"P{p}-{n}", f"P{p}-{n + 1}") for p in range(5) for n in range(2))
