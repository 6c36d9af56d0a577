import datetime as dt
import json
import os

import pytest

from routing.files.plans import plan_to_json, read_plan, write_plan
from routing.model.plan import Cause, MapStamp, Mode, Plan, Ride, Route, Stop, StopKind, Unplanned
from routing.model.rules import Rules

START = dt.datetime(2027, 3, 28, 0, 30, tzinfo=dt.UTC)  # half an hour before the clocks go forward
STOPS = (
    Stop(StopKind.START, START),
    Stop(StopKind.PICKUP, START + dt.timedelta(minutes=10), 600, 7000, "B1"),
    Stop(StopKind.DROPOFF, START + dt.timedelta(minutes=62), 3000, 63_000, "B1"),
    Stop(StopKind.END, START + dt.timedelta(minutes=120), 3360, 70_000),
)
PLAN = Plan(
    dt.date(2027, 3, 27),
    (Route("R1", "S1", "S1-1", "taxi", STOPS, 9000, overruled="Gevraagd in Fryslân"),),
    {"B1": Ride(3000, 60_000)},
    (Unplanned("B2", Cause.ADDRESS, "No position."),),
    Rules(vehicles={"taxi": [[0, 4]], "bus": [[2, 8]]}),
    {"S1": 0.75, "S2": 0.25},
    Mode.SINGULAR,
    MapStamp("built-in", "1", approximate=True),
)


def test_a_plan_reads_back_as_it_was_written(tmp_path):
    write_plan(PLAN, tmp_path / "plan.json")
    assert read_plan(tmp_path / "plan.json") == PLAN


def test_times_are_local_and_each_firm_has_its_standing():
    document = plan_to_json(PLAN)
    times = [stop["time"] for stop in document["routes"][0]["stops"]]
    assert times[1:3] == ["2027-03-28T01:40:00+01:00", "2027-03-28T03:32:00+02:00"]
    assert document["subcontractors"]["S2"] == {"paid_km": 0, "target_km": 15, "outside_band": True}
    assert document["kpis"]["operating_hours"] == 2


def test_a_file_with_only_the_core_fields_reads(saved):
    document = {key: plan_to_json(PLAN)[key] for key in ("format", "date", "routes", "rides")}
    plan = read_plan(saved(json.dumps(document | {"unplanned": [{"booking": "B2", "reason": "Why."}]})))
    assert (plan.routes, plan.rules, plan.map) == (PLAN.routes, Rules(), None)
    assert plan.unplanned == (Unplanned("B2", Cause.UNSTATED, "Why."),)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "format: the file has format 2, and this release reads 1"),
        ("01:40:00+01:00", "01:40:00", "routes[0].stops[1].time: cannot be"),
        ('"drive_s": 600', '"drive_s": NaN', "routes[0].stops[1].drive_s: cannot be nan"),
        ('"dropoff"', '"pickup"', "each booking must have one pickup and one drop-off"),
        ('"B1": {', '"B3": {', "rides.B1: is missing"),
        ('"B2"', '"B1"', "B1 appears more than once"),
        ('"pooling": true', '"pooling": 7', "rules.pooling: must be true or false"),
        ("60000}}}", "60", "row 1: this is not a plan file, or it is cut off"),
    ],
)
def test_a_damaged_plan_says_where(refusal, old, new, message):
    assert message in refusal(read_plan, json.dumps(plan_to_json(PLAN)).replace(old, new))


def test_a_failed_write_leaves_the_earlier_file_whole(saved, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = saved("earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError):
        write_plan(PLAN, path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["earlier"]
