import csv
import datetime as dt
import io
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from planning.models import Acceptance, AuditEntry, Route, Stop, Subcontractor
from routing.model.booking import Aid
from tests.factories import AWKWARD, DAY, UTRECHT, make_plan

pytestmark = pytest.mark.django_db
MARKUP = "<r><t>x</t></r>"


@pytest.fixture
def day_file(client_of):
    origin = replace(UTRECHT, address="Fryslânlaan 14D-1")
    make_plan(passenger=AWKWARD, notes=MARKUP, phone="0600000001", aid=Aid.WHEELCHAIR, persons=2, origin=origin)
    Route.objects.filter(code="R0003").update(acceptance=Acceptance.REJECTED)
    return lambda kind: client_of("S01").get(f"{reverse('day-download', args=[DAY])}?type={kind}")


def sheets(response):
    with zipfile.ZipFile(io.BytesIO(response.content)) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())
    book = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_workbook_keeps_text_as_text(day_file):
    book = sheets(day_file("xlsx"))
    pickup = dict(zip(book["stops"][0], book["stops"][2], strict=True))
    assert (pickup["passenger"], pickup["notes"], pickup["phone"]) == (AWKWARD, MARKUP, "0600000001")
    assert (pickup["time"], pickup["address"]) == (dt.datetime(2027, 3, 9, 8, 10), "Fryslânlaan 14D-1")
    assert [row[1] for row in book["routes"][1:]] == ["R0001"]  # neither the rejected route nor another firm's
    assert list(AuditEntry.objects.filter(bookings__isnull=False).values_list("username", "bookings")) == [("S01", 2)]


def test_the_csv_is_for_dutch_excel(day_file):
    content = day_file("csv").content
    assert content.startswith(b"\xef\xbb\xbfdate;route;")
    pickup = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))[1]
    assert (pickup["time"], pickup["lat"], pickup["passenger"]) == ("09-03-2027 08:10", "52,0894", f"'{AWKWARD}")


def test_the_json_file_has_each_route_as_the_api_gives_it(day_file, client_of):
    Stop.objects.filter(position=1).update(ferries=["Pont\n1", "Pont 2"], early_s=-61, late_s=125, late_risk=0.01)
    (route,) = day_file("json").json()["routes"]
    assert route == client_of("S01").get(f"/api/routes/{route['id']}/").json()
    assert route["stops"][1]["likely_from"] == "2027-03-09T08:08:59+01:00"


def test_json_and_suti_give_the_same_stops(day_file):
    (route,) = day_file("json").json()["routes"]
    (order,) = ElementTree.fromstring(day_file("suti").content).findall("msg[@msgType='2000']/order")
    assert [time.get("time") for time in order.iter("time")] == [stop["time"] for stop in route["stops"]]
    pickup = order.find("route/node[@nodeType='pickup']")
    assert [(person.get("contentType"), person.get("name")) for person in pickup.iter("content")] == [
        ("traveller", AWKWARD),
        ("companion", ""),
    ]
    assert [need.get("id") for need in pickup.iter("idAttribute")] == ["2301"]  # a wheelchair
    assert order.find("economyOrder/price").get("price") == "200.00"
    assert day_file("pdf").status_code == 400


def test_reports_and_statements_keep_text_and_hold_no_passenger(client_of, day_file):
    Subcontractor.objects.update(name=AWKWARD)
    manager, firm = client_of("manager"), Subcontractor.objects.get(code="S01")
    report = sheets(manager.get(reverse("report-download")))
    assert report["Subcontractors"][1][:3] == ["S01", AWKWARD, 0.5]
    assert dict(report["Summary"])["Fees"] == 800
    statement = sheets(manager.get(reverse("statement-download", args=[firm.pk])))
    assert sum(line[-1] for line in statement["Routes"][1:]) == dict(statement["Totals"])["To be paid"] == 200
    assert "Fryslânlaan" not in str([report, statement])
