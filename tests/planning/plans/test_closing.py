import pytest

from planning.messages import Conflict
from planning.models import Route
from planning.services.editing.applying import pin
from planning.services.plans.closing import is_closed
from planning.services.workflows.publishing import publish
from tests.factories import DAY, make_plan, make_user

pytestmark = pytest.mark.django_db


def test_a_published_day_closes_at_noon_on_the_day_after(clock):
    make_plan()
    clock.set("11:59", days=1)
    assert not is_closed(DAY)
    clock.set("12:00", days=1)
    assert is_closed(DAY)


def test_a_closed_day_takes_no_other_plan_and_no_edit(clock):
    published, draft = make_plan(), make_plan(routes=1, published=False)
    clock.set("12:00", days=3)
    with pytest.raises(Conflict, match="is closed"):
        publish(draft, despite_drift=True)
    with pytest.raises(Conflict, match="is closed"):
        pin(published, "R0001", make_user("planner"), pinned=True, revision=published.revision)


def test_a_closed_day_takes_no_answer(clock, client_of):
    plan = make_plan()
    route = plan.routes.get(code="R0001")
    client_of("S01").post(f"/api/routes/{route.pk}/reject/", {"reason": "No driver"}, "application/json")
    clock.set("12:00", days=30)
    firm = client_of("S01")
    for address in (f"/api/routes/{route.pk}/accept/", f"/api/plans/{plan.pk}/accept/"):
        assert firm.post(address).status_code == 409
    assert set(Route.objects.values_list("acceptance", flat=True)) == {"open", "rejected"}
    assert 'value="accept"' not in firm.get(f"/my/routes/{DAY}/").text + firm.get(f"/my/routes/{route.pk}/").text


def test_a_past_day_that_was_never_published_can_still_be_planned(clock):
    clock.set("12:00", days=30)
    assert not is_closed(DAY)
    assert make_plan().version == 1
    assert is_closed(DAY)


@pytest.mark.parametrize(("set_at", "closed"), [("11:00", False), ("13:00", True)])
def test_a_later_closing_time_holds_for_days_that_are_still_open(clock, planner, set_at, closed):
    make_plan()
    clock.set(set_at, days=1)
    planner.patch("/api/cutoff/", {"closing_days": 7}, "application/json")
    clock.set("13:00", days=2)
    assert planner.get(f"/api/days/?first={DAY}&last={DAY}").json()["results"][0]["closed"] == closed
