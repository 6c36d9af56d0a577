"""An electric car takes "out" from Utrecht to Zwolle, and must charge to get home."""

import datetime as dt
import io
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from planning.messages import Conflict
from planning.models import Base, Charger
from planning.services.delivery.driver_links import make_link
from planning.services.editing.applying import apply_edit
from planning.services.editing.proposals import Edit, EditKind
from planning.services.fleet.chargers import import_chargers
from planning.services.plans.findings import urgent_concerns
from planning.services.plans.loading import load_plan
from planning.services.plans.storage import copy_as_draft
from planning.services.plans.versions import changes_between, described
from planning.services.rules.rule_sets import STANDARD, default_rule_set
from planning.services.workflows.publishing import publish
from planning.wording import duration
from routing.errors import InputError
from routing.model.battery import Battery
from tests.factories import AWKWARD, DAY, engine_booking
from tests.forms import fields_of

pytestmark = pytest.mark.usefixtures("clock")

TABLE = f'charger_id,lat,lon,kw,name\nFAST,52.50,6.08,150,"{AWKWARD}"\nSLOW,52.45,5.95,50,Wezep\n'.encode()
BATTERY = Battery(range_km=150, kwh_per_km=0.2, charge_kw=100)


@pytest.fixture
def plan(plan_of):
    import_chargers(TABLE, "chargers.csv", None)
    return plan_of([engine_booking("out")], replace(STANDARD, electric={"car": BATTERY, "van": BATTERY}))


def charger_of(plan):
    (charge,) = [stop for stop in load_plan(plan).routes[0].stops if stop.charger]
    return charge.charger.id


def urgent(plan):
    return [concern.key for concern in urgent_concerns(plan)]


def switch_off(planner, code):
    planner.post(reverse("charger-switch", args=[Charger.objects.get(code=code).pk]))


def test_a_new_file_replaces_the_chargers_but_one_that_is_off_stays_off(planner):
    planner.post(reverse("chargers"), {"file": SimpleUploadedFile("a.csv", TABLE)})
    switch_off(planner, "FAST")
    file = SimpleUploadedFile("b.csv", b"charger_id,lat,lon,kw\nFAST,52.5,6.08,300\nNEW,52,5,50\n")
    assert planner.post("/api/chargers/upload/", {"file": file}).json() == {"count": 2, "notices": []}
    assert list(Charger.objects.values_list("code", "kw", "active")) == [("FAST", 300, False), ("NEW", 50, True)]


def test_a_bad_row_is_named_and_the_chargers_stay(planner, plan):
    file = SimpleUploadedFile("bad.csv", b"charger_id,lat,lon,kw\nA,52,5,50\nB,5,52,50\n")
    assert "bad.csv, row 3, lat" in planner.post(reverse("chargers"), {"file": file}).text
    assert Charger.objects.count() == 2


def test_the_command_loads_chargers(transactional_db, tmp_path):
    (tmp_path / "chargers.csv").write_bytes(TABLE)
    call_command("import_chargers", tmp_path / "chargers.csv", stdout=(out := io.StringIO()))
    assert "Loaded 2 chargers" in out.getvalue() and Charger.objects.count() == 2


@pytest.mark.parametrize("page", ["route", "manifest", "route-map"])
def test_a_charge_shows_on_each_page_with_its_name_as_text(planner, plan, page):
    text = planner.get(reverse(page, args=[plan.routes.get().pk])).text
    assert "FAST =O" in text and (page == "route-map" or ("<b>bold" not in text and "range " in text))


def test_the_review_lists_the_routes_that_charge(planner, plan):
    listed = f"{plan.get_absolute_url()}?show=charging"
    assert "No route matches" not in planner.get(listed).text
    plan.routes.get().stops.filter(kind="charge").update(kind="break")
    assert "No route matches" in planner.get(listed).text


