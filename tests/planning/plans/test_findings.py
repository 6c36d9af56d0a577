"""When bookings, subcontractors or the clock change around a plan, a finding says so and one action mends it."""

import datetime as dt
from dataclasses import replace

import pytest
from django.urls import reverse

from planning.messages import Conflict
from planning.models import Base, Booking, Closure, Plan, Subcontractor
from planning.services.editing.applying import mend, undo
from planning.services.editing.drafts import newest_of
from planning.services.fleet.shares import take_out
from planning.services.fleet.storage import store_fleet
from planning.services.plans import answers
from planning.services.plans.days import days_between
from planning.services.plans.findings import urgent_concerns
from planning.services.plans.loading import bookings_of, load_plan
from planning.services.plans.storage import save_plan
from planning.services.privacy.erasing import erase_passenger
from planning.services.roads.conditions import Pick, add_closure
from planning.services.workflows.bookings import cancel_booking, restore_booking, save_booking
from planning.services.workflows.publishing import publish
from routing.editing.keeping import keep_plan
from routing.errors import InputError
from routing.model.place import Location
from routing.model.plan import Plan as EnginePlan
from routing.roads.store import open_map
from tests.days import apply, booking, change, route_of
from tests.factories import DAY, FLEET, UTRECHT, ZWOLLE, engine_booking, found, make_booking, make_plan, make_user
from tests.sketches import Sketch, at


def homeward(reference, time=dt.time(11, 30)):
    return engine_booking(reference, time=time, origin=ZWOLLE, destination=UTRECHT)


def urgent(plan):
    """No subcontractor answers in these tests, so that is left out."""
    return [concern.key for concern in urgent_concerns(plan) if concern.key != "unanswered"]


def afresh(plan):
    return save_plan(load_plan(plan), bookings_of(plan).to_engine())


def reject(plan, code="R0001"):
    route = plan.routes.get(code=code)
    answers.reject(route, make_user(route.subcontractor.code), "No driver")


