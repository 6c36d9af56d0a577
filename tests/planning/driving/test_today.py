"""In `round_trip`, R0001 picks up "out" at 10:00, drops it off at about 11:00, and picks up "home" at 11:30."""

import datetime as dt

import pytest
from django.urls import reverse

from planning.messages import Conflict
from planning.models import Actual, Event
from planning.services.editing import proposals
from planning.services.editing.applying import mend
from planning.services.editing.drafts import newest_of
from planning.services.workflows.bookings import cancel_booking
from planning.services.workflows.publishing import publish
from tests.days import apply, at, booking, change, report, route_of
from tests.factories import DAY, engine_booking, found, make_booking


@pytest.fixture
def running_late(round_trip, clock):
    """It leaves its first pickup 50 minutes late, which is more than the wait and the window of "home" allow."""
    clock.set("10:53")
    report("pickup", "out", "10:50", "10:52")
    return round_trip


def test_a_route_that_keeps_its_times_needs_no_look(round_trip, clock):
    clock.set("10:30")
    report("pickup", "out", "10:00", "10:02")
    assert not {"at_risk", "silent", "not_left"} & found(round_trip).keys()


def test_a_delay_puts_the_next_pickup_at_risk_for_the_planner_and_its_own_subcontractor(running_late, client_of):
    assert found(running_late)["at_risk"] == ["home"]
    seen = {name: "Passenger home" in client_of(name).get(reverse("today")).text for name in ("planner", "S01", "S02")}
    assert seen == {"planner": True, "S01": True, "S02": False}


def test_software_gets_the_late_rides_of_its_own_subcontractor(running_late, client_of):
    late = {name: client_of(name).get("/api/today/").json()["late"] for name in ("S01", "S02")}
    assert [(ride["code"], ride["booking"], ride["deadline"]) for ride in late["S01"]] == [
        ("R0001", "home", at("11:45").isoformat())
    ]
    assert late["S02"] == []


def test_nobody_is_late_for_a_drive_that_a_no_show_makes_needless(plan_of, clock):
    plan = plan_of([engine_booking("out")])
    again = make_booking("again", time=dt.time(12, 15))  # from the same door, after a drive to Zwolle and back
    plan = publish(apply(plan, "move", again, route="R0001", reason="One taxi"))
    clock.set("10:53")
    report("pickup", "out", "10:50", "10:52")
    assert found(plan)["at_risk"] == ["again"]
    report("pickup", "out", departed="10:52", outcome="no_show")
    assert "at_risk" not in found(plan)


def test_a_route_cannot_be_rejected_once_somebody_has_boarded(running_late, client_of):
    answer = client_of("S01").post(
        f"/api/routes/{running_late.routes.get().pk}/reject/", {"reason": "Flat tyre"}, "application/json"
    )
    assert (answer.status_code, running_late.routes.get().acceptance) == (409, "open")


def test_a_cancelled_ride_is_not_running_late(running_late):
    cancel_booking(booking("home"))
    assert "at_risk" not in found(running_late)


def test_a_ride_comes_at_risk_by_time_passing_alone_and_then_its_route_is_silent(round_trip, clock):
    clock.set("10:03")
    report("pickup", "out", "10:00", "10:02")
    seen = []
    for time in ("11:10", "11:44", "13:00"):
        clock.set(time)
        seen.append(sorted({"at_risk", "silent"} & found(round_trip).keys()))
    assert seen == [[], ["at_risk", "silent"], ["silent"]]


def test_a_route_has_not_left_only_if_its_subcontractor_usually_reports(quiet_day, clock):
    clock.set("20:00")
    assert "not_left" not in found(quiet_day)
    report("dropoff", "out", "11:10")
    assert found(quiet_day)["not_left"] == ["R0002"]
    report("start", departed="19:00", route="R0002")
    assert "not_left" not in found(quiet_day)


def test_an_open_page_is_sent_again_only_when_it_would_differ(round_trip, clock, client_of):
    clock.set("10:53")
    planner, polling = client_of("planner"), {"HX-Request": "true"}
    address = f"{reverse('today')}?seen={planner.get(reverse('today')).context['seen']}"
    assert planner.get(address, headers=polling).status_code == 204
    report("pickup", "out", "10:50", "10:52")
    assert "Passenger home" in planner.get(address, headers=polling).text


def test_a_ride_at_risk_moves_to_a_vehicle_that_can_be_there_without_overruling(running_late):
    best = proposals.options(running_late, booking("home"))[0]
    assert not best.change.violations
    second = publish(apply(running_late, *best.edit))
    assert route_of(second, "home").subcontractor.code == "S02" and "at_risk" not in found(second)
    assert route_of(second, "out").stops.get(kind="dropoff").time > at("11:45")


