"""What happens inside a process. benchmarks/drills.py kills real ones."""

import datetime as dt
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from planning.jobs import execution
from planning.jobs.checkpoints import store_checkpoint
from planning.jobs.pulse import show_life
from planning.models import Booking, Checkpoint, Plan, Route, Run, RunState, Worker
from planning.services.plans import storage
from planning.services.plans.loading import load_plan
from planning.services.runs import patience
from planning.services.runs.starting import start_run
from planning.services.runs.supervisor import claim, give_back
from routing.errors import InputError
from tests.factories import DAY, make_booking, make_plan


@pytest.fixture
def published(transactional_db, monkeypatch):
    monkeypatch.setattr(patience, "PAUSE_S", 0)
    return make_plan(routes=2, unplanned=0)


def work(run):
    execution.execute(run.pk, claim(run.pk))
    run.refresh_from_db()
    return run


def rows_of(plan):
    return list(plan.routes.order_by("pk").values()), list(plan.stops.values())


def test_of_many_workers_one_takes_the_run(published):
    runs, together = [start_run(DAY).pk for _ in range(10)], threading.Barrier(6)

    def worker(_):
        claims = [(together.wait(), claim(run))[1] for run in runs]
        connection.close()
        return claims

    with ThreadPoolExecutor(6) as pool:
        by_run = zip(*pool.map(worker, range(6)), strict=True)
    assert [[attempt for attempt in claims if attempt] for claims in by_run] == [[1]] * 10


def test_the_next_attempt_goes_on_from_the_checkpoint_with_the_bookings_as_they_are_now(published, monkeypatch):
    run = start_run(DAY, search_s=1000)
    held = Run.objects.held(run.pk, claim(run.pk))
    store_checkpoint(held, load_plan(published), done=0.9999)
    give_back(held)
    store_checkpoint(held, load_plan(published), done=0.5)  # too late: this attempt has lost the run
    Booking.objects.filter(reference="B1").update(cancelled_at=timezone.now())
    make_booking("NEW", time=dt.time(15))
    asked = {}

    def plan_day(*args, real=execution.plan_day, **options):
        asked.update(options, search=args[-1])
        return real(*args, **options)

    monkeypatch.setattr(execution, "plan_day", plan_day)
    assert set(load_plan(work(run).plan).rides) == {"B2", "B3", "B4", "NEW"}
    assert asked["start"].routes == load_plan(published).routes
    assert (asked["search"].seconds, asked["search"].cooled) == (pytest.approx(0.1), 0.9999)
    assert not Checkpoint.objects.exists()


def fail_halfway_through_saving(monkeypatch, times):
    failures = iter(range(times))

    def store_figures(*args, real=storage.store_figures):
        if next(failures, None) is not None:
            raise OperationalError("database or disk is full")
        real(*args)

    monkeypatch.setattr(storage, "store_figures", store_figures)


def test_saving_is_tried_again_and_stores_one_plan(published, monkeypatch):
    fail_halfway_through_saving(monkeypatch, times=2)
    run = work(start_run(DAY, search_s=0))
    assert (run.state, set(Plan.objects.all())) == (RunState.DONE, {published, run.plan})


def test_a_plan_that_cannot_be_saved_leaves_nothing_and_says_why(published, monkeypatch):
    before = rows_of(published)
    monkeypatch.setattr(patience, "PATIENCE_S", 0)
    fail_halfway_through_saving(monkeypatch, times=1)
    run = work(start_run(DAY, search_s=0, publish=True))
    assert (run.state, run.error) == (RunState.FAILED, "The run failed: OperationalError: database or disk is full")
    assert (Plan.objects.published().get(), Plan.objects.count(), Route.objects.count()) == (published, 1, 2)
    assert rows_of(published) == before


def test_a_day_too_big_for_every_worker_is_not_queued(published):
    Worker.objects.create(name="small", seen_at=timezone.now(), memory_bytes=100_000_000)
    with pytest.raises(InputError, match="4 rides need about 0.6 GB"):
        start_run(DAY)
    assert not Run.objects.exists()


def test_health_tells_the_database_from_the_worker(client, db, monkeypatch):
    def health():
        answer = client.get("/healthz")
        return answer.status_code, answer.json()["status"], answer.json()["worker"]

    def away():
        raise OperationalError

    show_life()
    assert health() == (200, "ok", "ok")
    Worker.objects.update(seen_at=timezone.now() - dt.timedelta(seconds=61))
    assert health() == (200, "degraded", "failing")
    monkeypatch.setattr(Worker, "alive", away)
    assert health() == (503, "failing", "unknown")
