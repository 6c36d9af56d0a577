"""One passenger's rides in a stored plan. On the built-in map Utrecht to Zwolle takes 56 minutes."""

import datetime as dt
import json

import pytest

from planning.models import Booking, Plan, Run
from planning.services.editing.applying import apply_edit, mend, pin
from planning.services.editing.drafts import plan_to_edit
from planning.services.editing.proposals import options
from planning.services.editing.remedies import Edit
from planning.services.plans.findings import concerns_of
from planning.services.runs.inputs import RunInput
from planning.services.workflows.bookings import cancel_booking
from routing.errors import InputError
from routing.pipeline import plan_day
from routing.roads.store import open_map
from routing.search.settings import SearchSettings
from tests.factories import DAY, UTRECHT, ZWOLLE, engine_booking, make_booking, make_user

OUT = engine_booking("out", passenger_id="P1")
RETURN = {"origin": ZWOLLE, "destination": UTRECHT}


def back(time, passenger_id="P1"):
    return engine_booking("back", time=dt.time.fromisoformat(time), passenger_id=passenger_id, **RETURN)


def book_back(time):
    return make_booking("back", time=dt.time.fromisoformat(time), passenger_id="P1", **RETURN)


def findings(plan):
    kinds = ("out_of_order", "duplicate", "overlap", "unplanned")
    return {one.key: [found.number for found in one] for one in concerns_of(plan) if one.key in kinds and one.count()}


def in_order(plan):
    times = {(stop.booking.reference, stop.kind): stop.time for stop in plan.stops.exclude(booking=None)}
    return times["out", "dropoff"] + dt.timedelta(minutes=2) <= times["back", "pickup"]


def edit(plan, *what):
    return apply_edit(plan, Edit(*what), None, revision=Plan.objects.get(pk=plan.pk).revision).plan


def split_off(plan, reference):
    return edit(plan, "move", Booking.objects.get(reference=reference))


@pytest.fixture
def in_two_taxis(plan_of):
    """Planned as strangers, and then found to be one passenger."""
    plan = plan_of([OUT, back("10:35", passenger_id="")])
    plan = split_off(plan, "back")
    Booking.objects.update(passenger_id="P1")
    return plan


def test_every_place_for_a_late_return_makes_the_ride_before_it_leave_sooner(plan_of):
    plan, booking = plan_of([OUT]), book_back("10:35")
    places = options(plan, booking)
    assert all(place.change.moved_pickups_s["out"] < 0 for place in places)
    draft = edit(plan, *places[-1].edit)
    assert in_order(draft) and findings(draft) == {}


def test_placing_all_new_bookings_keeps_a_return_behind_its_ride(plan_of):
    plan = plan_of([OUT])
    book_back("10:35")
    assert in_order(edit(plan, "place"))


def test_repairing_a_rebooked_return_keeps_it_behind_its_ride(plan_of):
    plan = plan_of([OUT, back("20:00")])
    booking = Booking.objects.get(reference="back")
    booking.time = dt.time(10, 35)
    booking.save()
    assert in_order(edit(plan, "repair"))


def test_a_return_that_is_split_off_and_given_away_still_waits_for_its_passenger(plan_of):
    plan = split_off(plan_of([OUT, back("10:50")]), "back")
    code = plan.stops.get(booking__reference="back", kind="pickup").route.code
    assert in_order(plan) and in_order(edit(plan, "give", None, code, "S03"))


def test_a_passenger_in_two_taxis_is_urgent_and_is_mended(in_two_taxis):
    assert findings(in_two_taxis) == {"out_of_order": ["back"]}
    draft = mend(in_two_taxis, None)
    assert in_order(draft) and findings(draft) == {}


def test_pinned_rides_are_not_put_in_order(in_two_taxis):
    for route in in_two_taxis.routes:
        in_two_taxis.refresh_from_db()
        pin(in_two_taxis, route.code, make_user("planner"), pinned=True, revision=in_two_taxis.revision)
    with pytest.raises(InputError, match="pinned or under way"):
        edit(in_two_taxis, "reorder")


def test_an_impossible_return_is_in_the_review_the_file_and_the_manifest(plan_of, planner):
    plan = plan_of([OUT, back("10:15")])
    assert findings(plan) == {"overlap": ["back"]}
    file = json.loads(planner.get(f"/api/plans/{plan.pk}/file/").getvalue())
    assert [(warning["booking"], warning["kind"]) for warning in file["warnings"]] == [("back", "overlap")]
    route = plan.stops.get(booking__reference="back", kind="pickup").route
    assert "may still be on an earlier ride" in planner.get(f"/manifests/{route.pk}/").text


def test_cancelling_one_of_a_double_booking_ends_its_finding(plan_of):
    plan = plan_of([OUT, engine_booking("twice", passenger_id="P1")])
    assert findings(plan) == {"duplicate": ["twice"]}
    cancel_booking(Booking.objects.get(reference="out"), make_user("planner"))
    assert findings(plan) == findings(plan_to_edit(DAY)) == {}


def test_a_no_show_who_rebooks_is_not_held_up_by_the_ride_they_missed(plan_of, clock):
    plan = plan_of([OUT])
    clock.set("10:05")
    booking = Booking.objects.get()
    booking.time = dt.time(10, 45)
    booking.save()
    draft = edit(plan, "place")
    assert findings(draft) == {} and draft.stops.filter(kind="pickup").count() == 2


def test_a_run_on_the_day_keeps_a_return_behind_a_ride_that_is_under_way(plan_of, clock):
    plan = plan_of([OUT])
    clock.set("10:01")
    book_back("10:50")
    given = RunInput(Run(service_day=DAY, settings={}, search_s=1))
    settings = SearchSettings(moves=10, threads=1)
    made = plan_day(given.bookings, given.fleet, given.rules, open_map(), settings, other_rides=given.other_rides)
    (route,) = made.routes
    assert route.stops[1].time == plan.stops.get(kind="dropoff").time + dt.timedelta(minutes=2)
