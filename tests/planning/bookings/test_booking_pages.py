import datetime as dt

import pytest

from planning.models import Booking
from planning.services.bookings.forms import BookingForm
from routing.model.booking import Aid
from tests.factories import DAY, UTRECHT, make_booking

NEW = {
    "date": "2027-03-10",
    "time": "00:30",
    "persons": 1,
    "aid": "none",
    "from_postcode": "3511",
    "to_place": "Zwolle",
}


def edit(planner, booking, **changes):
    data = {field.name: field.value() for field in BookingForm(instance=booking) if field.value() is not None}
    assert planner.post(f"/bookings/{booking.pk}/edit/", data | changes).status_code == 302
    return Booking.objects.get(pk=booking.pk)


def test_a_booking_is_numbered_located_and_put_on_its_service_day(planner):
    planner.post("/bookings/add/", NEW | {"arrive_by": "True"})
    booking = Booking.objects.get()
    assert (booking.reference[:6], booking.service_day, booking.arrive_by) == ("M0310-", DAY, True)
    assert (booking.from_status, booking.from_lat) == ("approximate", pytest.approx(52.09, abs=0.02))


def test_a_new_address_never_keeps_the_old_position(planner):
    booking = edit(planner, make_booking(), notes="Ring twice")
    assert booking.origin == UTRECHT
    booking = edit(planner, booking, from_address="", from_postcode="", from_place="Groningen")
    assert booking.from_lat == pytest.approx(53.22, abs=0.03)
    booking = edit(planner, booking, from_place="Assen", from_lat=53.0, from_lon=6.56)
    assert (booking.from_lat, booking.from_status) == (53.0, "found")


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"reference": "B1"}, "reference", "has this number"),
        ({"from_postcode": ""}, "from_address", "address or a position"),
        ({"from_lat": 52.09}, "from_lat", "or neither"),
        ({"from_lat": 5.12, "from_lon": 52.09}, "from_lat", "swapped"),
        ({"from_postcode": "", "from_place": "Zwolle"}, "to_address", "ends where it starts"),
        ({"date": "2027-03-28", "time": "02:30"}, "time", "clock"),
        ({"date": "0001-01-01"}, "date", "year"),
        ({"persons": 0}, "persons", "greater than or equal to 1"),
    ],
)
def test_a_bad_booking_is_refused_at_its_field(planner, changes, field, cause):
    make_booking("B1")
    assert cause in str(planner.post("/bookings/add/", NEW | changes).context["form"].errors[field])
    assert Booking.objects.count() == 1


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("q=jansen+utrecht", ["B2"]),
        ("aid=wheelchair", ["B2"]),
        ("day=2027-03-09", ["B1", "B2"]),
        ("state=cancelled", ["B1"]),
        ("q=%25", []),
        ("sort=passenger", ["B2", "B1", "B3"]),
        ("sort=-passenger", ["B3", "B1", "B2"]),
        ("day=never&state=odd&page=x&per_page=-1&sort=nothing", ["B3", "B2", "B1"]),
    ],
)
def test_bookings_are_searched_and_filtered(planner, query, found):
    planner.post(f"/bookings/{make_booking('B1').pk}/cancel/")
    make_booking("B2", passenger="Made-up Jansen", aid=Aid.WHEELCHAIR)
    make_booking("B3", date=DAY + dt.timedelta(1))
    assert [booking.reference for booking in planner.get(f"/bookings/?{query}").context["page"]] == found


def test_a_cancelled_booking_can_be_restored(planner):
    booking = make_booking()
    planner.post(f"/bookings/{booking.pk}/cancel/")
    assert not Booking.objects.active().exists()
    planner.post(f"/bookings/{booking.pk}/restore/")
    assert Booking.objects.active().exists()


def test_the_form_has_the_limits_of_a_file(planner):
    form = planner.post("/bookings/add/", NEW | {"passenger": "A" * 101, "to_place": "Z" * 101}).context["form"]
    assert set(form.errors) == {"passenger", "to_place"}


def test_a_stored_text_over_the_limit_does_not_block_other_changes(planner):
    assert edit(planner, make_booking(passenger="A" * 150), phone="0600000001").phone == "0600000001"