def test_a_late_vehicle_is_no_place_for_a_ride_that_its_plan_had_time_for(quiet_day, clock):
    home = make_booking("home", time=dt.time(11, 30), origin=booking("back").origin, destination=booking("out").origin)
    clock.set("10:53")
    assert proposals.options(quiet_day, home)[0].edit.route == "R0001"
    report("pickup", "out", "10:50", "10:52")
    assert "R0001" not in [option.edit.route for option in proposals.options(quiet_day, home)]


def test_a_pickup_that_is_overdue_can_still_be_cancelled_out_of_its_route(running_late, clock):
    clock.set("11:40")
    cancel_booking(booking("home"))
    second = publish(newest_of(running_late))
    assert (second.routes.get().rides, "no_shows" in found(second)) == (1, False)


def test_a_draft_cannot_take_a_ride_from_the_driver_who_has_picked_it_up_meanwhile(round_trip, clock):
    clock.set("10:03")
    report("pickup", "out", "10:00", "10:02")
    draft = apply(round_trip, "move", booking("home"))
    clock.set("11:16")
    report("pickup", "home", "11:15")
    with pytest.raises(Conflict, match="R0001"):
        publish(draft, despite_drift=True)
    assert route_of(publish(mend(draft, None)), "home").code == "R0001"


def test_a_passenger_who_boards_by_an_earlier_version_gets_no_second_taxi(round_trip, clock):
    second = publish(apply(round_trip, "move", booking("home")))
    report_time = route_of(second, "home").stops.get(kind="pickup").time - dt.timedelta(minutes=12)
    clock.now = report_time
    report("pickup", "home", f"{report_time.astimezone(at('10:00').tzinfo):%H:%M}")
    assert (found(second)["changed"], found(second)["strays"]) == (["home"], ["home"])
    third = publish(mend(second, None))
    assert (third.routes.count(), "unplanned" in found(third)) == (1, False)


@pytest.mark.parametrize("anew", [{"time": dt.time(10, 14)}, {"aid": "wheelchair"}])
def test_a_reported_no_show_is_listed_and_gets_a_new_ride_if_it_rebooks(round_trip, clock, anew):
    clock.set("10:06")
    report("pickup", "out", "10:00", "10:05", outcome="no_show")
    assert (found(round_trip)["no_shows"], "unplanned" in found(round_trip)) == (["out"], False)
    change("out", **anew)
    assert (found(round_trip)["no_shows"], found(round_trip)["unplanned"]) == (["out"], ["out"])


def test_a_planner_corrects_a_time_and_dismisses_what_was_held(running_late, client_of):
    planner = client_of("planner")
    report("dropoff", "out", "12:30")
    assert "still to come" in planner.get(reverse("today")).text
    planner.post(reverse("event-settle", args=[Event.objects.get(state="held").pk]))
    address = reverse("route-actuals", args=[running_late.routes.get().pk])
    page = planner.post(
        f"{address}?stop=1", {"arrived": "10:01", "departed": "10:03", "reason": "Late tap"}, follow=True
    )
    assert "Dismissed" in page.text and Actual.objects.get().departed == at("10:03")
    assert not {"held", "at_risk"} & found(running_late).keys()
    assert "Late tap" in planner.get(reverse("day-history", args=[DAY])).text


def test_the_only_ride_of_a_late_route_can_go_to_another_vehicle(quiet_day, clock):
    clock.set("10:20")
    report("start", departed="10:20")
    (option,) = proposals.options(quiet_day, booking("out"))
    assert (option.edit.route, option.change.violations[0].rule) == ("", "pickup_late_minutes")
    assert route_of(publish(apply(quiet_day, *option.edit, reason="Sooner")), "out").code == "R0003"


def test_a_stop_that_is_made_out_of_turn_leaves_earlier_pickups_still_to_come(round_trip, clock):
    clock.set("09:10")
    report("pickup", "home", "09:05", "09:07")
    cancel_booking(booking("out"))
    assert "no_shows" not in found(round_trip) and len(found(round_trip)["changed"]) == 1


def test_a_ride_that_was_reported_out_of_turn_can_be_cancelled_and_left_out(round_trip, clock):
    clock.set("09:10")
    report("pickup", "home", "09:05", "09:07")
    cancel_booking(booking("home"))
    assert "changed" not in found(publish(newest_of(round_trip)))
