"""The worker's side of a run. The engine gets a process of its own, which returns its memory and can be killed."""

import datetime as dt
import logging
import subprocess
from typing import Any

from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone

from planning.messages import pack
from planning.models import Run, RunState
from planning.services.runs.children import start_child
from planning.services.runs.patience import patiently
from routing.errors import Message

HEARTBEAT_S = 1
DEAD_AFTER = dt.timedelta(seconds=45)  # longer than a writer waits for SQLite
MOST_ATTEMPTS = 3

log = logging.getLogger(__name__)


def claim(run_id: int) -> int | None:
    """The attempt's number, if this caller is the one who got the run."""
    waiting = Run.objects.filter(pk=run_id, state=RunState.QUEUED)
    before = waiting.values_list("attempt", flat=True).first()
    if before is None:
        return None
    now = timezone.now()
    fresh: dict[str, Any] = {"stage": "", "stage_done": 0, "curve": [], "started_at": now, "heartbeat_at": now}
    return (
        before + 1
        if waiting.filter(attempt=before).update(state=RunState.RUNNING, attempt=before + 1, **fresh)
        else None
    )


def supervise(run_id: int) -> None:
    if (attempt := claim(run_id)) is None:
        return
    held = Run.objects.held(run_id, attempt)
    log.info("Run claimed", extra={"facts": {"run": run_id, "attempt": attempt}})
    with start_child("execute_run", run_id, attempt) as engine:
        while not _has_ended(engine):
            if not _beat(held):  # cancelled, given to another worker, or finished and only tidying up
                engine.kill()
    patiently(lambda: give_back(held))


def give_back(runs: QuerySet[Run]) -> None:
    """For runs whose engine has gone without an outcome: try again, or give up."""
    runs.filter(attempt__lt=MOST_ATTEMPTS).update(state=RunState.QUEUED)
    fail(
        runs, Message("The engine stopped {times} times before it had a plan. It may lack memory.", times=MOST_ATTEMPTS)
    )


def give_back_dead_runs() -> None:
    give_back(Run.objects.filter(state=RunState.RUNNING, heartbeat_at__lt=timezone.now() - DEAD_AFTER))


def fail(runs: QuerySet[Run], cause: str) -> None:
    runs.update(state=RunState.FAILED, failure=pack(cause), finished_at=timezone.now())


def _has_ended(engine: subprocess.Popen[bytes]) -> bool:
    try:
        engine.wait(HEARTBEAT_S)
    except subprocess.TimeoutExpired:
        return False
    return True


def _beat(held: QuerySet[Run]) -> bool:
    try:
        return bool(held.update(heartbeat_at=timezone.now()))
    except Error:
        log.warning("No heartbeat was written: the database did not answer")
        connection.close()  # the next beat connects again
        return True
