"""Returns, copies, completion and dates in the past."""

import datetime as dt
from dataclasses import replace

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from planning.models import Booking, Plan
from routing.model.booking import Aid
from tests.factories import AWKWARD, DAY, UTRECHT, ZWOLLE, make_booking

NEW = {"date": DAY, "time": "10:00", "persons": 2, "aid": "wheelchair", "from_place": "Utrecht", "to_place": "Zwolle"}


def copy_of(planner, booking, **changes):
    url = f"/bookings/{booking.pk}/copy/"
    shown = {field.name: field.value() for field in planner.get(url).context["form"] if field.value() is not None}
    assert planner.post(url, shown | changes).status_code == 302
    return Booking.objects.latest("pk")


def suggested(planner, what, **query):
    return planner.get(f"/bookings/{what}/", query).json()["results"]


def test_a_return_goes_the_other_way_with_the_same_needs(planner):
    planner.post("/bookings/add/", NEW | {"reference": "A", "arrive_by": "True", "return_time": "00:30"})
    out, back = Booking.objects.order_by("pk")
    assert (back.reference, back.service_day, back.date, back.arrive_by) == ("A-R", DAY, DAY + dt.timedelta(1), False)
    assert (back.origin, back.destination, back.aid, back.persons) == (out.destination, out.origin, "wheelchair", 2)
    assert back.origin.approximate


def test_a_return_before_the_outward_ride_saves_neither(planner):
    assert "return_time" in planner.post("/bookings/add/", NEW | {"return_time": "09:00"}).context["form"].errors
    assert not Booking.objects.exists()


def test_a_stored_booking_gets_its_return_on_a_later_day(planner):
    planner.post(f"/bookings/{make_booking().pk}/return/", {"date": DAY + dt.timedelta(2), "time": "09:00"})
    assert Booking.objects.get(service_day=DAY + dt.timedelta(2)).origin == ZWOLLE


@pytest.mark.parametrize("posted", [{"date": DAY, "time": "08:00"}, {"date": "9999-12-31", "time": "01:00"}, {}])
def test_a_return_that_cannot_be_says_why(planner, posted):
    page = planner.post(f"/bookings/{make_booking().pk}/return/", posted, follow=True)
    assert [message.level_tag for message in page.context["messages"]] in (["error"], ["danger"])
    assert Booking.objects.count() == 1


def test_a_copy_keeps_needs_and_positions_and_gets_its_own_number(planner):
    original = make_booking(aid=Aid.SCOOTER, destination=replace(ZWOLLE, approximate=True))
    copy = copy_of(planner, original, date=DAY + dt.timedelta(7))
    assert replace(copy.to_engine(), id="B1", date=DAY) == original.to_engine() and copy.reference != "B1"


def test_a_copy_with_another_address_does_not_keep_the_position(planner):
    copy = copy_of(planner, make_booking(), to_address="", to_postcode="", to_place="Groningen")
    assert (copy.origin, copy.to_lat) == (UTRECHT, pytest.approx(53.22, abs=0.03))


def test_a_date_in_the_past_is_saved_only_when_confirmed(planner):
    past = NEW | {"date": timezone.localdate() - dt.timedelta(3)}
    assert "is in the past" in planner.post("/bookings/add/", past).text and not Booking.objects.exists()
    planner.post("/bookings/add/", past | {"past_date": "on"})
    assert planner.post(f"/bookings/{Booking.objects.get().pk}/edit/", past | {"notes": "Paid"}).status_code == 302


def test_an_earlier_passenger_is_offered_once_with_the_start_of_their_last_day(planner):
    make_booking("old", date=DAY - dt.timedelta(9), passenger="Proef")
    make_booking("out", passenger="Proef", aid=Aid.WHEELCHAIR)
    make_booking("back", passenger="Proef", time=dt.time(18), origin=ZWOLLE, destination=UTRECHT)
    [offer] = suggested(planner, "passengers", q="proe")
    assert (offer["values"]["aid"], offer["if_empty"]["from_place"]) == ("wheelchair", "Utrecht")


def test_an_erased_booking_is_not_offered(planner):
    Booking.objects.filter(pk=make_booking().pk).update(erased_at=timezone.now())
    assert suggested(planner, "passengers", q="passenger") == suggested(planner, "addresses", q="Grote Markt") == []


@pytest.mark.parametrize(
    ("typed", "town", "labels"),
    [
        ("molenp", "Montfoo", ["Molenpad, Montfoort"]),
        ("Proefstr 3", "", ["Proefstraat 3, 2511ZA 's-Gravenhage"]),
        ("wevers 14d, utr", "", ["Weverskade 14D-1, 3511ZA Utrecht", "Weverskade 14D-2, 3511ZA Utrecht"]),
        ("2511 ZA 3", "", ["Proefstraat 3, 2511ZA 's-Gravenhage"]),
        ("%", "", []),
    ],
)
def test_an_address_completes_from_the_register(planner, register, typed, town, labels):
    assert [offer["label"] for offer in suggested(planner, "addresses", q=typed, town=town)] == labels


def test_a_late_booking_with_its_return_is_placed_and_published_within_seven_clicks(browser, quiet_day):
    make_booking("earlier", date=DAY - dt.timedelta(7), passenger=AWKWARD, aid=Aid.ROLLATOR)
    page = browser.open("/", user="planner", width=1366, height=768)
    clicks = []
    page.expose_function("countClick", lambda: clicks.append(1))
    page.on("dialog", lambda dialog: (clicks.append(1), dialog.accept()))
    page.add_init_script("addEventListener('pointerdown', () => countClick(), true)")
    page.reload()

    page.get_by_role("link", name="Add a booking").click()
    page.get_by_role("combobox", name="Passenger", exact=True).fill(AWKWARD[:8])
    expect(page.get_by_role("option", name="Rollator").first).to_be_visible()
    browser.check_accessibility(page)
    page.locator(".suggestions li").click()
    for name, value in {"date": str(DAY), "time": "13:00", "return_time": "17:00", "to_address": "Grote M"}.items():
        page.fill(f"[name={name}]", value)
    page.get_by_role("option", name="Grote Markt 2").click()
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Place all new bookings").click()
    page.get_by_role("button", name="Apply and publish").click()
    expect(page.get_by_text("The plan is published")).to_be_visible()

    pickups = Plan.objects.published().get().stops.filter(kind="pickup", booking__passenger=AWKWARD).order_by("time")
    assert [(stop.booking.origin, stop.booking.aid) for stop in pickups] == [
        (UTRECHT, "rollator"),
        (ZWOLLE, "rollator"),
    ]
    assert 0 < len(clicks) <= 7
