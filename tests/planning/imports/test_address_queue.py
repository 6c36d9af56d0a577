import pytest

from planning.models import AddressChoice, Booking
from planning.services.imports.bookings import import_bookings
from tests.planning.imports.days import MISMATCH, day_file, ride

pytestmark = pytest.mark.usefixtures("db", "register")
MONTFORT = (51.126, 5.948)


def answer(client, reference, town=None, **fields):
    """Sends the review form as it is offered, with a candidate in `town` picked or with other fields."""
    url = f"/addresses/bookings/{Booking.objects.get(reference=reference).pk}/?end=from"
    form = client.get(url).context["form"]
    picked = [key for key, candidate in form.candidates.items() if candidate.town == town]
    return client.post(url, form.initial | {"choice": picked} | fields)


def origins():
    return [booking.origin.point for booking in Booking.objects.order_by("pk")]


def test_a_choice_goes_for_every_booking_with_that_address_now_and_later(planner):
    import_bookings(day_file(ride("B1", MISMATCH), ride("B2", ("MOLENPAD 5", "3417za", "montfort"))), "day.csv")
    [(waiting, result)] = planner.get("/addresses/").context["rows"]
    assert (len(waiting.ends), result.reason) == (2, "Postcode 3417ZA is in Montfoort, not in Montfort.")
    answer(planner, "B1", "Montfort")
    import_bookings(day_file(ride("B3", MISMATCH)), "later.csv")
    assert origins() == [MONTFORT] * 3
    assert set(Booking.objects.values_list("from_postcode", "from_status")) == {("6065ZA", "found")}

    assert "Montfort" in planner.get("/addresses/?show=remembered").text
    planner.post(f"/addresses/choices/{AddressChoice.objects.get().pk}/forget/")
    assert origins() == [None] * 3
    assert set(Booking.objects.values_list("from_postcode", "from_status")) == {("3417 ZA", "review")}


def test_a_bare_town_is_chosen_for_one_booking_and_stays_through_a_changed_file(planner):
    winsum = ("", "", "Winsum")
    import_bookings(day_file(ride("B1", winsum), ride("B2", winsum)), "day.csv")
    following = answer(planner, "B1", choice="pin", lat="53.33", lon="6.52").url
    assert following.startswith(f"/addresses/bookings/{Booking.objects.get(reference='B2').pk}/")
    import_bookings(day_file(ride("B1", winsum, time="12:00")), "day.csv")
    assert (origins(), AddressChoice.objects.count()) == ([(53.33, 6.52), None], 0)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({}, "Pick an address"),
        ({"choice": "pin", "lat": "5.9", "lon": "51.1"}, "seem swapped"),
        ({"choice": "pin", "lat": "51.1", "lon": "5.9", "seen": "an older address"}, "has just changed this address"),
    ],
)
def test_a_wrong_answer_changes_nothing(planner, fields, message):
    import_bookings(day_file(ride("B1", MISMATCH)), "day.csv")
    assert message in answer(planner, "B1", **fields).text
    assert (origins(), AddressChoice.objects.count()) == ([None], 0)
