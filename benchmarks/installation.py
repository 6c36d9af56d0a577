"""A whole Valys in a scratch folder, with real processes, for the drills and the measurements under load."""

import datetime as dt
import http.client
import json
import os
import subprocess
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import django
import psutil
from django.core.management import call_command

from benchmarks.servers import Postgres, Redis, free_port, scratch_folder, servers, wait_for
from routing.home import valys_home

ROOT = Path(__file__).resolve().parent.parent
DATABASES = ("sqlite", "postgresql")
WITH_ANOTHER_CLOCK = """
import datetime as dt, sys
from django.utils import timezone
from valys.cli import main
lead = dt.timedelta(seconds=float(sys.argv.pop()))
timezone.now = lambda: dt.datetime.now(dt.UTC) + lead
main()
"""


class Installation:
    """Sets Django up in this process too, so import models only once there is one."""

    def __init__(self, folder: Path, log: Path, postgres: Postgres | None, redis: Redis | None) -> None:
        self.folder, self.log, self.postgres, self.redis = folder, log, postgres, redis
        self.port, self.processes = free_port(), list[subprocess.Popen]()
        (folder / "home").mkdir()
        for shared in ("maps", "cache"):  # preparing them again would take minutes
            (valys_home() / shared).mkdir(parents=True, exist_ok=True)
            (folder / "home" / shared).symlink_to(valys_home() / shared)
        os.environ.setdefault("VALYS_KERNEL_CACHE", str(valys_home() / "kernels"))
        os.environ.update(
            VALYS_HOME=str(folder / "home"),
            VALYS_URL="",
            VALYS_SMTP_URL="",
            DATABASE_URL=postgres.url if postgres else "",
            REDIS_URL=redis.url if redis else "",
            DJANGO_SETTINGS_MODULE="valys.settings",
        )
        django.setup()
        call_command("migrate", verbosity=0, skip_checks=True)

    def start(self, *command: str) -> subprocess.Popen:
        with self.log.open("a") as log:
            arguments, environment = [sys.executable, "-m", "valys", *command], os.environ | {"VALYS_LOG": "info"}
            self.processes.append(subprocess.Popen(arguments, cwd=ROOT, env=environment, stdout=log, stderr=log))
        return self.processes[-1]

    def serve(self, *options: str, port: int | None = None) -> subprocess.Popen:
        server = self.start("serve", "--port", str(port or self.port), *options)
        wait_for(lambda: self.ask("/healthz", port=port)[0] == 200, "the web server", 180)
        return server

    def connect(self, port: int | None = None) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", port or self.port, timeout=60)

    def ask(self, path: str, headers: dict[str, str] | None = None, port: int | None = None) -> tuple[int, bytes]:
        with closing(self.connect(port)) as connection:
            connection.request("GET", path, headers=headers or {})
            response = connection.getresponse()
            return response.status, response.read()

    def logged(self) -> list[dict[str, Any]]:
        return [json.loads(line) for line in self.log.read_text().split("\n")[:-1] if line.startswith('{"time"')]

    def stop(self) -> None:
        families = [member for process in self.processes if process.poll() is None for member in family(process)]
        for process in self.processes:
            process.terminate()
        for survivor in psutil.wait_procs(families, timeout=15)[1]:
            with suppress(psutil.NoSuchProcess):
                survivor.kill()
        self.processes.clear()


def command_at(now: dt.datetime, *arguments: str) -> list[str]:
    """For a process whose clock runs on from `now`."""
    return [sys.executable, "-c", WITH_ANOTHER_CLOCK, *arguments, str(now.timestamp() - time.time())]


def family(process: subprocess.Popen) -> list[psutil.Process]:
    return [parent := psutil.Process(process.pid), *parent.children(recursive=True)]


@contextmanager
def installation(database: str, disk: Path | None = None) -> Iterator[Installation]:
    """On PostgreSQL, the queue is on Redis. All data is on `disk`, if given; the log never is."""
    with ExitStack() as stack:
        scratch = stack.enter_context(scratch_folder())
        folder = disk or scratch
        postgres, redis = stack.enter_context(servers(folder)) if database == "postgresql" else (None, None)
        site = Installation(folder, scratch / "log", postgres, redis)
        stack.callback(site.stop)
        yield site


def on_each_database(parser: ArgumentParser, work: Callable[[Namespace], bool]) -> None:
    """Django is set up once a process, so each database gets its own. Exits non-zero unless `work` says all is well."""
    parser.add_argument("--database", choices=DATABASES, help="both by default")
    options = parser.parse_args()
    if options.database:
        print(f"On {options.database}", flush=True)
        sys.exit(not work(options))
    sys.exit(max(subprocess.call([*sys.orig_argv, "--database", database]) != 0 for database in DATABASES))
