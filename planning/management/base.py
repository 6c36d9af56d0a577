"""What the management commands share."""

import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBars

from routing.errors import InputError
from routing.files import notices
from routing.progress import Progress, Report, ShouldStop

INTERRUPTED = 130  # the shell's exit status for Ctrl-C


class _Printer(logging.Handler):
    def __init__(self, command: BaseCommand) -> None:
        super().__init__()
        self.command = command
        self.printed: set[str] = set()  # a file may be read twice

    def emit(self, record: logging.LogRecord) -> None:
        if (line := record.getMessage()) not in self.printed:
            self.printed.add(line)
            self.command.stdout.write(line)


class EngineCommand(BaseCommand):
    """A command that needs no database, and answers bad input with a message instead of a traceback."""

    requires_system_checks = ()
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--no-color",
        "--force-color",
    }

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            with self._printing_notices():
                return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(str(error)) from error
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}" if error.filename else str(error)) from error
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=INTERRUPTED) from None

    @contextmanager
    def _printing_notices(self) -> Iterator[None]:
        """What the readers pass over goes to the user, and not into the log, as it quotes their cells."""
        handler = _Printer(self)
        notices.log.addHandler(handler)
        notices.log.propagate = False
        try:
            yield
        finally:
            notices.log.removeHandler(handler)
            notices.log.propagate = True

    @contextmanager
    def stop_on_interrupt(self) -> Iterator[ShouldStop]:
        """The first Ctrl-C asks the search to stop. A second one gives up at once."""
        asked = Event()

        def ask(*_: object) -> None:
            asked.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        before = signal.signal(signal.SIGINT, ask)
        try:
            yield asked.is_set
        finally:
            signal.signal(signal.SIGINT, before)

    @contextmanager
    def progress(self) -> Iterator[Report]:
        """One bar a stage, on standard error."""
        console = Console(stderr=True)
        stage, note = TextColumn("{task.description}", markup=False), TextColumn("{task.fields[note]}")
        with ProgressBars(stage, BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), note, console=console) as bars:
            tasks: dict[str, Any] = {}

            def report(progress: Progress) -> None:
                if progress.stage not in tasks:
                    for earlier in tasks.values():
                        bars.update(earlier, completed=1)
                    tasks[progress.stage] = bars.add_task(progress.stage, total=1, note="")
                    if not console.is_terminal:  # a log file shows no live bars
                        console.print(f"{progress.stage} ...", markup=False, highlight=False)
                bars.update(tasks[progress.stage], completed=progress.done)
                if progress.operating_hours is not None:
                    bars.update(tasks[progress.stage], note=f"{progress.operating_hours:,.1f} operating hours")

            yield report
            for task in tasks.values():
                bars.update(task, completed=1)
