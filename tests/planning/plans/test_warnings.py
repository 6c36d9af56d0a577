"""Warnings in the review and on the manifest, on the built-in map."""

import datetime as dt
from dataclasses import replace

import pytest

from planning.models import Booking, Stop
from planning.services.editing.applying import apply_edit
from planning.services.editing.remedies import Edit
from planning.services.plans.findings import concerns_of
from planning.services.privacy.erasing import erase_passenger
from routing.model.place import Location, Point
from tests.factories import UTRECHT, engine_booking, make_booking, make_user

TEXEL = Location(Point(53.0546, 4.7973), "Proefstraat 1", place="Den Burg")
NIGHT_FERRY = {"origin": TEXEL, "destination": UTRECHT, "time": dt.time(23, 45)}


def details(plan, key):
    return [finding.detail for concern in concerns_of(plan) if concern.key == key for finding in concern]


def manifest(client, plan):
    return client.get(f"/manifests/{plan.routes.first().pk}/").text


def test_a_ferry_is_in_the_review_with_its_hours_and_on_the_manifest(plan_of, client_of):
    plan = plan_of([engine_booking(**NIGHT_FERRY)])
    assert " between 23:47 and " in details(plan, "ferry")[1]
    assert manifest(client_of(plan.routes.get().subcontractor.code), plan).count("by ferry") == 2


def test_a_ride_that_an_edit_places_is_warned_of_too(plan_of):
    plan = plan_of([engine_booking()])
    make_booking("late", **NIGHT_FERRY)
    assert len(details(apply_edit(plan, Edit("place"), None, revision=plan.revision).plan, "ferry")) == 2


def test_a_ride_of_no_length_is_in_the_review_and_on_the_manifest(plan_of, planner):
    middle = replace(UTRECHT, approximate=True)
    plan = plan_of([engine_booking(origin=middle, destination=replace(middle, address="Proeflaan 2"))])
    assert len(details(plan, "zero_length")) == len(details(plan, "approximate")) == 1
    assert "No driving time is planned" in manifest(planner, plan)


def test_a_far_door_is_in_the_review_and_on_the_manifest(quiet_day, planner):
    Stop.objects.filter(kind="dropoff").update(to_road_m=420)
    assert details(quiet_day, "far_from_road")[0] == "The drop-off is 420 m from the road where the plan stops."
    assert "The door is 420 m from" in manifest(planner, quiet_day)


def test_erasure_takes_the_ferry_that_tells_where_a_passenger_lives(plan_of, clock):
    plan = plan_of([engine_booking(**NIGHT_FERRY)])
    clock.set("12:00", days=2)
    erase_passenger([Booking.objects.get().pk], make_user("administrator"))
    assert details(plan, "ferry") == []


@pytest.mark.parametrize(("rides", "notes"), [(9, 0), (10, 1)])
def test_the_review_blames_the_hourly_threshold_when_many_short_rides_go_singly(plan_of, rides, notes):
    nearby = Location(Point(52.10, 5.14))
    plan = plan_of([engine_booking(f"B{n}", time=dt.time(8 + n), destination=nearby) for n in range(rides)])
    assert len(details(plan, "threshold")) == notes
