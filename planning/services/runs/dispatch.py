import threading

from django.db.models import Min
from huey.contrib.djhuey import close_db, db_task

from planning.models import Run, RunKind, RunState
from planning.services.runs.supervisor import give_back_dead_runs, supervise

# A run uses every core, so a worker does one of each kind at a time.
BUSY = {kind: threading.Lock() for kind in RunKind.values}


@db_task()
def start(run_id: int) -> None:
    """Being told of a run twice does no harm: only one claim succeeds."""
    run = Run.objects.filter(pk=run_id, state=RunState.QUEUED).first()
    if run and BUSY[run.kind].acquire(blocking=False):
        try:
            supervise(run.pk)
        finally:
            BUSY[run.kind].release()
        _start_next()


def recover() -> None:
    """Goes by the rows alone, since the queue may be down, or may have lost a task."""
    give_back_dead_runs()
    _start_next()


def _start_next() -> None:
    for oldest in Run.objects.filter(state=RunState.QUEUED).values("kind").annotate(run_id=Min("pk")):
        threading.Thread(target=close_db(start.call_local), args=[oldest["run_id"]], daemon=True).start()
