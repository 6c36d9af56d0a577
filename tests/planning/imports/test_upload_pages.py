import datetime as dt
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from django.utils.html import escape
from python_calamine import CalamineWorkbook

from planning.models import Booking, Upload
from planning.services.imports.bookings import import_bookings
from planning.services.imports.fleet import import_fleet
from planning.services.imports.uploads import delete_old_uploads
from tests.factories import AWKWARD
from tests.planning.imports.days import day_file, ride
from tests.tables import xlsx_bytes


def upload(client, data):
    return client.post("/bookings/import/", {"file": SimpleUploadedFile("day.csv", data)})


def sheet(response, index=0):
    return CalamineWorkbook.from_filelike(io.BytesIO(response.getvalue())).get_sheet_by_index(index).to_python()


def test_a_file_that_is_no_table_is_refused_at_once(planner):
    assert "there are no rows below the header" in upload(planner, day_file()).text
    assert not Upload.objects.exists()


def test_a_bad_row_blocks_the_import_until_the_good_rows_are_chosen(planner):
    preview = upload(planner, day_file(ride("B1"), ride("B2", time="37:00"))).url
    assert "is not a time" in planner.get(preview).text
    planner.post(preview)
    assert not Booking.objects.exists()
    planner.post(preview, {"good_rows": "1"})
    assert (Booking.objects.get().reference, Upload.objects.count()) == ("B1", 0)
    assert planner.post(preview).url == "/bookings/import/"  # a second click


def test_refused_rows_download_as_text_and_can_be_uploaded_once_put_right(planner):
    preview = upload(planner, day_file(ride("B1", passenger=AWKWARD), ride("B2", time="37:00", passenger=AWKWARD))).url
    assert escape(AWKWARD) in planner.get(preview, {"show": "new"}).text
    header, row = sheet(planner.get(f"{preview}refused.xlsx"))
    assert (row[:2], "is not a time" in row[2], row[-1]) == (["3", "pickup_time"], True, AWKWARD)
    row[header.index("pickup_time")] = "07:00"
    import_bookings(xlsx_bytes([header, row]), "refused.xlsx")
    assert Booking.objects.get().passenger == AWKWARD


def test_the_planner_can_say_what_the_columns_hold(planner):
    preview = upload(planner, b"a;b;c;d;e\n7;3-4-2027;9.05;Gouda;Zwolle\n").url
    assert "The columns cannot be read like this" in planner.get(preview).text
    planner.post(f"{preview}?key=booking_id&key=date&key=arrive_by&key=from_place&key=to_place")
    assert Booking.objects.values_list("reference", "arrive_by", "to_place").get() == ("7", True, "Zwolle")


@pytest.mark.parametrize(("kind", "read"), [("bookings", import_bookings), ("subcontractors", import_fleet)])
def test_a_template_filled_with_its_own_examples_imports(planner, kind, read):
    [header], explained = (sheet(planner.get(f"/{kind}/import/template.xlsx"), index) for index in (0, 1))
    examples = {key: example.split(", ")[0] for key, _, example in explained[1:]} | {"arrive_by": ""}
    assert len(read(xlsx_bytes([header, [examples[key] for key in header]], explained), "filled.xlsx").new) == 1


def test_abandoned_uploads_are_deleted(planner):
    for _ in range(2):
        upload(planner, day_file(ride("B1")))
    old = Upload.objects.earliest("pk")
    Upload.objects.filter(pk=old.pk).update(created_at=timezone.now() - dt.timedelta(hours=25))
    delete_old_uploads()
    assert Upload.objects.get() != old
