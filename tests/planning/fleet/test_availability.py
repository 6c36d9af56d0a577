import datetime as dt

import pytest

from planning.models import Availability, Base, DayOut
from planning.services.editing.applying import mend
from planning.services.fleet.shares import fleet_for
from planning.services.plans.findings import urgent_concerns
from tests.factories import DAY

JSON = "application/json"
NEXT_DAY = DAY + dt.timedelta(1)


@pytest.fixture
def firm(client_of, clock):
    return client_of("S01")


def answer(planner, **choice):
    return planner.post(f"/shares/availability/{Availability.objects.latest('pk').pk}/", choice, follow=True).text


def state_cars(firm, cars):
    return firm.post(
        "/my/ahead/vehicles/", {"first": DAY, "base": Base.objects.get(code="S01-1").pk, "vehicles-car": cars}
    )


def test_days_out_count_only_once_they_are_approved(firm, planner):
    firm.post("/my/ahead/days-out/", {"first": DAY, "last": NEXT_DAY})
    assert fleet_for(DAY).shares["S01"] and "1 request about days out" in planner.get("/days/").text
    answer(planner, approve="1")
    assert fleet_for(DAY).shares["S01"] == fleet_for(NEXT_DAY).shares["S01"] == 0


def test_taking_an_approval_back_puts_the_subcontractor_back_in_and_says_why(firm, planner):
    firm.post("/my/ahead/days-out/", {"first": DAY})
    answer(planner, approve="1")
    answer(planner, reason="Too busy")
    assert not DayOut.objects.exists() and "Too busy" in firm.get("/my/ahead/").text


def test_the_last_subcontractor_cannot_be_approved_out(firm, client_of, planner):
    for client in (firm, client_of("S02")):
        client.post("/my/ahead/days-out/", {"first": DAY})
        page = answer(planner, approve="1")
    assert "no subcontractor would be left" in page
    assert [one.approval for one in Availability.objects.all()] == ["approved", "open"]


def test_approved_vehicles_limit_the_base_on_those_days_alone(firm, planner):
    state_cars(firm, 3)
    answer(planner, approve="1")
    assert [fleet_for(date).base_by_id["S01-1"].vehicle_limits for date in (DAY, NEXT_DAY)] == [{"car": 3}, {}]


def test_approving_fewer_vehicles_than_a_published_plan_uses_is_urgent_and_can_be_mended(quiet_day, firm, planner):
    state_cars(firm, 1)
    assert "can no longer drive" in answer(planner, approve="1")
    assert [concern.key for concern in urgent_concerns(quiet_day)] == ["unavailable"]
    assert urgent_concerns(mend(quiet_day, None)) == []


def test_a_double_click_states_it_once(firm):
    state_cars(firm, 3), state_cars(firm, 3)
    assert Availability.objects.count() == 1


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ({"first": "2027-03-01"}, "from today"),
        ({"last": "2027-03-08"}, "or a later one"),
        ({"base": "S02-1", "vehicle_limits": {"car": 1}}, "does not exist"),
        ({"base": "S01-1", "vehicle_limits": {"boat": 1}}, "no vehicle type boat"),
        ({"base": "S01-1"}, "at least one type"),
        ({"vehicle_limits": {"car": 1}}, "at which base"),
    ],
)
def test_the_api_refuses_what_cannot_be_right(firm, stated, cause):
    refused = firm.post("/api/availability/", {"first": DAY, "last": DAY} | stated, JSON)
    assert refused.status_code == 400 and cause in refused.text


def test_only_what_still_waits_can_be_withdrawn_and_only_by_its_owner(firm, client_of, planner):
    first, second = (
        firm.post("/api/availability/", {"first": d, "last": d}, JSON).json()["id"] for d in (DAY, NEXT_DAY)
    )
    planner.post(f"/api/availability/{first}/answer/", {"approve": True}, JSON)
    assert client_of("S02").delete(f"/api/availability/{second}/").status_code == 404
    assert [firm.delete(f"/api/availability/{pk}/").status_code for pk in (first, second)] == [409, 204]


def test_rejecting_a_day_leaves_the_route_that_has_left(quiet_day, firm, clock):
    clock.set("10:30")
    firm.post(f"/my/plans/{quiet_day.pk}/reject/", {"reason": "Flu"})
    assert dict(quiet_day.routes.values_list("code", "rejection_reason")) == {"R0001": "", "R0002": "Flu"}


def test_a_day_is_rejected_through_the_api_only_with_a_reason(quiet_day, firm):
    address = f"/api/plans/{quiet_day.pk}/reject/"
    assert firm.post(address, {}, JSON).status_code == 400
    assert firm.post(address, {"reason": "Flu"}, JSON).json() == {"rejected": 2}


def test_the_day_and_the_statement_count_the_same_routes(quiet_day, firm):
    quiet_day.routes.filter(code="R0001").update(acceptance="rejected")
    day, statement = firm.get(f"/my/routes/{DAY}/").context, firm.get("/my/statements/").context["statement"]
    assert (day["driven"], day["sums"]["rides"], day["sums"]["paid_m"]) == statement.driven
    assert day["days"][0].routes == statement.driven.routes == 1
