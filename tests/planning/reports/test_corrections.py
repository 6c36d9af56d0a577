import pytest

from planning.models import Booking, Correction, Subcontractor
from planning.services.privacy.erasing import erase_passenger
from tests.factories import DAY, make_plan, make_user

PERIOD = f"?first={DAY}&last={DAY}"


@pytest.fixture
def firm(db, clock):
    make_plan()
    clock.set("12:00", days=3)
    return Subcontractor.objects.get(code="S01")


def correct(client, **changes):
    body = {"subcontractor": "S01", "service_day": str(DAY), "cents": -1250, "reason": "Came without a van"}
    return client.post("/api/corrections/", body | changes, "application/json")


def test_a_correction_is_on_the_statement_with_its_reason(firm, planner, client_of):
    fields = {"service_day": DAY, "route": "R0001", "euros": "-12.50", "reason": "Came <late>"}
    planner.post(f"/reports/fairness/{firm.pk}/correct/", fields)
    own = client_of("S01")
    owed = own.get(f"/api/subcontractors/{firm.pk}/statement/{PERIOD}").json()
    assert (owed["fee_cents"], owed["corrections_cents"], owed["payable_cents"]) == (40_000, -1250, 38_750)
    assert "Came &lt;late&gt;" in own.get(f"/reports/fairness/{firm.pk}/{PERIOD}").text
    exported = own.get(f"/reports/fairness/{firm.pk}/export/{PERIOD}&type=csv").text
    assert exported.splitlines()[-1] == "09-03-2027;R0001;Correction: Came <late>;;;;;-12,50"


def test_a_subcontractor_sees_only_its_own_corrections(firm, planner, client_of):
    assert correct(planner).status_code == 201
    assert [client_of(code).get("/api/corrections/").json()["count"] for code in ("S01", "S02")] == [1, 0]


@pytest.mark.parametrize("wrong", [{"reason": " "}, {"cents": 0}, {"route": "R9"}, {"service_day": "2027-03-10"}])
def test_a_correction_needs_a_reason_an_amount_and_something_published(firm, planner, wrong):
    assert (correct(planner, **wrong).status_code, Correction.objects.count()) == (400, 0)


def test_erasure_takes_the_name_out_of_a_correction_and_leaves_the_rest(firm, planner):
    correct(planner, reason="Waited for passenger B1 at the door")
    erase_passenger([Booking.objects.get(reference="B1").pk], make_user("administrator"))
    assert Correction.objects.values_list("reason", "cents").get() == ("Waited for [erased] at the door", -1250)