def close_the_road(clock):
    (shape,) = open_map().shapes([UTRECHT.point, ZWOLLE.point])
    add_closure(Closure(starts_at=clock.now), [Pick(*shape[len(shape) // 2])], open_map(), make_user("planner"))


@pytest.mark.parametrize("story", ["reject, cancel", "cancel, reject", "reject, close"])
def test_a_rejection_outlasts_a_repair_until_another_subcontractor_has_the_route(round_trip, clock, story):
    for step in story.split(", "):
        if step == "reject":
            reject(round_trip)
        elif step == "cancel":
            cancel_booking(booking("home"))
        else:
            close_the_road(clock)
            apply(round_trip, "reroute")
    second = publish(newest_of(round_trip))
    route = route_of(second, "out")
    assert (route.first_version, route.acceptance, route.rejection_reason) == (2, "rejected", "No driver")
    assert urgent(second) == ["rejected"]
    third = publish(apply(second, "reassign"))
    assert (urgent(third), third.routes.filter(subcontractor__code="S01").exists()) == ([], False)


def test_a_ride_that_is_split_off_a_rejected_route_is_still_rejected_at_that_subcontractor(round_trip):
    reject(round_trip)
    second = publish(apply(round_trip, "move", booking("out")))
    assert (route_of(second, "out").subcontractor.code, route_of(second, "out").acceptance) == ("S01", "rejected")


@pytest.mark.parametrize("is_rejected_first", [True, False])
def test_trading_a_passengers_route_for_a_rejected_one_needs_confirmation(round_trip, is_rejected_first):
    apart = publish(apply(round_trip, "move", booking("home")))
    if is_rejected_first:
        reject(apart)
    draft = apply(apart, "move", booking("home"), "R0001")
    if not is_rejected_first:
        reject(apart)
    assert len(found(draft)["into_rejected"]) == 1
    with pytest.raises(InputError, match="takes their route"):
        publish(draft)
    assert urgent(publish(mend(draft, None))) == []


def test_the_stored_count_of_unplanned_rides_follows_a_late_answer(quiet_day, clock):
    def unplanned():
        return quiet_day.figures.get(subcontractor=None).unplanned

    clock.set("10:30")
    change("out", time=dt.time(15))
    assert unplanned() == 1  # a no-show, who needs a second ride
    reject(quiet_day)
    assert unplanned() == 0  # still in the rejected route, which nobody has driven
    answers.accept(quiet_day.routes.get(code="R0001"), make_user("S01"))
    assert unplanned() == 1


def test_a_booking_without_a_position_leads_to_the_addresses_and_not_to_placing(quiet_day, planner):
    def remedies():
        page = planner.get(quiet_day.get_absolute_url()).text
        return "action=place" in page, f"{reverse('address-queue')}?day={DAY}" in page

    make_booking("vague", destination=Location(address="Nergensweg 1"))
    assert remedies() == (False, True)
    make_booking("clear")
    assert remedies() == (True, False)


def test_the_stored_count_of_unplanned_rides_follows_a_late_publication(db, clock):
    draft = make_plan(routes=1, unplanned=0, published=False)
    clock.set("22:00")
    change("B1", time=dt.time(23, 30))
    assert publish(draft, despite_drift=True).figures.get(subcontractor=None).unplanned == 1


MISHAPS = {
    "out": lambda: take_out(Subcontractor.objects.get(code="S01"), DAY),
    "left": lambda: Subcontractor.objects.filter(code="S01").update(active=False),
    "no cars": lambda: Base.objects.filter(code="S01-1").update(vehicles=["van"]),
    "deleted": lambda: Base.objects.filter(code="S01-1").delete(),
    "moved": lambda: Base.objects.filter(code="S01-1").update(lat=52.2, lon=5.3),
    "limit": lambda: Base.objects.filter(code="S01-1").update(vehicle_limits={"car": 0, "van": 0}),
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_routes_that_cannot_be_driven_are_urgent_and_one_action_gives_them_away(quiet_day, mishap):
    draft = afresh(quiet_day)
    MISHAPS[mishap]()
    assert found(quiet_day)["unavailable"] == found(draft)["unavailable"] == ["R0001", "R0002"]
    with pytest.raises(InputError, match="cannot drive"):
        publish(draft)
    second = publish(apply(quiet_day, "reassign", firm="S01"))
    assert (urgent(second), sorted(load_plan(second).rides)) == ([], ["back", "out"])


def test_a_subcontractor_that_drops_out_on_the_way_keeps_only_those_who_have_boarded(round_trip, clock):
    clock.set("10:10")
    MISHAPS["left"]()
    second = publish(apply(round_trip, "reassign"))
    firms = [route_of(second, reference).subcontractor.code for reference in ("out", "home")]
    assert (firms, urgent(second)) == (["S01", "S02"], [])


def test_a_route_whose_base_is_deleted_on_the_way_can_still_be_repaired(round_trip, clock):
    clock.set("10:10")
    MISHAPS["deleted"]()
    cancel_booking(booking("home"))
    assert publish(newest_of(round_trip)).routes.get().rides == 1


def test_restoring_a_booking_undoes_its_repair(busy_day):
    route = busy_day.routes.order_by("-rides").first()
    answers.accept(route, make_user(route.subcontractor.code))
    first, other = route.stops.all()[1].booking, busy_day.stops.exclude(route=route).filter(kind="pickup")[0].booking
    for row in (first, other):
        cancel_booking(row)
    restore_booking(first)
    second = publish(newest_of(busy_day))
    assert (route_of(second, first.reference), second.routes.get(pk=route.pk).acceptance) == (route, "accepted")
    assert (route_of(second, other.reference), urgent(second)) == (None, [])


def test_a_booking_that_is_restored_after_publishing_is_unplanned_everywhere_and_placed_in_a_draft(round_trip, planner):
    cancel_booking(booking("home"))
    second = publish(newest_of(round_trip))
    answers.accept_open_routes(second, make_user("S01"))
    restore_booking(booking("home"))
    (day,) = planner.get(f"/api/days/?first={DAY}&last={DAY}").json()["results"]
    assert (day["state"], day["unplanned"], day["urgent"][0]["remedy"]) == ("published", 1, "place")
    assert planner.get(f"/api/reports/summary/?first={DAY}&last={DAY}").json()["totals"]["unplanned"] == 1
    assert "Unplanned: 1" in planner.get(reverse("calendar")).text
    publish(newest_of(second))
    assert days_between(DAY, DAY)[0].unplanned == 0


def test_an_older_draft_takes_no_route_from_a_passenger_unconfirmed(quiet_day, planner):
    older = afresh(quiet_day)
    save_booking(Booking.from_engine(homeward("late")))
    publish(apply(quiet_day, "place"))
    address = f"/api/plans/{older.pk}/publish/"
    assert "takes their route" in planner.post(address, {}, "application/json").text
    assert "Would lose their route: 1" in planner.get(reverse("plan-publish", args=[older.pk])).text
    published = planner.post(address, {"despite_drift": True}, "application/json").json()
    assert (published["version"], [one["booking"] for one in published["warnings"]]) == (3, ["late"])


def test_a_booking_that_merely_has_no_route_is_a_warning_of_the_api(quiet_day, planner):
    draft = afresh(quiet_day)
    save_booking(Booking.from_engine(homeward("late")))
    (warning,) = planner.post(f"/api/plans/{draft.pk}/publish/", {}, "application/json").json()["warnings"]
    assert (warning["kind"], warning["booking"]) == ("unplanned", "late")


def test_a_confirmation_holds_only_for_the_findings_that_the_page_showed(quiet_day, planner):
    draft = afresh(quiet_day)
    change("out", persons=2)
    address = reverse("plan-publish", args=[draft.pk])
    form = {"revision": 0, "despite_drift": "on", "seen": planner.get(address).context["seen"]}
    MISHAPS["out"]()
    assert "More has changed" in planner.post(address, form).text
    assert Plan.objects.published().get() == quiet_day


@pytest.mark.parametrize("how", ["cancelled", "rebooked to tomorrow"])
def test_a_no_show_is_settled_and_its_route_can_still_change(round_trip, clock, how):
    clock.set("10:10")
    if how == "cancelled":
        cancel_booking(booking("out"))
    else:
        change("out", date=DAY + dt.timedelta(1))
    assert (urgent(round_trip), found(round_trip)["no_shows"]) == ([], ["out"])
    change("home", time=dt.time(11, 50))
    second = publish(apply(round_trip, "repair"))
    assert (second.routes.get().rides, urgent(second)) == (2, [])


def test_a_passenger_who_misses_the_taxi_and_rebooks_for_later_gets_a_second_ride(round_trip, clock):
    clock.set("10:10")
    change("out", time=dt.time(16))
    assert (found(round_trip)["unplanned"], found(round_trip)["no_shows"]) == (["out"], ["out"])
    second = publish(mend(round_trip, None))
    assert (urgent(second), sorted(load_plan(second).rides)) == ([], ["home", "out", "out (10:00)"])
    cancel_booking(booking("out"))
    assert publish(newest_of(second)).routes.get().rides == 2


def test_erasure_does_not_turn_a_missed_ride_into_one_that_was_made(round_trip, clock):
    clock.set("10:10")
    change("out", time=dt.time(16))
    clock.set("09:00", days=1)
    before = found(round_trip)
    erase_passenger([booking("out").pk], None)
    assert found(round_trip) == before and before["unplanned"] == ["out"]


def test_a_number_that_a_moved_booking_leaves_can_be_used_again_at_once(round_trip, clock):
    clock.set("10:10")
    change("out", date=DAY + dt.timedelta(1))
    save_booking(Booking.from_engine(replace(engine_booking("out"), time=dt.time(18))))
    assert urgent(publish(mend(round_trip, None))) == []


def test_a_first_plan_whose_routes_should_have_left_is_too_late(quiet_day, clock):
    draft = afresh(quiet_day)
    quiet_day.delete()
    clock.set("13:00")
    with pytest.raises(InputError, match="leave already"):
        publish(draft)
    plan = load_plan(publish(mend(draft, None)))
    assert (list(plan.rides), [(ride.booking, ride.cause) for ride in plan.unplanned]) == (
        ["back"],
        [("out", "too_late")],
    )


def test_a_draft_that_the_clock_has_overtaken_catches_up_and_keeps_its_other_edits(quiet_day, clock):
    driven = route_of(quiet_day, "out")
    draft = apply(apply(quiet_day, "give", route="R0001", firm="S03"), "give", route="R0002", firm="S02")
    clock.set("10:30")
    with pytest.raises(Conflict, match="R0001"):
        publish(draft, despite_drift=True)
    second = publish(apply(draft, "catch_up"))
    assert (route_of(second, "out"), route_of(second, "back").subcontractor.code) == (driven, "S02")


def test_what_has_been_driven_stays_even_after_the_last_route_is_back(quiet_day, clock):
    draft = apply(quiet_day, "give", route="R0001", firm="S03")
    clock.set("05:00", days=1)
    with pytest.raises(Conflict, match="now in the past"):
        publish(draft, despite_drift=True)


def test_a_closure_is_urgent_on_the_calendar_too(quiet_day, clock):
    close_the_road(clock)
    assert [(concern.key, concern.count()) for concern in days_between(DAY, DAY)[0].urgent] == [("late", 2)]


def test_a_map_that_was_imported_again_is_a_finding_until_the_routes_are_held_against_it(
    db, clock, tmp_path, monkeypatch
):
    def import_road(kmh):
        sketch = Sketch()
        sketch.way((0, 0), (10_000, 0), (20_000, 0), highway="primary", maxspeed=str(kmh))
        return sketch.imported(tmp_path)

    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    fleet = replace(FLEET, bases=(replace(FLEET.bases[0], point=at(0, 0)),), subcontractors=FLEET.subcontractors[:1])
    ride = engine_booking(origin=Location(at(10_000, 0)), destination=Location(at(20_000, 0)))
    store_fleet(fleet)
    Booking.from_engine(ride).save()
    fast, _ = keep_plan(EnginePlan(DAY, (), {}), [ride], fleet, import_road(80))
    plan = publish(save_plan(fast, [ride]))
    assert not {"map", "late"} & found(plan).keys()

    import_road(15)
    assert (len(found(plan)["map"]), found(plan)["late"]) == (1, ["R0001"])
    draft = apply(plan, "reroute")
    assert not {"map", "late"} & found(draft).keys()
    assert draft.routes.get().driving_s > 3 * plan.routes.get().driving_s
    assert "map" in found(undo(draft, make_user("planner"), revision=draft.revision).plan)
