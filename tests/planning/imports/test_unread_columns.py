from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import escape

from planning.models import Booking
from planning.services.imports.bookings import import_bookings
from tests.factories import AWKWARD
from tests.planning.imports.days import DAY
from tests.tables import csv_bytes, xlsx_bytes

HEADER = ["Ritnummer", "Datum", "Ophaaltijd", "Van", "Naar"]
KEYS = "key=booking_id&key=date&key=pickup_time&key=from_address&key=to_address"


def ride(reference, *more):
    return [reference, DAY.isoformat(), "10:00", "Gouda", "Zwolle", *more]


def upload(client, header, *rides):
    file = SimpleUploadedFile("day.csv", csv_bytes([[*HEADER, header], *rides]))
    return client.post("/bookings/import/", {"file": file}).url


def test_a_column_that_may_matter_blocks_the_import(planner):
    preview = upload(planner, "Voertuig", ride("B1", "rolstoelbus"))
    assert "<strong>Voertuig</strong> seems to tell of an aid" in planner.get(preview).text
    planner.post(preview)
    planner.post(f"{preview}?{KEYS}&key=?", {"good_rows": "1"})
    assert not Booking.objects.exists()


def test_any_other_unread_column_is_only_named(planner):
    preview = upload(planner, AWKWARD, ride("B1", "K1"))
    assert f"These columns are not read: {escape(AWKWARD)}" in planner.get(preview).text
    planner.post(preview)
    assert Booking.objects.count() == 1


def test_a_mapping_is_remembered_for_the_dashboard_and_the_api(planner):
    planner.post(f"{upload(planner, 'Kenmerken', ride('B1', 'rolstoel'))}?{KEYS}&key=aid")
    preview = upload(planner, "KENMERKEN", ride("B2", "rollator"))
    assert "as a planner chose for an earlier file" in planner.get(preview).text
    planner.post(preview)
    import_bookings(csv_bytes([[*HEADER, "Kenmerken"], ride("B3", "scootmobiel")]), "day.csv")
    assert list(Booking.objects.order_by("pk").values_list("aid", flat=True)) == ["wheelchair", "rollator", "scooter"]


def test_a_dismissal_holds_until_the_column_speaks_of_something_else(planner):
    planner.post(f"{upload(planner, 'Kenmerken', ride('B1', 'retour'))}?{KEYS}&key=")
    planner.post(upload(planner, "Kenmerken", ride("B2", "retour")))
    planner.post(upload(planner, "Kenmerken", ride("B3", "rolstoel")))
    assert set(Booking.objects.values_list("reference", flat=True)) == {"B1", "B2"}


def test_a_file_without_a_header_keeps_its_first_ride(planner):
    file = SimpleUploadedFile("day.csv", csv_bytes([ride("B1"), ride("B2")]))
    planner.post(f"{planner.post('/bookings/import/', {'file': file}).url}?{KEYS}")
    assert Booking.objects.count() == 2


def test_a_ride_that_the_file_cancels_and_that_is_still_booked_is_pointed_out(planner):
    planner.post(upload(planner, "Status", ride("B1", "geboekt")))
    page = planner.get(upload(planner, "Status", ride("B1", "geannuleerd"))).text
    assert "they are still booked" in page and Booking.objects.get().get_absolute_url() in page
    assert "nothing to do" not in page


def test_the_api_names_the_columns_rows_and_sheets_that_it_passed_over(planner):
    rides = [[*HEADER, "Retourtijd"], ride("B1", "16:00"), ["Totaal", 1]]
    file = SimpleUploadedFile("day.xlsx", xlsx_bytes(rides, Uitleg=[["Verzonnen"]]))
    answer = planner.post("/api/imports/bookings/", {"file": file}).json()
    assert answer["new"] == 1
    assert [(n["kind"], n["row"] or n["sheet"] or n["column"], n["serious"]) for n in answer["notices"]] == [
        ("unread_row", 3, False),
        ("unread_sheet", "Uitleg", False),
        ("unread_column", "Retourtijd", True),
    ]


def test_bad_rows_of_the_same_number_on_two_sheets_both_count(db):
    sheets = {name: [HEADER, [*ride(name)[:4], ""], ride(f"{name}2")] for name in ("ma", "di")}
    outcome = import_bookings(xlsx_bytes(**sheets), "week.xlsx", good_rows=True)
    assert (outcome.refused, [change.row for change in outcome.new]) == (2, ["3 (ma)", "3 (di)"])


def test_a_double_booking_is_warned_of_in_the_preview(planner):
    page = planner.get(upload(planner, "Pasnummer", ride("B1", "P7"), ride("B2", "P7"))).text
    assert "Check before you import" in page and "B2: " in page


def test_a_column_of_return_times_can_be_made_into_bookings(planner):
    rides = ride("B1", "0:30"), ride("B2", ""), ride("B3", "9:00")
    planner.post(f"{upload(planner, 'Retourtijd', *rides)}?{KEYS}&key=return_time", {"good_rows": "1"})
    assert sorted(Booking.objects.values_list("reference", flat=True)) == ["B1", "B1-R", "B2"]
    back = Booking.objects.get(reference="B1-R")
    assert (back.from_place, back.service_day, (back.date - DAY).days) == ("Zwolle", DAY, 1)
    assert back.get_absolute_url() in planner.get(upload(planner, "Retourtijd", ride("B1", ""))).text  # still booked
