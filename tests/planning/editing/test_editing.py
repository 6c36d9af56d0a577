import datetime as dt
from dataclasses import replace

import pytest
from django.urls import reverse

from planning.messages import Conflict
from planning.models import Booking, HistoryEntry, Plan, Run
from planning.services.bookings.saving import save_booking
from planning.services.editing import applying, proposals
from planning.services.editing.drafts import newest_of
from planning.services.editing.proposals import EditKind
from planning.services.editing.remedies import Edit
from planning.services.plans import answers
from planning.services.plans.loading import load_plan
from planning.services.runs.inputs import RunInput
from planning.services.workflows.bookings import cancel_booking
from planning.services.workflows.publishing import publish
from routing.errors import InputError
from tests.days import apply, booking, change
from tests.factories import AWKWARD, DAY, UTRECHT, ZWOLLE, engine_booking, found, make_booking, make_plan, make_user


def routes_of(plan):
    return {route.id: route for route in load_plan(plan).routes}


def homeward(reference="late", time=dt.time(11, 30)):
    return make_booking(reference, time=time, origin=ZWOLLE, destination=UTRECHT)


def test_one_booking_changes_or_adds_one_route_and_the_pinned_one_is_identical(quiet_day):
    before, late = routes_of(quiet_day), homeward()
    assert proposals.options(quiet_day, late)[0].edit.route == "R0001"
    applying.pin(quiet_day, "R0001", make_user("planner"), pinned=True, revision=0)
    quiet_day.refresh_from_db()
    second = publish(apply(quiet_day, EditKind.PLACE))
    after = routes_of(second)
    assert [code for code in after if after[code] != before.get(code)] == ["R0003"]
    assert (after["R0001"], second.version, second.routes.get(code="R0001").pinned) == (before["R0001"], 2, True)
    assert routes_of(quiet_day) == before


def test_only_a_booking_made_after_the_cutoff_is_late(quiet_day, clock):
    clock.set("20:59", days=-1)
    early = save_booking(Booking.from_engine(engine_booking("early")))
    clock.set("21:00", days=-1)
    assert [save_booking(early).late, save_booking(Booking.from_engine(engine_booking("late"))).late] == [False, True]


def test_a_cancellation_repairs_its_own_route_in_a_draft_and_no_other(busy_day):
    before = routes_of(busy_day)
    route = max(before.values(), key=lambda route: len(route.bookings))
    cancel_booking(booking(route.bookings[0]), make_user("planner"))
    after = routes_of(draft := newest_of(busy_day))
    assert [code for code in before | after if before.get(code) != after.get(code)] == [route.id]
    assert (after[route.id].bookings, after[route.id].subcontractor) == (route.bookings[1:], route.subcontractor)
    assert publish(draft).version == 2


def test_a_changed_booking_blocks_other_edits_of_its_route_until_that_is_repaired(quiet_day):
    out = booking("out")
    out.time = dt.time(10, 40)
    save_booking(out)
    with pytest.raises(InputError, match="Repair it first"):
        apply(quiet_day, EditKind.MOVE, homeward(), "R0001")
    draft = apply(quiet_day, EditKind.REPAIR)
    assert "changed" not in found(draft)
    applying.undo(draft, make_user("planner"), revision=draft.revision)
    assert found(draft)["changed"] == ["out"]


def test_a_broken_rule_needs_a_reason_which_stays_on_the_route_and_on_the_record(quiet_day):
    with pytest.raises(InputError, match=r"(?s)Give a reason.*R0001: .* min too long"):
        apply(quiet_day, EditKind.MOVE, booking("back"), "R0001")
    assert Plan.objects.count() == 1
    second = publish(apply(quiet_day, EditKind.MOVE, booking("back"), "R0001", reason=AWKWARD))
    entry = HistoryEntry.objects.get(reason=AWKWARD)
    assert [route.overruled for route in second.routes.all()] == [AWKWARD]
    assert (entry.username, entry.message) == ("planner", "Moved back from R0002 to R0001")
    assert any(told.startswith("R0001: ") and " min too l" in told for told in entry.violations)


