"""A home and a backup of an earlier release give the API answers that it gave, but for added fields."""

import gzip
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from django.conf import settings

# The day has a late booking with no route. The first release left it out of "unplanned", which was wrong.
CORRECTED = re.compile(r"\.unplanned(\.count)?: 0 became 1$|concern=unplanned \.(count: 0 became 1$|results: \[\] )")
ASK_AGAIN = """
import datetime as dt, io, json, sys, django
django.setup()
from django.conf import settings
from django.core.management import call_command
from django.utils import timezone
from tests.stored.busy_day import answers_to

record = json.loads((settings.HOME / "answers.json").read_text())
timezone.now = lambda: dt.datetime.fromisoformat(record["at"])
call_command(*sys.argv[1:], stdout=io.StringIO())
print(json.dumps(list(answers_to(row[:2] for row in record["answers"]))))
"""


@pytest.fixture(params=sorted(Path(__file__).parent.glob("busy-day-*")), ids=lambda folder: folder.name)
def home(request, tmp_path):
    for packed in request.param.rglob("*.gz"):
        unpacked = tmp_path / packed.relative_to(request.param).with_suffix("")
        unpacked.parent.mkdir(exist_ok=True)
        unpacked.write_bytes(gzip.decompress(packed.read_bytes()))
    return tmp_path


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
    """The kinds of finding are a list, to which a release may add."""
    return {kind["key"]: kind for kind in answer["results"]} if address.endswith("/attention/") else answer


@pytest.mark.parametrize("source", ["database", "backup"])
def test_every_answer_is_the_same(home, source):
    command = ["migrate"]
    if source == "backup":
        (home / "valys.sqlite3").unlink()
        command = ["restore", home / "backup.zip", "--unchanged"]
    environment = {
        "VALYS_HOME": str(home),
        "DATABASE_URL": "",
        "REDIS_URL": "",
        "DJANGO_SETTINGS_MODULE": "valys.settings",
    }
    done = subprocess.run(
        [sys.executable, "-c", ASK_AGAIN, *command],
        cwd=settings.ROOT,
        env=os.environ | environment,
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode()
    pairs = zip(json.loads((home / "answers.json").read_text())["answers"], json.loads(done.stdout), strict=True)
    found = [
        line
        for (user, address, _, then), (*_, now) in pairs
        for line in differences(comparable(address, then), comparable(address, now), f"{user} {address} ")
        if not CORRECTED.search(line)
    ]
    assert not found, "\n".join(found)
