"""The clock stands on the evening before DAY. On each past day S01 drove two cars at once, for 3 h 03 each."""

import datetime as dt

import pytest

from planning.models import Availability, Booking, Figures, Subcontractor
from planning.services.fleet.shares import take_out
from tests.factories import DAY, make_booking, make_plan


def day(days):
    return DAY + dt.timedelta(days)


@pytest.fixture
def history(db, clock):
    for days in (-4, -3, -2):
        clock.set("12:00", days=days - 1)
        make_plan(day(days), routes=4, unplanned=0)
    clock.set("22:00", days=-1)
    Subcontractor.objects.update(share_override=0.5)


def forecast(client, days=0):
    return client.get("/api/forecast/").json()["results"][days]


def test_a_subcontractor_gets_its_own_seven_days_from_tomorrow(history, client_of):
    rows = client_of("S01").get("/api/forecast/").json()["results"]
    assert [(row["subcontractor"], row["date"]) for row in rows] == [("S01", str(day(days))) for days in range(7)]
    assert (rows[0]["routes"]["likely"], rows[0]["hours"]["likely"]) == (2, 6.1)
    assert {name: peak["likely"] for name, peak in rows[0]["peak_vehicles"].items()} == {"car": 2, "van": 0}


def test_the_page_shows_the_same_week(history, client_of):
    page = client_of("S01").get("/my/ahead/").text
    assert page.count("Forecast") == 7 and "<b>6</b>" in page


def test_without_history_there_is_no_figure(clock, client_of):
    row = forecast(client_of("S01"))
    assert (row["basis"], row["hours"]) == ("unknown", None)


def test_more_bookings_than_usual_raise_the_forecast(history, client_of):
    for number in range(16):
        make_booking(f"N{number}")
    assert forecast(client_of("S01"))["routes"]["likely"] == round(2 * 2**0.9, 1)


def test_a_day_out_moves_the_work_to_the_others(history, client_of):
    take_out(Subcontractor.objects.get(code="S02"), DAY)
    assert (forecast(client_of("S02"))["basis"], forecast(client_of("S01"))["routes"]["likely"]) == ("out", 4)


def test_a_day_on_which_it_dropped_out_does_not_lower_the_forecast(history, clock, client_of):
    clock.set("12:00", days=-2)
    plan, (absent, other) = make_plan(day(-1), routes=4, unplanned=0), Subcontractor.objects.order_by("code")[:2]
    take_out(absent, day(-1))
    plan.routes.update(subcontractor=other)
    clock.set("22:00", days=-1)
    assert forecast(client_of("S01"))["routes"]["likely"] == 2


def test_approved_vehicles_cap_the_forecast(history, client_of):
    firm = Subcontractor.objects.get(code="S01")
    limits = {"base": firm.bases.get(), "vehicle_limits": {"car": 1, "van": 0}}
    Availability.objects.create(subcontractor=firm, first=DAY, last=DAY, approval="approved", **limits)
    assert [forecast(client_of("S01"), days)["routes"]["high"] for days in (0, 1)] == [1, 2]


def test_a_published_day_shows_the_routes_that_are_not_rejected(history, client_of):
    make_plan(routes=6).routes.filter(code="R0001").update(acceptance="rejected")
    row = forecast(client_of("S01"))
    assert (row["basis"], row["routes"]) == ("published", {"low": 2, "likely": 2, "high": 2})


def test_publishing_stores_how_the_bookings_came_in(db, clock):
    clock.set("12:00", days=-3)
    make_booking("early"), make_booking("gone")
    clock.set("12:00", days=-2)
    Booking.objects.filter(reference="gone").update(cancelled_at=clock.now)
    clock.set("12:00", days=-1)
    make_plan(routes=1, unplanned=0)
    assert Figures.objects.get(subcontractor=None).demand["booked"] == [3, 1, 2, 0, 0, 0, 0, 0]
