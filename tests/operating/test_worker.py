"""A real worker process, on the database and the queue that the tests run on."""

import subprocess
import sys

from django.conf import settings
from huey.contrib.djhuey import HUEY

from benchmarks.servers import wait_for
from planning.models import Plan, Run, RunState, Worker
from planning.services.runs.starting import start_run
from tests.factories import DAY, make_booking, make_fleet


def test_a_worker_takes_a_run_from_the_queue_and_publishes_its_plan(transactional_db):
    make_fleet()
    make_booking()
    HUEY.flush()
    run = start_run(DAY, search_s=0, publish=True)
    assert HUEY.pending_count() == 1
    with subprocess.Popen([sys.executable, settings.ROOT / "manage.py", "worker"]) as worker:
        try:
            wait_for(lambda: not Run.objects.unfinished().filter(pk=run.pk).exists(), "the run", patience_s=240)
            wait_for(lambda: HUEY.pending_count() == 0, "the queue to empty")
            assert Worker.alive().count() == 1
        finally:
            worker.terminate()
    run.refresh_from_db()
    assert (run.state, run.plan) == (RunState.DONE, Plan.objects.published().get())
    assert (worker.returncode, Worker.alive().count()) == (0, 0)
