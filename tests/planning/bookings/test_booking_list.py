import datetime as dt

import pytest
from django.utils import timezone

from planning.models import AuditEntry, Booking
from planning.services.bookings import export
from planning.services.editing.drafts import plan_to_edit
from routing.files.sheets.opening import read_sheets
from tests.factories import AWKWARD, DAY, make_booking, make_plan


def listed(planner, **query):
    return {booking.reference: pickup for booking, pickup in planner.get("/bookings/", query).context["rows"]}


def exported(response):
    header, *rows = (line.cells for line in read_sheets(response.content, "list.xlsx", len)[0].lines)
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.mark.parametrize("typed", ["06 00 01 23 45", "+31600012345", "passenger 06-00012", "(06) 0001.2345"])
def test_a_phone_is_found_however_either_is_written(db, typed):
    stored = ["0600012345", "06-000 123 45", "+31 (0)6 00012345", "030-0000000 / 0031600012345"]
    wanted = {make_booking(f"B{number}", phone=phone) for number, phone in enumerate(stored)}
    make_booking("other", phone="06-00099999")
    assert set(Booking.objects.search(typed)) == wanted


def test_a_booking_number_of_digits_is_still_found(db):
    wanted = make_booking("2027-00012")
    assert list(Booking.objects.search("2027-00012")) == [wanted]


def test_the_list_gives_the_published_pickup_route_and_subcontractor(planner):
    stop = make_plan(routes=1).stops.get(booking__reference="B2", kind="pickup")
    page = planner.get("/bookings/", {"q": "B2"}).text
    assert f"<b>{timezone.localtime(stop.time):%H:%M}</b>" in page and "R0001" in page and "Proeftaxi Utrecht" in page
    assert listed(planner)["U1"].stop is None


def test_a_pickup_of_a_day_that_is_not_published_is_marked_as_a_draft(planner):
    make_plan(routes=1, published=False)
    assert ">Draft<" in planner.get("/bookings/", {"q": "B1"}).text


def test_a_pickup_is_marked_when_its_booking_has_changed_since(planner):
    make_plan(routes=1)
    changed = Booking.objects.get(reference="B1")
    changed.time = dt.time(15)
    changed.save()
    assert [number for number, pickup in listed(planner).items() if pickup.is_outdated] == ["B1"]


def test_the_export_has_what_the_filters_leave_and_goes_on_record(planner):
    make_plan(routes=1, passenger=AWKWARD)
    make_booking("other", date=DAY + dt.timedelta(1))
    Booking.objects.filter(reference="B2").update(erased_at=timezone.now())
    rows = exported(planner.get("/bookings/export/", {"day": DAY, "sort": "reference"}))
    assert [(row["Booking number"], row["Route"]) for row in rows] == [("B1", "R0001"), ("U1", "")]
    assert rows[0]["Passenger"] == AWKWARD and AuditEntry.objects.filter(action="export").count() == 1


def test_an_export_that_would_be_cut_short_is_refused(planner, monkeypatch):
    monkeypatch.setattr(export, "MOST_ROWS", 1)
    make_plan(routes=1)
    assert "Choose a day" in planner.get("/bookings/export/", follow=True).text


def test_only_the_ticked_are_exported(planner):
    ticked, _other = make_booking("B1"), make_booking("B2")
    rows = exported(planner.post("/bookings/several/", {"action": "export", "booking": [ticked.pk, "odd"]}))
    assert [row["Booking number"] for row in rows] == ["B1"]


def test_several_are_cancelled_and_restored_with_their_routes(quiet_day, planner):
    ticked = {"booking": list(Booking.objects.values_list("pk", flat=True))}
    response = planner.post(f"/bookings/several/?day={DAY}", ticked | {"action": "cancel"})
    assert response.url == f"/bookings/?day={DAY}"
    assert not Booking.objects.active().exists() and not plan_to_edit(DAY).routes.exists()
    planner.post("/bookings/several/", ticked | {"action": "restore"})
    assert plan_to_edit(DAY).stops.filter(kind="pickup").count() == 2


def test_a_pickup_in_a_rejected_route_says_so_wherever_the_desk_looks_it_up(planner):
    plan, ride = make_plan(routes=1), Booking.objects.get(reference="B1")
    addresses = ["/bookings/?q=B1", f"/plans/{plan.pk}/search/?q=B1", ride.get_absolute_url()]
    assert not any(">Rejected<" in planner.get(address).text for address in addresses)
    plan.routes.update(acceptance="rejected")
    assert all(">Rejected<" in planner.get(address).text for address in addresses)
    assert exported(planner.get("/bookings/export/?q=B1"))[0]["Plan"] == "Version 1 (Rejected)"


def test_cancelling_a_ride_says_that_its_return_is_still_booked(planner):
    outward, _ = make_booking("B9"), make_booking("B9-R", time=dt.time(20))
    assert "Its return B9-R is still booked." in planner.post(f"/bookings/{outward.pk}/cancel/", follow=True).text
