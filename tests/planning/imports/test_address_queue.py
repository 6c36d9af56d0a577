import pytest

from planning.models import AddressChoice, Booking
from planning.services.bookings.addresses import locate_day
from planning.services.imports.bookings import import_bookings
from tests.planning.imports.days import DAY, MISMATCH, day_file, ride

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


def test_the_middle_of_a_town_is_planned_only_once_a_planner_has_chosen_it(planner):
    import_bookings(day_file(ride("B1", ("", "", "Utrecht")), ride("B2", ("", "", "Utrecht"))), "day.csv")
    answer(planner, "B1", "Utrecht")
    locate_day(DAY)
    assert list(Booking.objects.order_by("pk").values_list("from_status", flat=True)) == ["approximate", "review"]


def test_a_remark_is_kept_whether_the_address_is_found_or_chosen(planner):
    found, doubted = ("t/o Proefstraat 1, bel 2x", "", "Den Haag"), ("Molenpat 5 (achterom)", "3417 ZA", "Montfort")
    import_bookings(day_file(ride("B1", found), ride("B2", doubted)), "day.csv")
    answer(planner, "B2", "Montfort")
    assert list(Booking.objects.order_by("pk").values_list("from_address", "from_status")) == [
        ("t/o Proefstraat 1, bel 2x", "found"),
        ("Molenpad 5 (achterom)", "found"),
    ]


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
