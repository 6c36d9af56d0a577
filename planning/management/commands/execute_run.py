import os
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from planning.models import Run, RunKind, RunState
from planning.services.runs.children import when_parent_ends
from planning.services.runs.priority import give_way

PLAN_NICENESS, BACKGROUND_NICENESS = 10, 19  # pages come first, then plans, then the rest


class Command(BaseCommand):
    help = "Executes a run that a worker has claimed. The worker starts this; it is not for use by hand."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("run_id", type=int)
        parser.add_argument("attempt", type=int)

    def handle(self, run_id: int, attempt: int, **options: Any) -> None:
        held = Run.objects.held(run_id, attempt)

        def leave() -> None:
            try:
                held.update(state=RunState.QUEUED)  # so that the next worker need not wait to be sure of its death
            finally:
                os._exit(1)

        give_way(PLAN_NICENESS if held.filter(kind=RunKind.PLAN).exists() else BACKGROUND_NICENESS)
        when_parent_ends(leave)

        from planning.jobs.execution import execute  # slow to import, so only once the parent is watched

        execute(run_id, attempt)
