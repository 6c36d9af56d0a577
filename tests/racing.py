"""Real threads, each with its own connection, at the worst moment."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from django.db import connection

from routing.errors import InputError

PATIENCE_S = 0.4  # for a rival that may be waiting for a lock


def race(*calls):
    """What each call returned, or its refusal. The test needs `transactional_db`.

    Each call pauses before its first write until the others get that far, and then they go on in the order given.
    So all have read before any writes, unless a lock keeps them apart.
    """
    start, have_read = threading.Barrier(len(calls)), threading.Barrier(len(calls))
    have_ended = [threading.Event() for _ in calls]

    def run(turn):
        has_written = False

        def pause_before_writing(execute, sql, *arguments):
            nonlocal has_written
            if not has_written and sql.startswith(("INSERT", "UPDATE", "DELETE")):
                has_written = True
                with suppress(threading.BrokenBarrierError):
                    have_read.wait(PATIENCE_S)
                    for earlier in have_ended[:turn]:
                        earlier.wait(10 * PATIENCE_S)
            return execute(sql, *arguments)

        try:
            with connection.execute_wrapper(pause_before_writing):
                start.wait()
                return calls[turn]()
        except InputError as refusal:
            return refusal
        finally:
            connection.close()
            have_ended[turn].set()

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(run, range(len(calls))))
