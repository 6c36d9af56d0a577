from dataclasses import replace

from routing.editing.placing import options
from routing.model.traffic import Traffic
from tests.line_world import editor_of, fleet_at, kept, planned, ride

FLEET = fleet_at(0)
OUT = ride("out", "10:00", 0, 60)
TIGHT = ride("back", "10:45", 60, 0)  # at its door at 11:00, the window's last second, if "out" boards as promised
SLOW_MORNING = Traffic("slow", *[(1,) * 10 + (1.5, 1.5) + (1,) * 12] * 3)


def test_a_late_booking_is_driven_in_the_traffic_of_its_hour():
    plan = kept(planned([], FLEET, traffic=SLOW_MORNING), [OUT, ride("later", "14:00", 0, 60)], FLEET)
    assert [(ride.direct_s // 60, ride.free_s // 60) for ride in plan.rides.values()] == [(90, 60), (60, 60)]


def test_keeping_a_plan_under_other_traffic_gives_its_routes_new_times():
    plan = planned([OUT], FLEET)
    (route,) = kept(replace(plan, rules=replace(plan.rules, traffic=SLOW_MORNING)), [OUT], FLEET).routes
    assert (route.stops[1].time, route.stops[2].drive_s) == (plan.routes[0].stops[1].time, 90 * 60)


def test_an_option_says_what_it_does_to_the_risk():
    shared, alone = options(editor_of(planned([OUT], FLEET), [OUT, TIGHT], FLEET), "back")
    assert shared.after[0].bookings == ["out", "back"]
    assert 0.4 < shared.added_late_rides == shared.after[0].late_risks["back"] < 0.6
    assert alone.added_late_rides < 0.01


def test_with_a_target_a_risky_place_ranks_behind_a_route_of_its_own():
    def ranked(target):
        editor = editor_of(planned([OUT], FLEET, on_time_target=target), [OUT, ride("back", "10:30", 60, 0)], FLEET)
        return [change.after[0].bookings for change in options(editor, "back")]

    assert ranked(0) == [["out", "back"], ["back"]]
    assert ranked(0.98) == [["back"], ["out", "back"]]


def test_a_ride_that_cannot_have_its_margin_is_still_placed():
    plan = kept(planned([], FLEET, on_time_target=0.98), [ride("far", "10:45", 60, 0)], FLEET, now="10:00")
    assert plan.routes[0].late_risks["far"] > 0.4
