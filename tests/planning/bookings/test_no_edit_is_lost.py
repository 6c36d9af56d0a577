import datetime as dt

import pytest
from django.db import connection
from django.test import Client

from planning.messages import Conflict
from planning.models import Booking, HistoryEntry, Submission
from planning.services.bookings import saving
from planning.services.privacy.erasing import erase_passenger
from planning.services.privacy.passengers import export_passenger
from tests.factories import AWKWARD, DAY, make_booking, make_user
from tests.forms import fields_of
from tests.racing import race

pytestmark = pytest.mark.django_db
NEW = {"date": str(DAY), "time": "09:30", "from_lat": 52.09, "from_lon": 5.11, "to_lat": 52.5, "to_lon": 6.09}


def post(client, body, **headers):
    return client.post("/api/bookings/", body, "application/json", headers=headers)


def patch(client, booking, **body):
    return client.patch(f"/api/bookings/{booking.pk}/", body, "application/json")


def during_the_look_up(monkeypatch, happens):
    waiting = [happens]
    monkeypatch.setattr(saving, "locate_booking", lambda booking: waiting and waiting.pop()())


def test_a_cancellation_survives_a_change_at_the_same_moment(transactional_db, client_of):
    booking, one, other = make_booking(), client_of("planner"), client_of("administrator")
    answers = race(lambda: one.post(f"/api/bookings/{booking.pk}/cancel/"), lambda: patch(other, booking, phone="06"))
    booking.refresh_from_db()
    assert ([answer.status_code for answer in answers], booking.phone) == ([200, 200], "06")
    assert booking.cancelled_at


def test_a_change_made_during_the_look_up_is_kept(planner, monkeypatch):
    booking = make_booking()
    during_the_look_up(monkeypatch, lambda: patch(planner, booking, aid="wheelchair"))
    patch(planner, booking, time="11:00")
    booking.refresh_from_db()
    assert (booking.aid, booking.time) == ("wheelchair", dt.time(11))
    assert booking.terms == Booking.from_engine(booking.to_engine()).terms


def test_a_form_does_not_overwrite_a_change_made_during_its_look_up(planner, monkeypatch):
    booking = make_booking()
    during_the_look_up(monkeypatch, lambda: patch(planner, booking, phone="theirs"))
    booking.phone = "mine"
    with pytest.raises(Conflict):
        saving.save_booking(booking)


def test_no_lock_is_held_while_an_address_is_looked_up(transactional_db, planner, monkeypatch):
    booking, locked = make_booking(), []
    monkeypatch.setattr(saving, "locate_booking", lambda booking: locked.append(connection.in_atomic_block))
    patch(planner, booking, to_place="Emmen")
    post(planner, NEW, **{"Idempotency-Key": "a"})
    assert locked == [False, False]


def test_a_stale_form_is_shown_the_difference_and_then_keeps_both_changes(planner):
    booking = make_booking(notes="one\ntwo", arrive_by=True)
    address = f"/bookings/{booking.pk}/edit/"
    one, other = fields_of(planner.get(address)), fields_of(planner.get(address))
    planner.post(address, one | {"aid": "wheelchair", "guide_dog": "on"})
    refused = planner.post(address, other | {"phone": "06"})
    assert "Aid was “No aid” and is now “Wheelchair”" in refused.text
    assert Booking.objects.get().phone == ""
    assert planner.post(address, fields_of(refused)).status_code == 302
    booking.refresh_from_db()
    assert (booking.aid, booking.guide_dog, booking.phone, booking.arrive_by) == ("wheelchair", True, "06", True)


def test_a_double_click_on_save_makes_one_booking(transactional_db, planner):
    fields = fields_of(planner.get("/bookings/add/")) | NEW
    second = Client()
    second.cookies = planner.cookies
    answers = race(lambda: planner.post("/bookings/add/", fields), lambda: second.post("/bookings/add/", fields))
    assert [answer.url for answer in answers] == [Booking.objects.get().get_absolute_url()] * 2


def test_the_same_ride_can_be_typed_again_in_a_new_form(planner):
    for _ in range(2):
        planner.post("/bookings/add/", fields_of(planner.get("/bookings/add/")) | NEW)
    assert Booking.objects.count() == 2


def test_a_retry_with_the_same_key_gets_the_first_answer(planner):
    first, again = (post(planner, NEW, **{"Idempotency-Key": "a"}) for _ in range(2))
    assert (again.status_code, again.json(), Booking.objects.count()) == (201, first.json(), 1)


def test_a_key_stands_for_one_request_of_one_user(planner, client_of):
    key = {"Idempotency-Key": "a"}
    assert post(planner, NEW | {"time": "25:00"}, **key).status_code == 400  # a refusal does not use it up
    assert post(planner, NEW, **key).status_code == 201
    assert "another request" in post(planner, NEW | {"persons": 2}, **key).text
    post(client_of("administrator"), NEW, **key)
    assert Booking.objects.count() == 2


@pytest.mark.parametrize(
    ("date", "time", "stored"),
    [
        ("2027-03-09", "09:30:00Z", ("2027-03-09", "10:30:00")),
        ("2027-07-09", "23:30+00:00", ("2027-07-10", "01:30:00")),
        ("2027-03-09", "09:30:00+01:00", ("2027-03-09", "09:30:00")),
    ],
)
def test_a_time_with_an_offset_is_converted(planner, date, time, stored):
    made = post(planner, NEW | {"date": date, "time": time}).json()
    assert (made["date"], made["time"]) == stored


def test_an_offset_alone_does_not_move_a_booking_to_another_date(planner):
    assert "date" in patch(planner, make_booking(), time="23:30Z").json()


def test_fields_that_are_ignored_are_named_under_warnings(planner):
    made = post(planner, NEW | {"wheelchair": True}).json()
    assert made.pop("warnings") == ['wheelchair is not a field, and was ignored. Send "aid": "wheelchair" instead.']
    booking = Booking.objects.get()
    assert not patch(planner, booking, **made).json().get("warnings")
    assert patch(planner, booking, late=not made["late"]).json()["warnings"] == ["late cannot be set, and was ignored."]


def test_a_name_too_long_for_a_file_is_refused(planner):
    assert list(post(planner, NEW | {"passenger": "x" * 100_000}).json()) == ["passenger"]


def test_a_change_is_on_record_with_who_old_and_new(planner):
    booking = make_booking()
    patch(planner, booking, time="11:00", passenger=AWKWARD)
    (entry,) = planner.get(f"/api/history/?booking={booking.pk}").json()["results"]
    assert (entry["username"], entry["changes"]) == (
        "planner",
        [
            {"field": "time", "old": "10:00:00", "new": "11:00:00"},
            {"field": "passenger", "old": "Passenger B1", "new": AWKWARD},
        ],
    )
    assert "Passenger B1 → =O&#x27;Neil" in planner.get(booking.get_absolute_url()).text


def test_old_values_and_kept_answers_are_exported_and_erased_with_the_passenger(planner):
    post(planner, NEW | {"date": "2020-01-01", "passenger": "Oldname"}, **{"Idempotency-Key": "a"})
    booking, administrator = Booking.objects.get(), make_user("administrator")
    patch(planner, booking, passenger="Newname")
    assert b"Oldname" in export_passenger([booking.pk], administrator)
    erase_passenger([booking.pk], administrator)
    left = str([*HistoryEntry.objects.values(), *Submission.objects.values()])
    assert "Oldname" not in left and "Newname" not in left
