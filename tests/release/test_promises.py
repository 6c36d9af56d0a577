"""A program written against a release keeps working. If these fail, change the code and not the released files."""

import hashlib
import json
from pathlib import Path

import pytest
from django.conf import settings

from tests.release.surface import broken_promises, surface

HERE = Path(__file__).parent


@pytest.mark.parametrize("release", sorted(HERE.glob("*.json")), ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_there(release):
    assert broken_promises(json.loads(release.read_text()), surface(imported=True)) == []


def test_removing_or_demanding_breaks_a_promise_and_adding_does_not():
    released = {"command plan": ["--seed", "--out", "needs --out"], "page /days/": []}
    grown = {"command plan": ["--seed", "--out", "--new"], "page /days/": [], "page /new/": []}
    assert broken_promises(released, grown) == []
    assert broken_promises(released, {"command plan": ["--out", "--new", "needs --new"]}) == [
        "command plan has lost: --seed",
        "command plan now needs --new",
        "page /days/ is gone",
    ]


def test_released_files_never_change():
    recorded = {name: digest for digest, name in map(str.split, (HERE / "SHA256SUMS").read_text().splitlines())}
    found = {name: hashlib.sha256((settings.ROOT / name).read_bytes()).hexdigest() for name in recorded}
    assert found == recorded
