import logging
import time
from collections.abc import Callable

from django.db import InterfaceError, OperationalError, connection

from planning.services.runs.priority import at_full_priority

PATIENCE_S = 300
PAUSE_S = 2

log = logging.getLogger(__name__)


def patiently(write: Callable[[], object]) -> None:
    """Outlast a database that restarts, or a disk that is full for a while. `write` must be safe to repeat."""
    give_up = time.monotonic() + PATIENCE_S
    while True:
        try:
            at_full_priority(write)
            return
        except (OperationalError, InterfaceError) as error:
            connection.close()
            if time.monotonic() > give_up:
                raise
            log.warning("Waiting for the database: %s", error)
            time.sleep(PAUSE_S)