def test_the_driver_sees_how_long_to_charge(client, plan):
    route = plan.routes.get()
    page = client.get(reverse("driver", args=[make_link(route, None).token])).text
    assert f"{duration(route.stops.get(kind='charge').charge_s)} · 150 kW" in page


@pytest.mark.parametrize(
    ("file_type", "sign"), [("csv", ";charge;"), ("json", '"id": "FAST"'), ("suti", 'subnodeType="refuel"')]
)
def test_a_charge_is_in_each_export(client_of, plan, file_type, sign):
    assert sign in client_of("S01").get(f"/api/routes/export/?type={file_type}").text


def test_switching_off_a_planned_charger_is_urgent_until_another_is_found(planner, plan):
    switch_off(planner, "FAST")
    assert (charger_of(plan), urgent(plan)) == ("FAST", ["charger"])
    draft = apply_edit(plan, Edit(EditKind.RECHARGE), None, revision=0).plan
    assert (charger_of(draft), urgent(draft)) == ("SLOW", [])
    (change,) = described(changes_between(plan, publish(draft)))
    assert {"charge_added", "charge_removed"} <= {one.what for one in change.differences}


def test_a_draft_that_has_lost_a_charger_is_not_published_unconfirmed(planner, plan):
    draft = copy_as_draft(plan)
    switch_off(planner, "FAST")
    with pytest.raises((Conflict, InputError), match="chargers that are not available"):
        publish(draft)


def test_a_charge_that_is_past_is_no_finding(planner, plan, clock):
    switch_off(planner, "FAST")
    clock.set("12:00")
    assert "charger" not in urgent(plan)


def test_managers_get_energy_by_vehicle_type(client_of, plan):
    manager, period = client_of("manager"), {"first": DAY, "last": DAY}
    (car,) = manager.get("/api/reports/energy/", period).json()["results"]
    totals = manager.get("/api/reports/summary/", period).json()["totals"]
    assert car["kwh"] == totals["kwh"] == pytest.approx(0.2 * plan.routes.get().driven_m / 1000)
    assert (car["nox_kg"], totals["electric_share"], totals["charges"]) == (0, 1, 1)
    assert "By vehicle type" in manager.get(reverse("report-energy")).text


def test_a_vehicle_type_gets_its_battery_in_the_rule_sets_form(planner):
    address = reverse("rule-set-edit", args=[default_rule_set().pk])
    form = fields_of(planner.get(address)) | {"range_km_1": "150", "kwh_per_km_1": "0.2"}
    assert "Fill this in too" in planner.post(address, form).text
    assert "van: 150" in planner.post(address, form | {"charge_kw_1": "100"}, follow=True).text
    assert default_rule_set().to_engine().electric == {"van": BATTERY}


def test_a_route_outside_its_bases_new_hours_cannot_be_driven(planner, quiet_day):
    base = Base.objects.get(code="S01-1")
    planner.patch(f"/api/bases/{base.pk}/", {"opens": "06:00", "closes": "18:00"}, "application/json")
    assert urgent(quiet_day) == ["unavailable"]
    draft = apply_edit(quiet_day, Edit(EditKind.REASSIGN), None, revision=0).plan
    assert [route.base_code == "S01-1" for route in draft.routes.order_by("code")] == [True, False]


def test_a_base_cannot_close_before_it_opens(planner, quiet_day):
    hours = {"opens": dt.time(18), "closes": dt.time(6)}
    assert "closes" in planner.patch(f"/api/bases/{Base.objects.first().pk}/", hours, "application/json").json()


def test_a_subcontractor_sees_that_one_vehicle_can_drive_both_its_routes(client_of, quiet_day):
    firm = client_of("S01")
    address = f"/api/subcontractors/{quiet_day.routes.first().subcontractor_id}/vehicles/"
    assert [day["routes"] for day in firm.get(address, {"date": DAY}).json()["results"]] == [["R0001", "R0002"]]
    assert "can drive in turn" in firm.get(reverse("firm-day", args=[DAY])).text
