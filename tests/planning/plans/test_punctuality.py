import datetime as dt
from dataclasses import replace

import pytest
from django.urls import reverse

from planning.models import Plan
from planning.services.editing.applying import apply_edit, undo
from planning.services.editing.proposals import Edit, EditKind
from planning.services.plans.comparing import totals_of
from planning.services.plans.findings import concerns_of
from planning.services.plans.loading import load_plan
from planning.services.rules.rule_sets import STANDARD
from planning.services.runs.forecasts import forecast_older_plans
from routing.model.plan import Mode
from routing.review.kpis import plan_kpis
from tests.factories import UTRECHT, ZWOLLE, engine_booking, make_booking, make_plan

pytestmark = pytest.mark.usefixtures("clock")

BACK = {"origin": ZWOLLE, "destination": UTRECHT}


@pytest.fixture
def tight_day(plan_of):
    """Without margins, in one route that reaches "back" as its window closes."""
    bookings = [engine_booking("out"), engine_booking("back", time=dt.time(10, 45), **BACK)]
    return plan_of(bookings, replace(STANDARD, on_time_target=0))


def on_time(plan):
    return totals_of([plan])[plan.pk][Mode.OPTIMISED].on_time


def likely_late(plan):
    (concern,) = [concern for concern in concerns_of(plan) if concern.key == "likely_late"]
    return [finding.booking.reference for finding in concern]


def test_a_stored_plan_keeps_its_forecast_and_its_times_on_empty_roads(tight_day):
    plan = load_plan(tight_day)
    assert on_time(tight_day) == pytest.approx(plan_kpis(plan)["on_time"]) != 1
    assert all(ride.free_s < ride.direct_s for ride in plan.rides.values())


def test_the_review_heads_with_the_forecast_and_its_traffic(planner, tight_day):
    page = planner.get(tight_day.get_absolute_url()).text
    assert f"{on_time(tight_day):.1%}" in page and "Standard traffic (assumed)" in page


def test_a_ride_is_listed_as_likely_to_be_late_until_its_time_has_passed(tight_day, clock):
    assert likely_late(tight_day) == ["back"]
    clock.set("12:00")
    assert likely_late(tight_day) == []


def test_a_route_gives_each_stops_likely_range(planner, tight_day):
    route = tight_day.routes.get()
    stop = planner.get(f"/api/routes/{route.pk}/").json()["stops"][-2]
    assert stop["likely_from"] < stop["time"] < stop["likely_until"]
    assert f"likely {stop['likely_from'][11:16]}" in planner.get(route.get_absolute_url()).text


def test_a_preview_foretells_what_an_edit_does_to_the_forecast_and_undo_takes_it_back(planner, tight_day):
    before, back = on_time(tight_day), tight_day.stops.filter(booking__reference="back")[0].booking
    effect = planner.post(
        f"/api/plans/{tight_day.pk}/preview/", {"action": "move", "booking": back.pk}, "application/json"
    ).json()
    draft = apply_edit(tight_day, Edit(EditKind.MOVE, back), None, revision=0).plan
    assert on_time(draft) == pytest.approx(before - effect["added_late_rides"] / 2)
    assert on_time(draft) > before
    undo(draft, None, revision=draft.revision)
    assert on_time(Plan.objects.get(pk=draft.pk)) == before


def test_a_late_bookings_options_show_its_risk(planner, plan_of):
    plan = plan_of([engine_booking("out")], STANDARD)
    late = make_booking("back", time=dt.time(10, 45), **BACK)
    options = planner.get(f"/api/plans/{plan.pk}/places/?booking={late.pk}").json()
    risks = {len(option["late_risks"]): option["late_risks"]["back"] for option in options}
    assert risks[1] < 0.03 < risks[2]


def test_a_plan_from_before_forecasts_says_that_it_has_none(planner, tight_day):
    old = make_plan(published=False)
    assert "made without a forecast" in planner.get(old.get_absolute_url()).text
    assert planner.get(f"/api/plans/{old.pk}/figures/").json()["totals"]["on_time"] is None
    assert "Expected on time" in planner.get(reverse("plan-compare", args=[old.pk])).text


def test_a_coming_plan_from_before_forecasts_is_given_one(tight_day):
    expected = on_time(tight_day)
    tight_day.stops.update(early_s=None, late_s=None, late_risk=None, long_risk=None)
    tight_day.figures.update(forecast_rides=0, late_rides=0, long_rides=0)
    forecast_older_plans()
    assert (on_time(tight_day), likely_late(tight_day)) == (pytest.approx(expected), ["back"])
