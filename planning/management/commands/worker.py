import os
from argparse import SUPPRESS, ArgumentParser
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from django.core.management.base import BaseCommand
from huey.contrib.djhuey import HUEY

from planning import tasks
from planning.jobs.children import when_parent_ends
from planning.tasks.runs import recover

THREADS = 6  # one for each kind of run, and some for short jobs


class Command(BaseCommand):
    help = "Does the background jobs: runs, and whatever else is queued."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--child", action="store_true", help=SUPPRESS)

    def handle(self, child: bool, **options: Any) -> None:
        if child:
            when_parent_ends(lambda: os._exit(0))
        for module in iter_modules(tasks.__path__, f"{tasks.__name__}."):
            import_module(module.name)
        recover()
        HUEY.create_consumer(workers=THREADS, worker_type="thread", max_delay=1).run()
