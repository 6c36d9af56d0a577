import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from urllib.request import urlopen

import psutil
import pytest
from django.conf import settings
from django.core.management import CommandError, call_command

from planning.management.commands import serve
from planning.models import Booking, Plan, Run, User
from planning.services.demo import history
from planning.services.demo.loading import open_demo
from planning.services.fleet.storage import store_fleet
from planning.services.plans.comparing import totals_of
from routing.demo.fleet import made_up_fleet
from routing.model.plan import Mode
from routing.search.settings import SearchSettings
from tests.factories import DAY, make_fleet
from tests.prepared import lend_built_in_map, migrated_database


def running(processes):
    return [process for process in processes if process.is_running() and process.status() != psutil.STATUS_ZOMBIE]


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_first_start_serves_the_demo_and_no_process_stays_behind(tmp_path, ending):
    lend_built_in_map(tmp_path)
    if ending == signal.SIGKILL:  # one start from nothing is enough
        shutil.copy(migrated_database(), tmp_path / "valys.sqlite3")
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    command = [sys.executable, settings.ROOT / "manage.py", "serve", "--demo", "--port", "0"]
    with subprocess.Popen(command, env=environment | {"VALYS_HOME": str(tmp_path)}, stdout=subprocess.PIPE) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline().decode())[0]
            assert "planner, manager, S01. Password: " in server.stdout.readline().decode()
            assert b'name="password"' in urlopen(url).read()
            descendants = psutil.Process(server.pid).children
            wait_until(lambda: len(descendants(recursive=True)) >= 2)  # the worker, and an engine
            started = descendants(recursive=True)
        finally:
            server.send_signal(ending)
    wait_until(lambda: not running(started))
    assert server.returncode == (0 if ending == signal.SIGINT else -signal.SIGKILL)


@pytest.mark.parametrize(
    ("is_compiled", "no_worker", "started"), [(False, False, 1), (True, False, 0), (False, True, 0)]
)
def test_the_search_is_compiled_ahead_only_for_a_worker_that_lacks_it(monkeypatch, is_compiled, no_worker, started):
    def compilers():
        return [child for child in running(psutil.Process().children()) if "compile_search" in child.cmdline()]

    monkeypatch.setattr(serve, "search_is_compiled", lambda: is_compiled)
    with serve._compiling(no_worker):
        wait_until(lambda: len(compilers()) == started, seconds=10)
    assert not compilers()


def test_a_port_in_use_gets_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(CommandError, match="already in use"):
        call_command("serve", port=taken.getsockname()[1])


def test_the_demo_loads_once_and_keeps_its_password(db, monkeypatch):
    assert open_demo() == open_demo()
    assert (Booking.objects.count(), Run.objects.planning().get().publish) == (1000, True)
    monkeypatch.setenv("VALYS_DEMO_PASSWORD", "chosen")
    open_demo()
    assert User.objects.get(username="S01", subcontractor__code="S01").check_password("chosen")


def test_the_demo_never_mixes_with_other_data(db):
    make_fleet()
    assert open_demo() is None
    assert not User.objects.exists()


def test_the_history_is_really_planned_with_both_baselines(db, monkeypatch):
    monkeypatch.setattr(history, "RIDES_BY_WEEKDAY", [100] * 7)
    monkeypatch.setattr(history, "SEARCH", SearchSettings(moves=30_000, threads=1))
    store_fleet(made_up_fleet())
    for _ in range(2):
        history.plan_history(DAY, days=1)
    plan = Plan.objects.published().get()
    totals = totals_of([plan])[plan.pk]
    assert totals[Mode.OPTIMISED].rides == Booking.objects.count()
    assert totals[Mode.OPTIMISED].driven_m < totals[Mode.PER_SUBCONTRACTOR].driven_m < totals[Mode.SINGULAR].driven_m
