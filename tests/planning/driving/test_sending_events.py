"""Actual times by API, by SUTI and by file. In `round_trip`, R0001 of S01 has "out" at 10:00 and "home" at 11:30."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import etree

from planning.models import Actual, Event
from planning.services.editing.drafts import newest_of
from planning.services.workflows.bookings import cancel_booking
from planning.services.workflows.publishing import publish
from tests.days import at, booking
from tests.factories import DAY

JSON = "application/json"
ARRIVAL = {"date": str(DAY), "code": "R0001", "kind": "pickup", "booking": "out", "arrived": f"{DAY}T10:02:00"}
HEADER = "route,kind,booking_id,arrived,departed,outcome\n"


@pytest.fixture
def software(round_trip, clock, client_of):
    clock.set("08:00")
    return client_of("S01")


@pytest.fixture
def at_noon(software, clock):
    clock.set("12:00")
    return software


def actuals():
    return list(
        Actual.objects.order_by("planned").values_list("kind", "booking__reference", "arrived", "departed", "outcome")
    )


def states(answer):
    return [receipt["state"] for receipt in answer.json()["receipts"]]


def without_out(plan):
    cancel_booking(booking("out"), None)
    return publish(newest_of(plan))


def test_one_report_is_applied_once_and_listed_for_its_sender_alone(at_noon, client_of):
    assert [states(at_noon.post("/api/events/", ARRIVAL, JSON)) for _ in range(2)] == [["applied"], ["duplicate"]]
    assert actuals() == [("pickup", "out", at("10:02"), None, "")]
    assert [client.get("/api/events/").json()["count"] for client in (at_noon, client_of("S02"))] == [1, 0]


def test_each_report_of_a_batch_is_judged_by_itself(at_noon):
    batch = [ARRIVAL | {"arrived": "soon"}, ARRIVAL, ARRIVAL | {"code": "R9"}, ARRIVAL | {"arrived": f"{DAY}T15:00"}, 7]
    answer = at_noon.post("/api/events/", batch, JSON)
    assert (answer.status_code, states(answer)) == (200, ["refused", "applied", "refused", "held", "refused"])
    assert answer.json()["receipts"][0]["cause"].startswith("arrived: ")


def test_a_planners_software_corrects_a_time_and_applies_what_that_held_up(at_noon, round_trip, client_of):
    planner, dropoff = client_of("planner"), ARRIVAL | {"kind": "dropoff", "arrived": f"{DAY}T11:00"}
    at_noon.post("/api/events/", [ARRIVAL | {"arrived": f"{DAY}T11:30"}, dropoff], JSON)
    (held,) = planner.get("/api/events/?state=held").json()["results"]
    correction = {"route": round_trip.routes.get().pk, "stop": 1, "arrived": f"{DAY}T10:01", "reason": "Tapped late"}
    assert planner.post("/api/events/corrections/", correction | {"stop": 6}, JSON).status_code == 400
    assert planner.post("/api/events/corrections/", correction, JSON).status_code == 204
    assert planner.post(f"/api/events/{held['id']}/apply/").json()["state"] == "applied"
    assert planner.post(f"/api/events/{held['id']}/dismiss/").status_code == 409
    assert [row[2] for row in actuals()] == [at("10:01"), at("11:00")]


def test_the_id_of_an_earlier_version_still_names_the_route(software, round_trip, clock):
    earlier = round_trip.routes.get().pk
    without_out(round_trip)
    clock.set("12:00")
    report = {"route": earlier, "kind": "pickup", "booking": "home", "departed": f"{DAY}T10:31:00Z", "outcome": "done"}
    software.post("/api/events/", report, JSON)
    assert actuals() == [("pickup", "home", None, at("11:31"), "done")]


def test_another_subcontractors_route_is_refused_by_id_and_by_code(at_noon, round_trip, client_of):
    for report in (ARRIVAL, ARRIVAL | {"route": round_trip.routes.get().pk}):
        answer = client_of("S02").post("/api/events/", report, JSON)
        assert (answer.status_code, "of yours" in answer.json()["detail"]) == (400, True)
    assert not Event.objects.exists()


def confirmations(*events, order="R0001"):
    """Each event is its type, the node's number and type, and the time."""
    messages = [
        f"""<msg msgType="4010" msgName="Pickup Confirmation"><idMsg src="taxi:message" id="{number}"/>
        <referencesTo><idOrder src="taxi:order" id="77"/><idOrder src="valys:route" id="{DAY}-{order}"/></referencesTo>
        <pickupConfirmation eventType="{event}"><nodeConfirmed nodeSeqno="{node}" nodeType="{kind}"><addressNode/>
        <timesNode><time timeType="scheduled" time="{DAY}T09:00:00"/><time timeType="actual" time="{DAY}T{time}:00"/>
        </timesNode></nodeConfirmed></pickupConfirmation></msg>"""
        for number, (event, node, kind, time) in enumerate(events)
    ]
    parties = [f'<{tag} name="x"><idOrg src="x" id="x"/></{tag}>' for tag in ("orgSender", "orgReceiver")]
    return f"<SUTI>{''.join(parties + messages)}</SUTI>"


