"""What the engine's process does for each kind of run."""

import logging
import time
from collections.abc import Callable

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from planning.jobs.checkpoints import starting_point
from planning.jobs.watcher import Watcher
from planning.messages import in_one_message
from planning.models import Checkpoint, Cutoff, Run, RunKind, RunState
from planning.services.bookings.addresses import locate_day
from planning.services.demo.history import plan_history
from planning.services.editing.applying import mend
from planning.services.fleet.shares import fleet_for
from planning.services.plans.figures import store_figures
from planning.services.plans.loading import bookings_of
from planning.services.plans.storage import save_draft
from planning.services.roads.conditions import on_day
from planning.services.runs.baselines import plan_baselines
from planning.services.runs.data_imports import import_source
from planning.services.runs.inputs import RunInput, earliest_change
from planning.services.runs.patience import patiently
from planning.services.runs.starting import provide_baselines
from planning.services.runs.supervisor import fail
from planning.services.runs.what_if import plan_variants
from planning.services.workflows.cutoff import needs_no_review, publish_unreviewed
from routing.editing.keeping import not_before
from routing.effort import Effort
from routing.errors import InputError, Message
from routing.model.plan import Plan
from routing.pipeline import plan_day
from routing.progress import Progress
from routing.roads.store import open_map
from routing.search.settings import SearchSettings
from valys.logs import cause_of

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
        cause = in_one_message(error)
        patiently(lambda: fail(held, cause))
    except Exception as error:
        log.exception("Run %s failed", run_id)
        cause = Message("The run failed: {cause}", cause=cause_of(error))
        patiently(lambda: fail(held, cause))


def finish(held: QuerySet[Run], store: Callable[[], object] = lambda: None) -> None:
    """Store a result and mark the run done, both or neither. That makes it safe to try again."""
    _while_held(held, store, state=RunState.DONE, finished_at=timezone.now())


def _while_held(held: QuerySet[Run], store: Callable[[], object], **values: object) -> None:
    @transaction.atomic
    def both() -> None:
        if not held.update(heartbeat_at=timezone.now(), **values):
            raise RunLost
        store()

    patiently(both)


def _plan(run: Run, held: QuerySet[Run]) -> None:
    """A run that nobody watches goes on after saving: it mends what changed meanwhile, and may publish."""
    unattended = run.publish or Cutoff.objects.filter(run=run).exists()
    if run.plan is None:  # else an earlier attempt has saved it
        save = _search(run, held)
        if not unattended:
            finish(held, save)
            return
        _while_held(held, save)
        run.refresh_from_db()
    assert run.plan is not None
    draft = mend(run.plan, run.created_by)
    if needs_no_review(draft, run):
        finish(held, lambda: publish_unreviewed(draft, run))
    else:
        finish(held)


def _search(run: Run, held: QuerySet[Run]) -> Callable[[], None]:
    """Returns what saves its plan."""
    resumed, search, done = starting_point(run)
    watcher, effort = Watcher(held, done), Effort(search.seconds or 0)
    with watcher.watching():
        locate_day(run.service_day)
        given = RunInput(run)
        used_s = (timezone.now() - (run.started_at or timezone.now())).total_seconds()
        deadline = time.monotonic() + run.limit_s - used_s - SAVING_S_A_RIDE * len(given.bookings)
        watcher.report(Progress("roads", 0))
        roads = on_day(open_map(run.map_name or None), run.service_day)
        plan = Plan(run.service_day, (), {}, rules=given.rules, shares=given.fleet.shares, map=roads.stamp)
        if given.bookings:
            plan = plan_day(
                given.bookings,
                given.fleet,
                given.rules,
                roads,
                search,
                start=given.going_on_from(resumed),
                pinned=given.pinned,
                other_rides=given.other_rides,
                deadline=deadline,
                report=effort.noting(watcher.report),
                should_stop=watcher.should_stop,
                checkpoint=watcher.checkpoint,
            )
        if earliest := earliest_change(run.service_day):
            plan = not_before(earliest, plan, given.pinned, given.bookings, given.fleet, roads, given.other_rides)
        watcher.report(Progress("save", 0))
    searched_s = done * run.search_s + (watcher.curve[-1][0] if watcher.curve else 0)

    def save() -> None:
        whole, planned_for = given.completed(plan)
        draft = save_draft(whole, planned_for, user=run.created_by, parent=run.source, rule_set_name=run.rule_set_name)
        Run.objects.filter(pk=run.pk).update(
            plan=draft, starved_to=None if watcher.should_stop() else effort.starved_to
        )
        Checkpoint.objects.filter(run=run).delete()
        provide_baselines(draft, searched_s)

    return save


def _baselines(run: Run, held: QuerySet[Run]) -> None:
    assert run.source is not None
    bookings = bookings_of(run.source).active().filter(service_day=run.service_day).to_engine()
    roads, settings = on_day(open_map(run.map_name or None), run.service_day), SearchSettings(seconds=run.search_s)
    baselines = (
        plan_baselines(bookings, fleet_for(run.service_day), run.source.rules, roads, settings) if bookings else []
    )
    source = run.source
    finish(held, lambda: [store_figures(source, baseline, bookings) for baseline in baselines])


def _what_if(run: Run, held: QuerySet[Run]) -> None:
    plan_variants(run)
    finish(held)


def _demo_history(run: Run, held: QuerySet[Run]) -> None:
    plan_history(run.service_day)
    finish(held)


def _import(run: Run, held: QuerySet[Run]) -> None:
    watcher = Watcher(held)
    with watcher.watching():
        outcome = import_source(run, watcher.report)
    finish(held, lambda: Run.objects.filter(pk=run.pk).update(settings=run.settings | outcome))


WORK: dict[str, Callable[[Run, QuerySet[Run]], None]] = {
    RunKind.PLAN: _plan,
    RunKind.BASELINES: _baselines,
    RunKind.WHAT_IF: _what_if,
    RunKind.DEMO_HISTORY: _demo_history,
    RunKind.MAP: _import,
    RunKind.ADDRESSES: _import,
}
