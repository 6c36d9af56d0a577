"""A PostgreSQL and a Redis of our own, on the loopback address, with data that is thrown away.

python -m benchmarks.servers COMMAND...   runs a command with DATABASE_URL and REDIS_URL set to them
"""

import os
import random
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import cycle
from pathlib import Path
from typing import Any

import psycopg
import redis

PORTS = cycle(random.sample(range(8700, 8800), 100))  # shuffled, so that two benchmarks seldom want the same


def free_port() -> int:
    for _ in range(100):
        with suppress(OSError), socket.create_server(("127.0.0.1", port := next(PORTS))):
            return port
    raise SystemExit("No port from 8700 to 8799 is free.")


def wait_for(condition: Callable[[], Any], what: str, patience_s: float = 60) -> Any:
    give_up = time.monotonic() + patience_s
    while time.monotonic() < give_up:
        with suppress(OSError, psycopg.OperationalError, redis.RedisError):
            if answer := condition():
                return answer
        time.sleep(0.2)
    raise TimeoutError(f"waited {patience_s:.0f} s for {what}")


def program(name: str) -> str:
    """Debian keeps PostgreSQL's programs off the PATH."""
    if found := shutil.which(name) or max(map(str, Path("/usr/lib/postgresql").glob(f"*/bin/{name}")), default=None):
        return found
    raise SystemExit(f"{name} was not found. On Debian: apt-get install postgresql redis-server")


class Postgres:
    def __init__(self, folder: Path, durable: bool) -> None:
        # Tests roll back, so a vacuum would find every table empty, and have queries planned for that.
        self._options = ["-k", ""] if durable else ["-k", "", "-c", "fsync=off", "-c", "autovacuum=off"]
        self.data, self.port, password = folder / "data", free_port(), secrets.token_hex(12)
        self.url = f"postgres://valys:{password}@127.0.0.1:{self.port}/valys"
        self._as: dict[str, Any] = {"cwd": folder, "stdout": subprocess.DEVNULL}
        folder.mkdir()
        (folder / "password").write_text(password)
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            self._as["user"] = "postgres"
            shutil.chown(folder, "postgres")
        options = ["-U", "valys", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C.UTF-8", "-N"]
        subprocess.run([program("initdb"), *options, self.data], check=True, **self._as)
        self.start()
        with self._connect() as connection:
            connection.execute("CREATE DATABASE valys")

    def start(self) -> None:
        command = [program("postgres"), "-D", str(self.data), "-h", "127.0.0.1", "-p", str(self.port), *self._options]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL, **self._as)
        wait_for(self._connect, "PostgreSQL").close()

    def stop(self) -> None:
        """Abruptly, so that the next start has to recover."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def _connect(self) -> psycopg.Connection:
        return psycopg.connect(self.url, dbname="postgres", autocommit=True)


class Redis:
    def __init__(self) -> None:
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self) -> None:
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_for(redis.Redis.from_url(self.url).ping, "Redis")

    def stop(self) -> None:
        """It keeps nothing, so the queue is lost."""
        self.process.kill()
        self.process.wait()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="valys-") as name:
        Path(name).chmod(0o711)  # PostgreSQL's own user must reach its folder
        yield Path(name)


@contextmanager
def servers(folder: Path, durable: bool = True) -> Iterator[tuple[Postgres, Redis]]:
    postgres = Postgres(folder / "postgres", durable)
    try:
        queue = Redis()
        try:
            yield postgres, queue
        finally:
            queue.stop()
    finally:
        postgres.stop()


def main() -> int:
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with scratch_folder() as folder, servers(folder, durable=False) as (postgres, queue):
        return subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.url, "REDIS_URL": queue.url})


if __name__ == "__main__":
    sys.exit(main())
