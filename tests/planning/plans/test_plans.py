import datetime as dt
from dataclasses import replace

import pytest
from django.contrib.auth.models import AnonymousUser

from planning.messages import Conflict
from planning.models import Acceptance, Booking, Figures, Plan, Route, Stop
from planning.services.plans.itinerary import itinerary
from planning.services.plans.loading import bookings_of, load_plan, ordered_bookings
from planning.services.plans.route_rows import PlannedFor
from planning.services.plans.state import PlanState
from planning.services.plans.storage import copy_as_draft, discard_draft, save_plan, update_draft
from planning.services.workflows.publishing import publish
from routing.errors import InputError
from tests.factories import DAY, FLEET, found, make_booking, make_plan, make_user


def change_first_route(draft, **changes):
    plan = load_plan(draft)
    first = replace(plan.routes[0], **changes)
    planned_for = PlannedFor(ordered_bookings(PlanState(draft)), {first.id: FLEET.base_by_id[first.base].point})
    update_draft(draft, replace(plan, routes=(first,), unplanned=()), planned_for, [first.id], revision=draft.revision)


def test_a_plan_loads_as_it_was_saved(published_plan):
    plan = load_plan(published_plan)
    assert (len(plan.routes), len(plan.rides), len(plan.unplanned)) == (4, 8, 1)
    assert load_plan(save_plan(plan, bookings_of(published_plan).to_engine())) == plan
    assert load_plan(copy_as_draft(published_plan)) == plan


def test_stops_know_their_wait_their_load_and_their_slack(published_plan):
    route = published_plan.routes.get(code="R0001")
    visits = itinerary(route)
    assert [visit.stop.wait_s for visit in visits] == [0, 0, 180, 0, 0, 0]
    assert [visit.persons_aboard for visit in visits] == [0, 1, 2, 1, 0, 0]
    # Both board on time, with 15 minutes to spare, and ride 80 and 79 of the 105 minutes that they may.
    assert [visit.slack_s for visit in visits] == [None, 900, 900, 25 * 60, 26 * 60, None]
    assert route.empty_m == 95_000


def test_a_new_version_keeps_answers_only_for_routes_that_are_the_same(published_plan):
    draft = copy_as_draft(published_plan)
    published_plan.routes.update(acceptance=Acceptance.ACCEPTED, driver="Made-up driver")  # after the copy was made
    draft.routes.update(pinned=True)
    change_first_route(draft, fee_cents=1)
    publish(draft)
    kept = {route.code: (route.acceptance, route.driver, route.pinned) for route in draft.routes.all()}
    assert kept["R0001"] == ("open", "Made-up driver", True)
    assert kept["R0002"] == ("accepted", "Made-up driver", True)
    assert list(Plan.objects.order_by("version").values_list("version", "status")) == [
        (1, "superseded"),
        (2, "published"),
    ]
    assert published_plan.routes.get(code="R0001").fee_cents == 20_000


def test_a_route_that_goes_to_another_firm_loses_its_driver(published_plan):
    published_plan.routes.update(driver="Made-up driver")
    draft = copy_as_draft(published_plan)
    change_first_route(draft, subcontractor="S02", base="S02-1")
    assert publish(draft).routes.get(code="R0001").driver == ""


def test_a_plan_made_afresh_never_gives_a_published_code_to_other_passengers(db):
    older = make_plan(published=False)
    plan = load_plan(older)
    swapped = (replace(plan.routes[0], id="R0003"), replace(plan.routes[2], id="R0002"))
    first = publish(save_plan(replace(plan, routes=swapped), bookings_of(older).to_engine()))
    first.routes.update(acceptance=Acceptance.ACCEPTED)
    pickups = publish(older).stops.filter(booking__reference__in=["B1", "B3", "B5", "B7"], kind="pickup")
    assert sorted(pickups.values_list("booking__reference", "route__code", "route__acceptance")) == [
        ("B1", "R0003", "accepted"),
        ("B3", "R0005", "open"),
        ("B5", "R0002", "accepted"),
        ("B7", "R0004", "open"),
    ]


def test_the_second_of_two_editors_gets_a_conflict(published_plan):
    first, second = copy_as_draft(published_plan), copy_as_draft(published_plan)
    stale = Plan.objects.get(pk=first.pk)
    change_first_route(first, fee_cents=1)
    with pytest.raises(Conflict):
        change_first_route(stale, fee_cents=2)
    with pytest.raises(Conflict):
        publish(first, revision=0)
    publish(first, revision=1)
    with pytest.raises(Conflict, match="newer version"):
        publish(second)


@pytest.mark.parametrize("attempt", [publish, discard_draft, change_first_route])
def test_a_published_plan_cannot_be_changed(published_plan, attempt):
    with pytest.raises(Conflict):
        attempt(published_plan)


def test_a_plan_notices_new_changed_and_cancelled_bookings(db):
    draft = make_plan(published=False)
    make_booking("NEW")
    for reference, change in {"B1": {"time": dt.time(15)}, "B2": {"phone": "1"}}.items():
        booking = Booking.objects.get(reference=reference)
        booking.assign(replace(booking.to_engine(), **change))
        booking.save()
    Booking.objects.filter(reference="B3").update(cancelled_at=draft.created_at)
    assert (found(draft)["new"], found(draft)["changed"]) == (["NEW"], ["B1", "B3"])
    with pytest.raises(InputError, match="changed or cancelled"):
        publish(draft)
    assert publish(draft, despite_drift=True).version == 1


@pytest.mark.parametrize(
    ("name", "counts"),
    [("planner", [2, 8, 48, 18, 6]), ("manager", [1, 4, 0, 0, 3]), ("S01", [1, 2, 12, 4, 1]), (None, [0, 0, 0, 0, 0])],
)
def test_each_role_sees_its_own_rows(published_plan, name, counts):
    make_plan(DAY + dt.timedelta(days=1), published=False)
    user = make_user(name) if name else AnonymousUser()
    assert [model.objects.visible_to(user).count() for model in (Plan, Route, Stop, Booking, Figures)] == counts
