import os
import signal
import socket
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psutil
import uvicorn
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from planning.demo.loading import LOGINS, open_demo
from planning.jobs.children import start_child

PATIENCE_S = 5


class Command(BaseCommand):
    help = "Serves the dashboard with a worker, after bringing the database up to date."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--demo", action="store_true", help="load and plan a made-up day if the database is empty")

    def handle(self, host: str, port: int, demo: bool, **options: Any) -> None:
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # so that the worker is stopped as after Ctrl-C
        with _listen(host, port) as listener, suppress(KeyboardInterrupt):
            call_command("migrate", verbosity=0, skip_checks=True)
            password = open_demo() if demo else None
            with _worker():
                config = uvicorn.Config(
                    "valys.asgi:application", lifespan="off", log_config=None, timeout_graceful_shutdown=PATIENCE_S
                )
                config.load()
                self.stdout.write(f"Valys is at http://{host}:{listener.getsockname()[1]}/ (Ctrl-C stops it)")
                if password:
                    self.stdout.write(f"The demo's data is made up. Logins: {', '.join(LOGINS)}. Password: {password}")
                self.stdout.flush()
                uvicorn.Server(config).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        cause = os.strerror(error.errno) if isinstance(error, OSError) and (error.errno or 0) > 0 else error
        raise CommandError(f"Cannot listen on {host}:{port}: {cause}. Choose another port with --port.") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # or a response's body waits 40 ms for its head
    return listener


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
        descendants = psutil.Process().children(recursive=True)
        worker.kill()
        for survivor in psutil.wait_procs(descendants, timeout=PATIENCE_S)[1]:
            with suppress(psutil.NoSuchProcess):
                survivor.kill()
