import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from planning.services.runs import priority
from planning.services.runs.patience import patiently


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a whole process has one priority")
def test_a_run_that_gives_way_still_saves_at_full_priority(monkeypatch):
    monkeypatch.setattr(priority, "_writer", None)
    usual, seen = os.nice(0), []

    def run():
        priority.give_way(19)
        patiently(lambda: seen.append(os.nice(0)))
        seen.append(os.nice(0))

    with ThreadPoolExecutor(1) as engine:
        engine.submit(run).result()
    assert seen == [usual, 19]