def test_undoing_goes_back_edit_by_edit_and_no_route_id_returns_after_publishing(quiet_day):
    before, figures = load_plan(quiet_day), quiet_day.figures.get(subcontractor=None).totals
    draft = apply(quiet_day, EditKind.MOVE, homeward(), "")
    placed = load_plan(draft)
    draft = apply(draft, EditKind.GIVE, route="R0003", firm="S03")
    for expected in (placed, before):
        draft = applying.undo(draft, make_user("planner"), revision=draft.revision).plan
        assert load_plan(draft) == expected
    assert draft.figures.get(subcontractor=None).totals == replace(figures, unplanned=1)
    with pytest.raises(InputError, match="no edit to undo"):
        applying.undo(draft, make_user("planner"), revision=draft.revision)
    cancel_booking(booking("back"))
    assert sorted(routes_of(apply(publish(newest_of(draft)), EditKind.MOVE, booking("late"), ""))) == ["R0001", "R0003"]


def test_two_planners_at_once_get_a_conflict_and_both_edits_survive(quiet_day, client_of):
    first, second = client_of("planner"), client_of("administrator")
    address = reverse("plan-edit", args=[quiet_day.pk]) + "?action=give&firm=S03&route="
    first.post(address + "R0001", {"revision": 0, "reason": "Nearest"})
    refused = second.post(address + "2", {"revision": 0, "reason": "Mine"})
    assert "planner changed this plan at 22:00, after you opened it: Gave R0001" in refused.text
    draft = refused.context["plan"]
    second.post(refused.context["address"], {"revision": draft.revision, "reason": "Mine"})
    assert [route.subcontractor for route in routes_of(draft).values()] == ["S03", "S03"]
    assert Plan.objects.count() == 2


def test_a_rejected_route_is_offered_to_firms_that_have_not_rejected_it_even_after_its_start(quiet_day, clock):
    route = quiet_day.routes.get(code="R0001")
    answers.reject(route, make_user(route.subcontractor.code), "No driver")
    best, other = proposals.offers(quiet_day, "R0001")
    assert best.change.added_s <= other.change.added_s and other.edit.firm == "S03"
    second = publish(apply(quiet_day, EditKind.GIVE, route="R0001", firm=best.edit.firm))
    answers.reject(second.routes.get(code="R0001"), make_user(best.edit.firm), "Nor we")
    clock.set("10:05")
    (last,) = proposals.offers(second, "R0001")
    assert (last.edit.firm, last.change.violations[0].rule) == ("S03", "pickup_late_minutes")
    assert publish(apply(second, EditKind.GIVE, route="R0001", firm="S03", reason="Passenger waits")).version == 3


def test_an_edit_that_was_overtaken_by_the_clock_cannot_be_published(quiet_day, clock):
    draft = apply(quiet_day, EditKind.GIVE, route="R0001", firm="S03")
    clock.set("10:30")
    with pytest.raises(Conflict, match="R0001 that are now in the past"):
        publish(draft)
    assert Plan.objects.published().get() == quiet_day


def test_improve_keeps_pinned_accepted_and_started_routes_and_holds_off_edits(busy_day, clock):
    planner, (first, *_, pinned, accepted) = make_user("planner"), busy_day.routes.order_by("starts_at", "code")
    applying.pin(busy_day, pinned.code, planner, pinned=True, revision=0)
    busy_day.refresh_from_db()
    draft = apply(busy_day, EditKind.MOVE, homeward(), "")
    answers.accept(accepted, make_user(accepted.subcontractor.code))  # after the draft was begun
    clock.now = first.starts_at - dt.timedelta(minutes=30)
    run = applying.improve(draft, planner, revision=draft.revision, search_s=1)
    assert sorted(RunInput(run).pinned) == sorted([first.code, pinned.code, accepted.code])
    with pytest.raises(Conflict, match="being improved"):
        applying.undo(draft, planner, revision=draft.revision)
    assert Run.objects.get() == run


