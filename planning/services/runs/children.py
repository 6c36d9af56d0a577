"""Child processes that never outlive their parent.

A child's standard input is a pipe that the parent never writes to. It closes however the parent ends.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable

from django.conf import settings


def start_child(*command: object) -> subprocess.Popen[bytes]:
    """Run a management command. It has a process group of its own, so that Ctrl-C reaches only the parent."""
    arguments = [sys.executable, "-m", "valys", *map(str, command)]
    environment = os.environ | {"VALYS_HOME": str(settings.HOME)}
    return subprocess.Popen(arguments, stdin=subprocess.PIPE, cwd=settings.ROOT, env=environment, process_group=0)


def when_parent_ends(leave: Callable[[], object]) -> None:
    def wait() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        leave()

    threading.Thread(target=wait, daemon=True).start()
