import datetime as dt
import json

import pytest

from planning.models import Booking, CallService, Event, ToldTime
from planning.services.delivery import call_service
from planning.services.driving.telling import to_tell
from planning.services.privacy.erasing import erase_passenger
from planning.services.privacy.passengers import export_passenger
from planning.services.workflows.bookings import cancel_booking
from planning.services.workflows.publishing import publish
from tests.days import apply, booking, change, report
from tests.factories import AWKWARD, DAY, make_user
from tests.forms import fields_of

PAGE = f"/days/{DAY}/tell/"


def listed():
    return [(pickup.booking.reference, pickup.minutes) for pickup in to_tell(DAY)]


def rebook(plan, time):
    change("back", time=dt.time.fromisoformat(time))
    return publish(apply(plan, "repair"))


@pytest.fixture
def service(db, monkeypatch):
    """Answers with `service.status`, and keeps what it was sent."""

    def post(webhook, message_id, body, content_type):
        post.calls.append((message_id, [(row["reference"], row["minutes"]) for row in json.loads(body)["pickups"]]))
        return post.status

    post.calls, post.status = [], 200
    monkeypatch.setattr(call_service, "post", post)
    call_service.set_call_service("https://calls.invalid/", make_user("administrator"))
    return post


def test_a_pickup_is_listed_once_it_has_moved_far_enough_in_all(quiet_day):
    second = rebook(quiet_day, "20:10")
    assert listed() == []
    rebook(second, "20:11")
    assert listed() == [("back", 11)]


def test_the_button_counts_those_to_tell(quiet_day, client_of):
    rebook(quiet_day, "20:30")
    assert ">1<" in client_of("planner").get(f"{PAGE}count/").text


def test_a_draft_tells_nobody(quiet_day):
    change("back", time=dt.time(21))
    apply(quiet_day, "repair")
    assert listed() == []


def test_the_number_of_minutes_is_a_setting(quiet_day, planner):
    rebook(quiet_day, "19:55")
    planner.patch("/api/to-tell/threshold/", {"minutes": 4}, "application/json")
    assert [row["minutes"] for row in planner.get(f"/api/to-tell/?date={DAY}").json()["results"]] == [-5]


def test_a_tick_keeps_the_time_that_the_planner_saw(quiet_day, planner):
    second = rebook(quiet_day, "20:30")
    seen = fields_of(planner.get(PAGE))
    rebook(second, "20:00")
    planner.post(f"/bookings/{booking('back').pk}/told/", seen)
    assert listed() == [("back", -30)]
    planner.post(f"/bookings/{booking('back').pk}/told/", fields_of(planner.get(PAGE)))
    assert listed() == []


def test_a_delay_on_the_road_lists_the_next_passenger_until_the_taxi_is_there(round_trip, clock):
    clock.set("10:45")
    report("pickup", "out", "10:43", "10:45")
    ((reference, minutes),) = listed()
    assert (reference, minutes > 15) == ("home", True)
    clock.set("12:00")
    report("pickup", "home", "12:00")
    assert listed() == []


def test_a_cancelled_passenger_is_not_listed(quiet_day):
    rebook(quiet_day, "20:30")
    cancel_booking(booking("back"))
    assert listed() == []


def test_the_export_has_the_phone_number_and_keeps_text_as_text(quiet_day, planner):
    rebook(quiet_day, "20:30")
    Booking.objects.update(passenger=AWKWARD, phone="0612345678")
    row = planner.get(f"{PAGE}download/?type=csv").text.splitlines()[1]
    assert row.startswith(f"back;'{AWKWARD};0612345678;") and row.endswith("20:00;09-03-2027 20:30")


def test_the_call_service_hears_of_a_move_once_and_of_the_move_back(quiet_day, service):
    second = rebook(quiet_day, "20:30")
    call_service.send_moved_pickups()
    call_service.send_moved_pickups()
    assert listed() == [("back", 30)], "taking a message is not telling the passenger"
    rebook(second, "20:00")
    call_service.send_moved_pickups()
    assert [pickups for _, pickups in service.calls] == [[("back", 30)], [("back", -30)]]


def test_a_failed_call_is_shown_and_tried_again_under_the_same_id(quiet_day, service, planner):
    rebook(quiet_day, "20:30")
    service.status = 500
    call_service.send_moved_pickups()
    assert "HTTP 500" in planner.get(PAGE).text
    service.status = 200
    call_service.send_moved_pickups()
    assert (service.calls[0], CallService.objects.get().failure) == (service.calls[1], "")


def test_the_call_service_needs_https_and_shows_its_secret_once(client_of):
    administrator, page = client_of("administrator"), "/administration/call-service/"
    assert "only over https" in administrator.post(page, {"url": "http://calls.invalid/"}).text
    shown = administrator.post(page, {"url": "https://calls.invalid/"}).text
    assert CallService.objects.get().secret in shown and "whsec_" not in administrator.get(page).text


def test_told_times_and_reports_are_exported_and_erased_with_the_passenger(quiet_day, clock, planner):
    key, administrator = booking("out").pk, make_user("administrator")
    planner.post("/api/to-tell/told/", {"booking": key, "time": f"{DAY}T10:05"}, "application/json")
    clock.set("05:00", days=1)
    report("pickup", "out", "10:00")
    report("pickup", "Mrs Typedname", "10:00")
    (exported,) = json.loads(export_passenger([key], administrator))["bookings"]
    assert (len(exported["told"]), len(exported["reported"])) == (1, 1)
    erase_passenger([key], administrator)
    assert not ToldTime.objects.exists() and "Typedname" not in str(list(Event.objects.values()))
