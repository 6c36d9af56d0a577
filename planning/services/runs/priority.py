"""The engine gives way to the pages, but not while it holds the database's locks.

On a busy machine it gets as little as a hundredth of a core, and whoever wants to write would wait for it until they
time out. Linux keeps a priority for each thread, so one thread stays as it was and does the long writes.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

_writer: ThreadPoolExecutor | None = None


def give_way(niceness: int) -> None:
    """For this thread, and those that it starts from now on. It cannot be taken back."""
    global _writer
    if hasattr(os, "nice"):
        _writer = ThreadPoolExecutor(1)
        _writer.submit(lambda: None).result()  # which starts its thread
        os.nice(niceness)


def at_full_priority(write: Callable[[], object]) -> None:
    """`write` may get another connection, so call this outside any transaction."""
    if _writer is None:
        write()
        return
    try:
        _writer.submit(write).result()
    finally:
        _writer.submit(lambda: connection.close()).result()