def send_suti(client, document):
    return client.post("/api/events/suti/", document, "application/xml")


def test_suti_confirmations_give_arrivals_departures_and_outcomes(at_noon):
    document = confirmations(
        ("vehicleatnode", 2, "pickup", "10:01"),
        ("1701", 2, "pickup", "10:04"),
        ("passengerdropped", 3, "destination", "11:10"),
        ("noshow", 4, "pickup", "11:40"),
        ("infotocontent", 4, "pickup", "11:20"),
        ("vehicleatnode", 3, "pickup", "11:05"),
    )
    assert states(send_suti(at_noon, document)) == ["applied"] * 4 + ["refused"] * 2
    assert actuals() == [
        ("pickup", "out", at("10:01"), at("10:04"), "done"),
        ("dropoff", "out", None, at("11:10"), "done"),
        ("pickup", "home", None, at("11:40"), "no_show"),
    ]


@pytest.mark.parametrize(("order", "meant"), [("R0001", "out"), ("R0001-v2", "home")])
def test_a_suti_node_is_counted_in_the_order_that_it_names(software, round_trip, clock, order, meant):
    without_out(round_trip)
    clock.set("12:00")
    send_suti(software, confirmations(("vehicleatnode", 2, "pickup", "11:30"), order=order))
    assert [actual[1] for actual in actuals()] == [meant]


def test_the_confirmations_of_these_tests_hold_to_the_schema(request):
    if not (path := request.config.getoption("--suti-schema")):
        pytest.skip("give --suti-schema=PATH")
    etree.XMLSchema(file=path).assertValid(etree.fromstring(confirmations(("noshow", 2, "pickup", "10:00"))))


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ("", "not XML"),
        ("<SUTI>", "not XML"),
        ("<SUTI/>", "no SUTI message"),
        ('<!DOCTYPE SUTI [<!ENTITY a "b">]><SUTI/>', "DOCTYPE"),
        (confirmations(("noshow", 2, "pickup", "10:00"), order="R0009"), "no order of yours"),
        (confirmations(("noshow", 2, "pickup", "25:00")), "no actual time"),
    ],
    ids=lambda value: value[:15],
)
def test_a_suti_document_that_says_nothing_usable_is_refused_with_the_cause(at_noon, document, cause):
    answer = send_suti(at_noon, document)
    assert (answer.status_code, cause in answer.text) == (400, True)


def upload(client, rows, address="/api/events/file/"):
    return client.post(address, {"date": DAY, "file": SimpleUploadedFile("times.csv", (HEADER + rows).encode())})


def test_a_file_names_the_rows_that_were_held_or_refused(at_noon):
    rows = "R0001,pickup,out,10:01,10:03,done\nR0001,dropoff,out,09:00,09:02,\nR0002,pickup,x,10:00,,\n"
    answer = upload(at_noon, rows).json()
    assert (answer["applied"], answer["held"], answer["refused"]) == (1, 1, 1)
    assert [problem["row"] for problem in answer["problems"]] == [3, 4]
    page = upload(at_noon, rows, "/today/upload/").text
    assert "times.csv" in page and "before its pickup" in page
    assert Event.objects.count() == 2


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("R0001,pickup,out,10:01,,\nR0001,dropoff,out,later,,\n", "row 3"),
        ("R0001,pickup,out,2027-03-08T10:01:00+01:00,,\n", "its times are of 2027-03-08"),
    ],
)
def test_a_file_that_cannot_be_right_is_refused_whole(at_noon, rows, cause):
    answer = upload(at_noon, rows)
    assert (answer.status_code, cause in answer.text, Event.objects.count()) == (400, True, 0)
