"""A home and a backup of an earlier release give the API answers that it gave, but for added fields."""

import gzip
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from django.conf import settings

# The day has a late booking with no route. The first release left it out of "unplanned", which was wrong.
CORRECTED = re.compile(r"\.unplanned(\.count)?: 0 became 1$|concern=unplanned \.(count: 0 became 1$|results: \[\] )")
ADDED_RULE_SETS = ("Punctual", "City transport")
OPEN_THE_HOME = """
import datetime as dt, gc, io, json, sys, django
gc.disable()
django.setup()
from django.conf import settings
from django.core.management import call_command
from django.utils import timezone
from planning.models import Plan
from planning.services.delivery import deliveries
from planning.services.editing.applying import undo
from tests.stored.busy_day import answers_to

record = json.loads((settings.HOME / "answers.json").read_text())
timezone.now = lambda: dt.datetime.fromisoformat(record["at"])
call_command(*sys.argv[1:], stdout=io.StringIO())
answers, calls = list(answers_to(row[:2] for row in record["answers"])), {}

def post(webhook, message_id, body, content_type):
    calls[webhook.format] = body.decode()
    return 200

timezone.now = lambda: dt.datetime.fromisoformat(record["at"]) + dt.timedelta(minutes=2)
deliveries.post = post
deliveries.send_due()

draft, published = Plan.objects.get(status="draft"), Plan.objects.get(status="published")
orders = [sorted(plan.routes.values_list("code", "fingerprint")) for plan in (published, draft)]
orders.append(sorted(undo(draft, None, revision=draft.revision).plan.routes.values_list("code", "fingerprint")))
print(json.dumps({"then": record["answers"], "now": answers, "calls": calls, "orders": orders}))
"""


@pytest.fixture(scope="module", params=["database", "backup"])
def opened(request, tmp_path_factory):
    """The answers then and now, and the calls that the failing deliveries make when they are tried again."""
    home, stored = tmp_path_factory.mktemp("home"), Path(__file__).parent / "busy-day-1"
    for packed in stored.rglob("*.gz"):
        unpacked = home / packed.relative_to(stored).with_suffix("")
        unpacked.parent.mkdir(exist_ok=True)
        unpacked.write_bytes(gzip.decompress(packed.read_bytes()))
    command = [sys.executable, "-c", OPEN_THE_HOME, "migrate"]
    if request.param == "backup":
        (home / "valys.sqlite3").unlink()
        command[-1:] = ["restore", home / "backup.zip", "--unchanged"]
    environment = os.environ | {"VALYS_HOME": str(home), "DJANGO_SETTINGS_MODULE": "valys.settings"}
    environment |= {"DATABASE_URL": "", "REDIS_URL": ""}
    done = subprocess.run(command, cwd=settings.ROOT, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def differences(then, now, path=""):
    if isinstance(then, dict) and isinstance(now, dict):
        for name, value in then.items():
            yield from differences(value, now.get(name, "(gone)"), f"{path}.{name}")
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for index, pair in enumerate(zip(then, now, strict=True)):
            yield from differences(*pair, f"{path}[{index}]")
    elif then != now:
        yield f"{path}: {then!r:.200} became {now!r:.200}"


def comparable(address, answer):
    """A release may add kinds of finding, and ready rule sets."""
    if address.endswith("/attention/"):
        return {kind["key"]: kind for kind in answer["results"]}
    if address == "rule-sets/":
        return [rule_set for rule_set in answer["results"] if rule_set["name"] not in ADDED_RULE_SETS]
    return answer


def test_every_answer_is_the_same(opened):
    pairs = zip(opened["then"], opened["now"], strict=True)
    found = [
        line
        for (user, address, _, then), (*_, now) in pairs
        for line in differences(comparable(address, then), comparable(address, now), f"{user} {address} ")
        if not CORRECTED.search(line)
    ]
    assert not found, "\n".join(found)


def test_a_route_that_was_given_away_is_cancelled_under_the_id_that_it_was_ordered_with(opened):
    update = json.loads(opened["calls"]["json"])
    [given] = [change["code"] for change in update["changes"] if change["change"] == "added"]
    messages = ElementTree.fromstring(opened["calls"]["suti"]).findall("msg")
    assert [(one.get("msgType"), one.find(".//idOrder").get("id")) for one in messages] == [
        ("2010", f"{update['date']}-{given}")
    ]


def test_an_edit_that_the_earlier_release_made_can_still_be_undone(opened):
    published, edited, undone = opened["orders"]
    assert published == undone != edited
