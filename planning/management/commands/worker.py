import logging
import os
import signal
import threading
import time
from argparse import SUPPRESS, ArgumentParser
from importlib import import_module
from typing import Any

from django.db import connection
from huey.contrib.djhuey import HUEY, close_db

from planning.jobs.pulse import show_life, sign_off
from planning.management.database import DatabaseCommand, bring_up_to_date
from planning.models import Checkpoint, Run, RunKind
from planning.services.backup.in_use import running
from planning.services.runs.children import when_parent_ends
from planning.services.runs.data_imports import delete_used_uploads
from planning.services.runs.dispatch import recover
from planning.services.runs.forecasts import forecast_older_plans

THREADS = len(RunKind) + 3  # one for each kind of run, and some for short jobs
TASK_MODULES = ("planning.jobs.periodic", "planning.services.accounts.password_mail")  # and what these import
ROUND_EVERY_S = 5
GOODBYE_S = 3

log = logging.getLogger(__name__)


class Command(DatabaseCommand):
    help = "Does the background jobs: runs, and whatever else is queued."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--child", action="store_true", help=SUPPRESS)

    @running()
    def handle(self, child: bool, **options: Any) -> None:
        if child:
            when_parent_ends(_leave)
        else:
            bring_up_to_date()
        for module in TASK_MODULES:
            import_module(module)
        threading.excepthook = lambda failure: log.error("A job failed", exc_info=failure.exc_value)
        consumer = HUEY.create_consumer(workers=THREADS, worker_type="thread", max_delay=1)
        consumer.start()
        threading.Thread(target=close_db(forecast_older_plans), daemon=True).start()
        for ending in (signal.SIGINT, signal.SIGTERM):  # huey would wait for the run, which can take an hour
            signal.signal(ending, lambda *_: threading.Thread(target=_leave).start())
        while True:
            _make_round()
            consumer.check_worker_health()
            time.sleep(ROUND_EVERY_S)


def _make_round() -> None:
    try:
        show_life()
        recover()
        Checkpoint.objects.exclude(run__in=Run.objects.unfinished()).delete()
        delete_used_uploads()
    except Exception:  # the database may be back for the next round
        log.exception("The worker's round failed")
    finally:
        connection.close()


def _leave() -> None:
    """The engines notice, and give their runs back."""
    goodbye = threading.Thread(target=sign_off, args=[os.getpid()])
    goodbye.start()
    goodbye.join(GOODBYE_S)
    os._exit(0)
