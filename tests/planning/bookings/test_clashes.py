"""Utrecht to Zwolle takes about an hour on the built-in map."""

import datetime as dt

import pytest
from django.utils import timezone

from planning.models import Booking
from planning.services.bookings.clashes import clashes_among
from planning.services.imports.bookings import import_bookings
from tests.factories import DAY, UTRECHT, ZWOLLE, engine_booking, make_booking

pytestmark = pytest.mark.django_db
BACK = {"origin": ZWOLLE, "destination": UTRECHT, "passenger_id": "P1"}


def found(*bookings):
    return [(warning.booking, warning.kind, warning.other) for warning in clashes_among(bookings)]


@pytest.mark.parametrize(("time", "clashes"), [("10:15", [("BACK", "overlap", "OUT")]), ("11:30", [])])
def test_a_return_is_held_against_the_driving_time_of_the_stored_ride(time, clashes):
    make_booking("OUT", passenger_id="P1")
    assert found(engine_booking("BACK", time=dt.time.fromisoformat(time), **BACK)) == clashes


def test_a_booking_is_no_duplicate_of_its_stored_self_or_of_another_day():
    make_booking("OUT", passenger_id="P1")
    make_booking("NEXT", passenger_id="P1", date=DAY + dt.timedelta(days=1))
    assert found(engine_booking("OUT", passenger_id="P1", time=dt.time(10, 5))) == []


@pytest.mark.parametrize("cancelled", ["A1", "A2"])
def test_cancelling_either_booking_ends_the_clash(cancelled):
    make_booking("A1", passenger_id="P1")
    second = make_booking("A2", passenger_id="P1").to_engine()
    assert found(second) == [("A2", "duplicate", "A1")]
    Booking.objects.filter(reference=cancelled).update(cancelled_at=timezone.now())
    assert found(second) == []


def test_the_form_saves_an_impossible_return_and_warns_on_both_bookings(planner):
    out = make_booking("OUT", passenger_id="P1")
    typed = {"reference": "BACK", "passenger_id": "P1", "date": DAY, "time": "10:15", "persons": 1, "aid": "none"}
    page = planner.post("/bookings/add/", typed | {"from_place": "Zwolle", "to_place": "Utrecht"}, follow=True)
    assert "cannot be out of OUT, booked for 10:00, in time for this ride" in page.text
    assert "cannot be out of this ride in time for BACK" in planner.get(out.get_absolute_url()).text


def test_the_api_stores_a_double_booking_and_warns(planner):
    make_booking("A1", passenger_id="P1")
    second = make_booking("A2")
    answer = planner.patch(f"/api/bookings/{second.pk}/", {"passenger_id": "P1"}, "application/json").json()
    assert answer["warnings"] == ["A2: The passenger has also booked this ride as A1."]


def test_an_upload_warns_of_a_double_booking(planner):
    rows = [f"{key},{DAY},10:00,52.09,5.11,52.51,6.09,P1" for key in ("A1", "A2")]
    text = "\n".join(["booking_id,date,pickup_time,from_lat,from_lon,to_lat,to_lon,Pasnummer", *rows, ""])
    outcome = import_bookings(text.encode(), "day.csv", dry_run=True)
    assert [(clash.booking, clash.kind) for clash in outcome.clashes] == [("A2", "duplicate")]
