"""Keeps a restore and a running Valys apart."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connection

from planning.models import Worker
from routing.errors import InputError, Message

LOCK_FILE = "in-use.lock"
OTHER_CONNECTIONS = """
    SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND usename = current_user
    AND application_name <> current_setting('application_name')
"""


@contextmanager
def running() -> Iterator[None]:
    """For the life of a server or a worker. One that starts during a restore waits for it."""
    with (settings.HOME / LOCK_FILE).open("a+") as file:
        fcntl.flock(file, fcntl.LOCK_SH)
        yield


@contextmanager
def alone() -> Iterator[None]:
    with (settings.HOME / LOCK_FILE).open("a+") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(Message("A server or a worker is using this database. Stop Valys first.")) from None
        if connection.vendor == "postgresql":  # a process on another machine keeps a connection in its pool
            with connection.cursor() as cursor:
                if cursor.execute(OTHER_CONNECTIONS).fetchone():
                    raise InputError(Message("Another program is connected to this database. Stop Valys first."))
        if Worker._meta.db_table in connection.introspection.table_names() and Worker.alive().exists():
            raise InputError(Message("A worker has used this database in the last minute. Stop Valys first."))
        yield
