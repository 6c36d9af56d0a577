import datetime as dt
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from planning.models import Booking, Closure
from planning.services.editing.applying import apply_edit
from planning.services.editing.context import EditContext
from planning.services.editing.proposals import Edit, EditKind
from planning.services.fleet.storage import stored_fleet
from planning.services.plans.findings.roads import late_routes
from planning.services.plans.loading import load_plan
from planning.services.roads.conditions import on_day
from routing.review.checker import check_plan
from routing.roads.store import open_map
from tests.factories import DAY, UTRECHT, ZWOLLE, make_booking
from tests.sketches import block, leg


@pytest.fixture
def halfway():
    (shape,) = open_map().shapes([UTRECHT.point, ZWOLLE.point])
    return shape[len(shape) // 2]._asdict()


def close(client, pick, first, last, **more):
    body = {"picks": [pick], "starts_at": f"{DAY}T{first}", "ends_at": f"{DAY}T{last}", **more}
    return client.post("/api/closures/", body, "application/json")


def late(plan):
    return [delay.route for delay in late_routes(EditContext(plan))]


def test_a_closure_makes_only_the_routes_of_its_period_late_and_they_are_repaired(quiet_day, planner, halfway):
    before = load_plan(quiet_day)
    assert close(planner, halfway, "09:00", "13:00").status_code == 201
    assert late(quiet_day) == ["R0001"]
    assert "make 1 route late" in planner.get(reverse("plan-late", args=[quiet_day.pk])).text

    draft = apply_edit(quiet_day, Edit(EditKind.REROUTE), None, revision=0).plan
    after = load_plan(draft)
    assert (late(draft), after.routes[1]) == ([], before.routes[1])
    assert after.rides["out"].direct_s > before.rides["out"].direct_s
    assert after.rides["out"].paid_m == before.rides["out"].paid_m
    assert after.routes[0].stops[1].time == before.routes[0].stops[1].time
    assert check_plan(after, Booking.objects.to_engine(), stored_fleet(), kept=True) == []

    planner.post(reverse("closure-lift", args=[Closure.objects.get().pk]))
    assert late(quiet_day) == []


def test_a_slowed_road_and_a_speed_cap_make_routes_late_but_not_those_that_are_over(quiet_day, planner, halfway, clock):
    close(planner, halfway, "19:00", "23:30", kmh=10)
    assert late(quiet_day) == ["R0002"]
    planner.post(reverse("speeds"), {"action": "caps", "motorway": 60})
    assert sorted(late(quiet_day)) == ["R0001", "R0002"]
    clock.set("15:00")
    assert late(quiet_day) == ["R0002"]


def test_measured_speeds_replace_the_maps_until_they_are_dropped(planner, tmp_path, monkeypatch):
    def upload(name, content):
        form = {"action": "upload", "file": SimpleUploadedFile(name, content)}
        return planner.post(reverse("speeds"), form, follow=True).text

    def seconds():
        return leg(on_day(roads, DAY), (0, 0), (1000, 0))[0]

    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    roads = block().imported(tmp_path)
    usual_s = seconds()
    assert "1 / 2" in upload("fast.csv", b"way_id;kmh\n1;36,0\n99;50\n")
    assert "bad.csv, row 2, kmh" in upload("bad.csv", b"way_id,kmh\n1,fast\n")
    assert (seconds(), planner.get("/api/speeds/").json()["measured_file"]) == (100, "fast.csv")
    planner.delete("/api/speeds/measured/")
    assert seconds() == usual_s > 100


def test_a_closure_needs_a_road_and_a_period(clock, planner, halfway):
    assert "no road" in close(planner, {"lat": 53.0, "lon": 3.5}, "09:00", "13:00").json()["picks"][0]
    assert "ends_at" in close(planner, halfway, "13:00", "09:00").json()
    form = {"picks": "[1]", "starts_at": clock.now + dt.timedelta(hours=1)}
    assert "Pick a road" in planner.post(reverse("closures"), form).text
    assert not Closure.objects.exists()


def test_a_late_booking_is_detoured_only_during_a_closure(quiet_day, planner, halfway):
    close(planner, halfway, "13:00", "15:00")
    make_booking("during", time=dt.time(13, 30))
    make_booking("after", time=dt.time(16))
    rides = load_plan(apply_edit(quiet_day, Edit(EditKind.PLACE), None, revision=0).plan).rides
    assert rides["during"].direct_s > rides["after"].direct_s == rides["out"].direct_s


def test_a_road_is_found_by_number_and_closed_between_two_points_and_its_plan_is_one_link_away(quiet_day, planner):
    assert planner.get("/roads/find.json?q=a28").json()["roads"][0] == "A28, Motorway"
    found = planner.get("/roads/find.json?q=a28&number=0").json()
    lines = found["geometry"]["coordinates"]
    (lon, lat), (to_lon, to_lat) = lines[3][0], lines[6][-1]
    pick = {"lat": lat, "lon": lon, "to_lat": to_lat, "to_lon": to_lon, "road": found["properties"]["road"]}
    page = planner.post("/roads/", {"picks": json.dumps([pick]), "starts_at": f"{DAY}T05:00"}, follow=True).text
    assert Closure.objects.get().name == "A28"
    assert late(quiet_day) == ["R0001", "R0002"]
    assert f"/plans/{quiet_day.pk}/edit/?action=reroute" in page


def test_a_second_point_on_another_road_or_half_of_one_is_refused(db, planner, halfway):
    answer = planner.get("/roads/stretch.json", halfway | {"to_lat": 51.0, "to_lon": 5.8}).json()
    assert (answer["features"], answer["refusal"]) == ([], "Those two points are not on one road.")
    assert close(planner, halfway | {"to_lat": 52.3}, "09:00", "13:00").status_code == 400


def test_pages_draw_the_roads_of_an_imported_map_only(db, planner, tmp_path, monkeypatch):
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    assert 'data-roads=""' in planner.get("/roads/").text
    stamp = block().imported(tmp_path, "town").stamp
    assert f"/maps/roads.json?map=town&amp;version={stamp.version}" in planner.get("/roads/").text
    [(road_class, lines)] = planner.get("/maps/roads.json?map=town&zoom=14&x=4209&y=2705").json()["lines"]
    assert road_class == "residential" and lines
    for query in ("map=other&zoom=1&x=0&y=0", "map=town&zoom=99&x=0&y=0"):
        assert planner.get(f"/maps/roads.json?{query}").status_code == 404
