"""Starting and stopping runs."""

import datetime as dt
import math
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from planning.messages import Conflict
from planning.models import Booking, Plan, RuleSet, Run, RunKind, RunState, User, Worker
from planning.services.fleet.shares import fleet_for
from planning.services.plans.comparing import totals_of
from planning.services.plans.figures import copy_baselines
from planning.services.roads.maps import default_map_name, map_names
from planning.services.rules.rule_sets import default_rule_set, rules_for
from planning.services.runs import dispatch
from routing.errors import InputError, Message, Problem
from routing.memory import memory_installed, require_memory
from routing.model.plan import Mode
from routing.model.rules import Rules
from routing.search.settings import SearchSettings

LIMIT_S = 3600
SAME_DAY = 0.1  # by how much the number of rides may differ from that of the baselines
SHORTEST_SEARCH_S = 5  # of the default


def start_run(
    date: dt.date,
    user: User | None = None,
    *,
    rule_set: RuleSet | None = None,
    search_s: int | None = None,
    map_name: str = "",
    source: Plan | None = None,
    limit_s: int = LIMIT_S,
    publish: bool = False,
) -> Run:
    """Queue the planning of a service day.

    With `source`, the search goes on from that plan under its rules, and leaves pinned and accepted routes alone.
    """
    rides = Booking.objects.active().filter(service_day=date).count()
    if not rides:
        raise InputError(Message("There are no bookings on this day."))
    fleet_for(date)  # refuses now what the run would fail on
    map_name = map_name or (source.map_name if source else "") or default_map_name()
    if map_name not in map_names():
        raise InputError(Problem(Message("There is no map named {name}.", name=map_name), column="map_name"))
    rule_set = rule_set or default_rule_set()
    settings = source.settings if source else rules_for(date, rule_set).to_dict()
    # What is free may change before the run's turn comes, so the engine looks again then.
    largest = Worker.alive().aggregate(bytes=Max("memory_bytes"))["bytes"]
    require_memory(rides, Rules.from_dict(settings), largest or memory_installed())
    return queue_run(
        service_day=date,
        source=source,
        rule_set_name=source.rule_set_name if source else rule_set.name,
        settings=settings,
        map_name=map_name,
        search_s=default_search_s(rides) if search_s is None else search_s,
        limit_s=limit_s,
        publish=publish,
        created_by=user,
    )


def default_search_s(rides: int) -> int:
    return max(SHORTEST_SEARCH_S, math.ceil(SearchSettings().seconds_for(rides)))


def provide_baselines(plan: Plan, searched_s: float) -> None:
    """A shorter search would flatter the savings. So a day keeps its baselines, and new ones get its longest search."""
    day = Plan.objects.filter(service_day=plan.service_day)
    runs = Run.objects.filter(kind=RunKind.BASELINES, service_day=plan.service_day)
    alike = [row for row in day.published() if (row.settings, row.map_name) == (plan.settings, plan.map_name)]
    for earlier in [plan.parent] if plan.parent else alike:
        totals = totals_of([plan, earlier])
        if baseline := totals[earlier.pk].get(Mode.SINGULAR):
            if plan.parent or math.isclose(baseline.rides, totals[plan.pk][Mode.OPTIMISED].rides, rel_tol=SAME_DAY):
                copy_baselines(earlier, plan)
                return
        elif plan.parent and runs.unfinished().filter(source=earlier).exists():
            return  # they are handed down when they are ready
    search_s = max(searched_s, runs.aggregate(longest=Max("search_s", default=0))["longest"])
    queue_run(
        kind=RunKind.BASELINES,
        service_day=plan.service_day,
        source=plan,
        settings=plan.settings,
        map_name=plan.map_name,
        search_s=max(1, math.ceil(search_s)),
    )


def queue_run(**values: Any) -> Run:
    run = Run.objects.create(**values)
    # If the queue is down the row stays, and the worker finds it later.
    transaction.on_commit(lambda: dispatch.start(run.pk), robust=True)
    return run


def stop_run(run: Run) -> None:
    """End the search early, and keep the best plan so far."""
    _change(run, stop_requested=True)


def cancel_run(run: Run) -> None:
    _change(run, state=RunState.CANCELLED, finished_at=timezone.now())


def _change(run: Run, **values: Any) -> None:
    if not Run.objects.filter(pk=run.pk).unfinished().update(**values):
        raise Conflict(Message("This run has already ended."))
    run.refresh_from_db()