def test_the_api_lists_places_previews_applies_and_undoes(quiet_day, planner):
    def post(plan_id, step, **body):
        return planner.post(f"/api/plans/{plan_id}/{step}/", body, "application/json")

    best, *_, alone = planner.get(f"/api/plans/{quiet_day.pk}/places/?booking={homeward().pk}").json()
    assert (best["edit"]["route"], alone["edit"]["route"]) == ("R0001", "") and best["added_s"] < alone["added_s"]
    assert post(quiet_day.pk, "preview", **best["edit"]).json() == best
    done = post(quiet_day.pk, "edit", revision=0, **best["edit"]).json()
    assert (done["message"], done["revision"]) == ("Placed late in R0001", 1)
    assert post(quiet_day.pk, "edit", revision=0, **alone["edit"]).status_code == 409
    refused = post(done["plan"], "edit", revision=1, action="move", booking=booking("back").pk, route="R0001")
    assert (refused.status_code, list(refused.json())) == (400, ["reason", "non_field_errors"])
    assert post(done["plan"], "undo", revision=1).json()["message"] == "Undid: Placed late in R0001"
    assert [entry["undone"] for entry in planner.get("/api/history/?username=planner").json()["results"]] == [
        False,
        True,
    ]


def test_a_ride_page_shows_at_once_and_its_options_may_stay_with_the_same_firm(quiet_day, planner):
    plan = apply(quiet_day, EditKind.MOVE, late := homeward(), "R0001")
    address = reverse("plan-ride", args=[plan.pk, late.pk])
    assert f'hx-get="{address}"' in planner.get(address).text
    options = proposals.options(plan, late)
    assert any(not option.shares for option in options)
    assert planner.get(address, headers={"HX-Request": "true"}).text.count("choice-what") == len(options)


def test_falling_under_the_hourly_threshold_is_a_price_and_needs_no_reason(quiet_day):
    proposal = proposals.propose(quiet_day, Edit(EditKind.MOVE, homeward(time=dt.time(14, 30)), "R0001"))
    (fee,) = proposal.at_full_fee
    assert (fee.route, proposal.change.violations) == ("R0001", ()) and fee.hourly_paid_km < 40 and fee.extra_cents > 0
    assert not publish(apply(quiet_day, *proposal.edit)).routes.get(code="R0001").overruled


def test_giving_a_route_back_to_a_subcontractor_that_rejected_it_says_so(quiet_day):
    answers.reject(quiet_day.routes.get(code="R0001"), make_user("S01"), "No driver")
    second = publish(apply(quiet_day, EditKind.REASSIGN))
    assert proposals.propose(second, Edit(EditKind.GIVE, route="R0001", firm="S01")).rejected_before


def test_apply_and_publish_stops_at_what_needs_confirming(quiet_day, planner):
    change("back", persons=2)
    address = reverse("plan-edit", args=[quiet_day.pk]) + "?action=give&firm=S03&route=R0001"
    assert "Publish it all the same" in planner.post(address, {"revision": 0, "publish": ""}, follow=True).text
    assert Plan.objects.published().get() == quiet_day


def test_drafts_are_numbered_within_their_day_and_can_be_named(quiet_day, planner):
    other = make_plan(DAY + dt.timedelta(1), published=False)
    draft = apply(quiet_day, EditKind.GIVE, route="R0001", firm="S03")
    planner.patch(f"/api/plans/{draft.pk}/", {"name": "Without S01"}, "application/json")
    assert (str(other), str(Plan.objects.get(pk=draft.pk))) == ("Draft 1", "Draft 2 (Without S01)")
