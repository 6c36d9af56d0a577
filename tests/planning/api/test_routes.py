import pytest

from planning.models import Route
from planning.services.plans.storage import copy_as_draft
from planning.services.workflows.publishing import publish
from tests.factories import DAY, make_plan

JSON = "application/json"
pytestmark = pytest.mark.django_db


def address(code):
    return f"/api/routes/{Route.objects.published().get(code=code).pk}/"


def codes(client, query=""):
    return [route["code"] for route in client.get(f"/api/routes/?{query}").json()["results"]]


def test_each_role_lists_what_it_may_see(client, client_of, published_plan):
    draft = make_plan(routes=1, published=False)
    assert client.get("/api/routes/").status_code == 401
    assert codes(client_of("S01")) == ["R0001", "R0003"]
    assert codes(client_of("S01"), "subcontractor=S02") == codes(client_of("manager"), f"plan={draft.pk}") == []
    assert len(codes(client_of("planner"), f"date={DAY}")) == 4
    assert codes(client_of("planner"), f"plan={draft.pk}") == ["R0001"]
    assert client_of("S02").get(address("R0001")).status_code == 404


def test_lists_are_paged(planner, published_plan):
    first = planner.get("/api/routes/?page_size=3").json()
    (last,) = planner.get(first["next"]).json()["results"]
    assert (first["count"], last["code"], last["date"], last["subcontractor"]) == (4, "R0004", "2027-03-09", "S02")


def test_a_route_has_its_stops_but_not_for_a_manager(client_of, published_plan):
    pickup = client_of("S01").get(address("R0001")).json()["stops"][1]
    assert (pickup["time"], pickup["booking"]["passenger"]) == ("2027-03-09T08:10:00+01:00", "Passenger B1")
    assert not {"stops", "rejection_reason", "driver"} & client_of("manager").get(address("R0001")).json().keys()


def test_a_firm_answers_its_own_routes_only(client_of, published_plan):
    firm, url = client_of("S01"), address("R0001")
    assert [client_of(other).post(f"{url}accept/").status_code for other in ("S02", "manager")] == [404, 403]
    assert client_of("manager").patch(url, {"driver": "x"}, JSON).status_code == 403
    assert "reason" in firm.post(f"{url}reject/", {"reason": " "}, JSON).json()
    assert firm.post(f"{url}reject/", {"reason": "No van"}, JSON).json()["acceptance"] == "rejected"
    assert [route["code"] for route in firm.get("/api/routes/export/").json()["routes"]] == ["R0003"]
    firm.post(f"{url}accept/")
    firm.patch(url, {"driver": "Driver 7", "fee_cents": 1}, JSON)
    route = firm.get(url).json()
    assert (route["acceptance"], route["rejection_reason"]) == ("accepted", "")
    assert (route["driver"], route["fee_cents"]) == ("Driver 7", 20_000)
    publish(copy_as_draft(published_plan))
    assert firm.post(f"{url}accept/").json()["version"] == 2  # it is the same route, under the same id
