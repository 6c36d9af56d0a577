import pytest

from planning.models import Route
from tests.factories import make_plan

pytestmark = pytest.mark.django_db


def test_following_next_while_accepting_shows_every_route(client_of):
    make_plan(routes=14)
    firm, address, seen = client_of("S01"), "/api/routes/?acceptance=open&page_size=2", []
    while address:
        page = firm.get(address).json()
        for route in page["results"]:
            seen.append(route["code"])
            firm.post(f"/api/routes/{route['id']}/accept/")
        address = page["next"]
    assert seen == sorted(Route.objects.filter(subcontractor__code="S01").values_list("code", flat=True))


@pytest.mark.parametrize("rows", ["routes", "bookings", "history", "subcontractors", "rule-sets", "plans"])
def test_next_previous_and_page_numbers_agree(planner, rows):
    make_plan(routes=2)
    make_plan(routes=3)
    first = planner.get(f"/api/{rows}/?page_size=1").json()
    second = planner.get(first["next"]).json()
    assert second == planner.get(f"/api/{rows}/?page_size=1&page=2").json()
    assert planner.get(second["previous"]).json() == first


@pytest.mark.parametrize("after", ["x", "7", '["x"]', '["1","2"]', "[null]", '["\\u0000"]'])
def test_a_mangled_link_is_not_found(planner, after):
    assert planner.get("/api/bookings/", {"after": after}).status_code == 404
