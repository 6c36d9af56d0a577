"""What the engine's process does for each kind of run."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from planning.demo.history import plan_history
from planning.jobs.supervisor import fail
from planning.jobs.watcher import Watcher
from planning.models import Acceptance, Booking, Run, RunKind, RunState
from planning.services.addresses import locate_day
from planning.services.baselines import plan_baselines
from planning.services.figures import store_figures
from planning.services.plans import bookings_of, load_plan, save_plan
from planning.services.publishing import publish
from planning.services.runs import queue_baselines
from planning.services.shares import fleet_for
from routing.errors import InputError, Message
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.progress import Progress
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

SAVING_S_A_RIDE = 0.001  # kept back from the run's time limit

log = logging.getLogger(__name__)


class RunLost(Exception):
    """The run was cancelled or given to another worker, so this attempt may store nothing."""


def execute(run_id: int, attempt: int) -> None:
    held = Run.objects.held(run_id, attempt)
    if (run := held.first()) is None:
        return
    try:
        WORK[run.kind](run, held)
    except RunLost:
        pass
    except InputError as error:
        only = error.problems[0]
        fail(held, only.cause if len(error.problems) == 1 and not only.column else str(error))
    except Exception as error:
        log.exception("Run %s failed", run_id)
        fail(held, Message("The run failed: {cause}", cause=f"{type(error).__name__}: {error}"))


@contextmanager
def finishing(held: QuerySet[Run]) -> Iterator[None]:
    """Store a result and mark the run done, both or neither."""
    with transaction.atomic():
        if not held.update(state=RunState.DONE, finished_at=timezone.now()):
            raise RunLost
        yield


def _plan(run: Run, held: QuerySet[Run]) -> None:
    watcher = Watcher(held)
    with watcher.watching():
        locate_day(run.service_day)
        bookings = Booking.objects.active().filter(service_day=run.service_day).to_engine()
        fleet = fleet_for(run.service_day)
        used_s = (timezone.now() - (run.started_at or timezone.now())).total_seconds()
        deadline = time.monotonic() + run.limit_s - used_s - SAVING_S_A_RIDE * len(bookings)
        kept = run.source.routes.filter(Q(pinned=True) | Q(acceptance=Acceptance.ACCEPTED)) if run.source else None
        watcher.report(Progress("roads", 0))
        plan = plan_day(
            bookings,
            fleet,
            Rules.from_dict(run.settings),
            open_map(run.map_name or None),
            SearchSettings(seconds=run.search_s, seed=run.seed),
            start=load_plan(run.source) if run.source else None,
            pinned=list(kept.values_list("code", flat=True)) if kept is not None else (),
            deadline=deadline,
            report=watcher.report,
            should_stop=watcher.should_stop,
        )
        watcher.report(Progress("save", 0))
    with finishing(held):
        stored = save_plan(plan, bookings, user=run.created_by, parent=run.source, rule_set_name=run.rule_set_name)
        Run.objects.filter(pk=run.pk).update(plan=stored)
        queue_baselines(stored, search_s=watcher.curve[-1][0] if watcher.curve else 0)
        if run.publish:
            publish(stored, run.created_by, despite_drift=True)


def _baselines(run: Run, held: QuerySet[Run]) -> None:
    assert run.source is not None
    bookings = bookings_of(run.source).active().filter(service_day=run.service_day).to_engine()
    roads, settings = open_map(run.map_name or None), SearchSettings(seconds=run.search_s)
    baselines = plan_baselines(bookings, fleet_for(run.service_day), run.source.rules, roads, settings)
    with finishing(held):
        for baseline in baselines:
            store_figures(run.source, baseline, bookings)


def _demo_history(run: Run, held: QuerySet[Run]) -> None:
    plan_history(run.service_day)
    with finishing(held):
        pass


WORK: dict[str, Callable[[Run, QuerySet[Run]], None]] = {
    RunKind.PLAN: _plan,
    RunKind.BASELINES: _baselines,
    RunKind.DEMO_HISTORY: _demo_history,
}
