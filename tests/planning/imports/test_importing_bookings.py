import datetime as dt

import pytest

from planning.models import Booking
from planning.services.bookings.addresses import locate_day
from planning.services.bookings.saving import save_booking
from planning.services.imports.bookings import import_bookings
from planning.services.workflows.bookings import cancel_booking
from routing.errors import InputError
from tests.addresses import load_addresses
from tests.planning.imports.days import DAY, MISMATCH, day_file, ride

pytestmark = pytest.mark.usefixtures("db", "register")


def counts(outcome):
    return len(outcome.new), len(outcome.changed), outcome.unchanged, outcome.refused


def stored():
    return list(Booking.objects.order_by("pk").values())


def test_importing_again_adds_nothing_and_a_changed_row_is_one_update():
    assert counts(import_bookings(day_file(ride("B1"), ride("B2")), "day.csv")) == (2, 0, 0, 0)
    first = stored()
    assert counts(import_bookings(day_file(ride("B1"), ride("B2")), "day.csv")) == (0, 0, 2, 0)
    assert stored() == first

    outcome = import_bookings(day_file(ride("B1"), ride("B2", time="11:30")), "day.csv")
    assert counts(outcome) == (0, 1, 1, 0)
    assert outcome.changed[0].fields == (("Pickup time", "10:00", "11:30"),)
    untouched, updated = stored()
    assert untouched == first[0]
    assert {key for key in updated if updated[key] != first[1][key]} == {"time", "terms", "imported"}


def test_what_a_planner_did_since_survives_the_same_file():
    data = day_file(ride("B1"), ride("B2"))
    import_bookings(data, "day.csv")
    edited, cancelled = Booking.objects.order_by("pk")
    edited.persons = 3
    save_booking(edited)
    cancel_booking(cancelled)
    before = stored()
    assert counts(import_bookings(data, "day.csv")) == (0, 0, 2, 0) and stored() == before
    [change] = import_bookings(day_file(ride("B2", time="12:00")), "day.csv").changed
    assert "cancelled" in change.note and Booking.objects.active().count() == 1


def test_all_or_nothing_unless_the_good_rows_are_asked_for():
    data = day_file(ride("B1"), ride("B2", time="37:00"), ride("B3", to="Proefstr. 1, 2511 ZA"))
    assert counts(import_bookings(data, "day.csv", dry_run=True)) == (1, 0, 0, 2)
    with pytest.raises(InputError, match="day.csv, row 3, pickup_time"):
        import_bookings(data, "day.csv")
    assert stored() == []
    outcome = import_bookings(data, "day.csv", good_rows=True)
    assert str(outcome.problems[1]) == "day.csv, row 4: the ride starts and ends at the same address"
    assert Booking.objects.get().reference == "B1"


def test_each_end_gets_its_status_and_doubt_gets_no_position():
    origins = [("14 d 1", "3511za", ""), ("", "2511ZA", ""), MISMATCH, ("Markt 1", "", "")]
    outcome = import_bookings(day_file(*(ride(f"B{n}", origin) for n, origin in enumerate(origins))), "day.csv")
    bookings = list(Booking.objects.order_by("pk"))
    assert [booking.from_status for booking in bookings] == ["found", "approximate", "review", "not_found"]
    assert [booking.origin.point is None for booking in bookings] == [False, False, True, True]
    assert (bookings[0].from_address, outcome.unresolved, outcome.approximate) == ("Weverskade 14 d 1", 2, 1)


def test_a_run_improves_on_positions_from_before_the_register_had_them(tmp_path):
    import_bookings(day_file(ride("B1", ("Markt 1", "", "Gouda"))), "day.csv")
    terms = Booking.objects.get().terms
    load_addresses(tmp_path, [("Markt", 1, "", "", "2801ZA", "Gouda", "Gouda", "Zuid-Holland", 52.0117, 4.7105)])
    assert locate_day(DAY) == 1
    booking = Booking.objects.get()
    assert (booking.from_status, booking.origin.point, booking.from_postcode) == ("found", (52.0117, 4.7105), "2801ZA")
    assert booking.terms != terms


def test_editing_an_address_looks_it_up():
    import_bookings(day_file(ride("B1")), "day.csv")
    booking = Booking.objects.get()
    booking.from_address = "Proefstraat 3"
    assert save_booking(booking).origin.point == (52.0784, 4.3164)
    booking.from_place = "Zwolle"
    assert (save_booking(booking).from_status, booking.origin.point) == ("review", None)


def test_a_number_that_is_booked_on_another_day_is_pointed_out():
    import_bookings(day_file(ride("B1")), "day.csv")
    outcome = import_bookings(day_file(ride("B1", day=DAY + dt.timedelta(days=1))), "day.csv")
    assert "also booked on another day (1, such as B1)" in outcome.notices[0].cause
    assert Booking.objects.count() == 2


def dutch_list(header, *rows):
    ends = "52.09;5.12;52.51;6.09"
    lines = [f"{header};Datum;Van lat;Van lon;Naar lat;Naar lon", *(f"{row};{DAY};{ends}" for row in rows)]
    return "\n".join(lines).encode()


def warnings_of(outcome):
    return " ".join(notice.cause for notice in outcome.notices if notice.serious)


def test_a_second_list_without_numbers_adds_only_its_own_rides():
    import_bookings(dutch_list("Naam;Tijd", "Proef;9:00"), "first.csv")
    outcome = import_bookings(dutch_list("Naam;Tijd", "Meijer;9:00", "Proef;9:00"), "second.csv")
    assert counts(outcome) == (1, 0, 1, 0) and not warnings_of(outcome)


def test_a_list_without_numbers_names_the_ride_that_a_new_time_leaves_over():
    [earlier] = import_bookings(dutch_list("Naam;Tijd", "Proef;9:00"), "day.csv").new
    assert earlier.label in warnings_of(import_bookings(dutch_list("Naam;Tijd", "Proef;15:00"), "day.csv"))


def test_a_number_that_is_booked_under_another_name_is_warned_of():
    import_bookings(dutch_list("Nr;Naam;Tijd", "1;Proef;9:00"), "first.csv")
    outcome = import_bookings(dutch_list("Nr;Naam;Tijd", "1;Meijer;11:00"), "second.csv", dry_run=True)
    assert "under another name" in warnings_of(outcome)
