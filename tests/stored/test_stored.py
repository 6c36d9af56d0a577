"""What an earlier release stored must open in this one. If these fail, write a migration or a reader, not new files."""

import gzip
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.conf import settings

from routing.addresses.geocoder import open_geocoder
from routing.files.plans import read_plan, write_plan
from routing.model.place import Point
from routing.roads.store import open_map

READ_THE_DATABASE = """
import gc, io, json, sys, django
gc.disable()
django.setup()
from django.apps import apps
from django.core.management import call_command
from planning.models import Plan, User
from planning.services.plans.loading import load_plan
from routing.files.plans import plan_to_json
from tests.factories import PASSWORD

call_command(*sys.argv[1:], stdout=io.StringIO())
for model in apps.get_models():
    list(model._base_manager.all())
plan = Plan.objects.published().get()
answers = list(plan.routes.order_by("code").values_list("acceptance", flat=True))
print(json.dumps([plan_to_json(load_plan(plan)), answers, User.objects.get(username="S01").check_password(PASSWORD)]))
"""


@pytest.fixture(params=sorted(Path(__file__).parent.glob("format-*")), ids=lambda folder: folder.name)
def home(request, tmp_path, monkeypatch):
    for packed in request.param.rglob("*.gz"):
        unpacked = tmp_path / packed.relative_to(request.param).with_suffix("")
        unpacked.parent.mkdir(exist_ok=True)
        unpacked.write_bytes(gzip.decompress(packed.read_bytes()))
    monkeypatch.setenv("VALYS_HOME", str(tmp_path))
    return tmp_path


def read_after(*words):
    environment = os.environ | {"DATABASE_URL": "", "REDIS_URL": "", "DJANGO_SETTINGS_MODULE": "valys.settings"}
    command = [sys.executable, "-c", READ_THE_DATABASE, *words]
    done = subprocess.run(command, cwd=settings.ROOT, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


@pytest.mark.parametrize("source", ["database", "backup"])
def test_a_stored_database_opens(home, source):
    words = ["migrate"] if source == "database" else ["restore", home / "backup.zip", "--replace"]
    plan, answers, password_holds = read_after(*words)
    write_plan(read_plan(home / "plan.json"), home / "rewritten.json")
    assert plan == json.loads((home / "rewritten.json").read_text())
    assert (answers, password_holds) == (["accepted", "open"], True)


def test_a_stored_plan_file_opens(home):
    plan = read_plan(home / "plan.json")
    assert [(route.id, len(route.stops), route.fee_cents) for route in plan.routes] == [
        ("R0001", 6, 20_000),
        ("R0002", 6, 20_000),
    ]
    assert (plan.rides["B1"].paid_m, plan.unplanned[0].booking, plan.map.name) == (90_000, "U1", "street")


def test_a_stored_map_opens(home):
    travel = open_map("street").travel([Point(52.09, 5.11), Point(52.10, 5.12)])
    assert travel.shortest_m([0], [1])[0] == pytest.approx(684 + 1112, abs=5)  # east, and then north


def test_a_stored_address_index_opens(home):
    assert open_geocoder().geocode("Proefstraat 3", "2511ZA").match.point == pytest.approx((52.0784, 4.3164))
