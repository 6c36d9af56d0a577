import gc
import os
import signal
import socket
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

import psutil
import uvicorn
from django.conf import settings
from django.core.management.base import CommandError
from django.db import Error, connection

from planning.jobs.pulse import sign_off
from planning.management.database import DatabaseCommand, bring_up_to_date
from planning.models import User
from planning.services.backup.in_use import running
from planning.services.demo.loading import LOGINS, close_demo, open_demo
from planning.services.runs.children import start_child
from routing.compiling import search_is_compiled

PATIENCE_S = 5


class Command(DatabaseCommand):
    help = "Serves the dashboard with a worker, after bringing the database up to date."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--demo", action="store_true", help="load and plan a made-up day if the database is empty")
        parser.add_argument("--no-worker", action="store_true", help="leave the jobs to `worker` processes")

    def handle(self, host: str, port: int, demo: bool, no_worker: bool, **options: Any) -> None:
        if demo and settings.PRODUCTION:
            raise CommandError("The demo does not run on a public address. Use `serve` alone, or unset VALYS_URL.")
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that the worker is stopped as after Ctrl-C
        with _listen(host, port) as listener, suppress(KeyboardInterrupt), running(), _compiling(no_worker):
            bring_up_to_date()
            password = open_demo() if demo else None
            if not demo:
                close_demo()
            nobody_can_log_in = not User.objects.filter(is_active=True).exists()
            connection.close()
            with nullcontext() if no_worker else _worker():
                config = uvicorn.Config(
                    "valys.asgi:application", lifespan="off", log_config=None, timeout_graceful_shutdown=PATIENCE_S
                )
                config.load()
                gc.freeze()  # or each full collection stalls every request to walk the loaded libraries
                self.stdout.write(f"Valys is at http://{host}:{listener.getsockname()[1]}/ (Ctrl-C stops it)")
                if password:
                    self.stdout.write(f"The demo's data is made up. Logins: {', '.join(LOGINS)}. Password: {password}")
                if nobody_can_log_in:
                    self.stdout.write(
                        "Nobody can log in yet. The command `create_admin` makes the first administrator."
                    )
                self.stdout.flush()
                uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        cause = os.strerror(number) if (number := getattr(error, "errno", None) or 0) > 0 else error
        raise CommandError(f"Cannot listen on {host}:{port}: {cause}. Choose another port with --port.") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # or a response's body waits 40 ms for its head
    return listener


@contextmanager
def _compiling(no_worker: bool) -> Iterator[None]:
    """The search takes longest to compile, so that starts before anything else."""
    with nullcontext() if no_worker or search_is_compiled() else start_child("compile_search", "--child"):
        yield


@contextmanager
def _worker() -> Iterator[None]:
    """Keeps a worker alive, and at the end waits until it and its engines have gone."""
    ending = threading.Event()
    worker = start_child("worker", "--child")

    def restart_when_it_dies() -> None:
        nonlocal worker
        while not ending.wait(1):
            if worker.poll() is not None:
                worker = start_child("worker", "--child")

    keeper = threading.Thread(target=restart_when_it_dies, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        ending.set()
        keeper.join()
        process = psutil.Process(worker.pid)
        descendants = [process, *process.children(recursive=True)]
        worker.kill()
        for survivor in psutil.wait_procs(descendants, timeout=PATIENCE_S)[1]:
            with suppress(psutil.NoSuchProcess):
                survivor.kill()
        with suppress(Error):
            sign_off(worker.pid)
