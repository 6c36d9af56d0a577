"""Between the engine and its run's row: progress goes out, and the wish to stop comes in."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.db import Error, connection
from django.db.models import QuerySet

from planning.jobs.checkpoints import store_checkpoint
from planning.models import Run
from routing.model.plan import Plan
from routing.progress import Progress

WRITE_EVERY_S = 0.5
MOST_POINTS = 240


class Watcher:
    """Writes from a thread of its own, so that the search never waits for the database."""

    def __init__(self, held: QuerySet[Run], done_before: float = 0) -> None:
        self.held = held
        self.done_before = done_before  # the part of the search that earlier attempts did
        self._unsaved: tuple[Plan, float] | None = None
        self.latest = Progress("bookings", 0)
        self.curve: list[tuple[float, float]] = []
        self._stop_requested = False
        self._search_began: float | None = None
        self._point_every_s = 0.2

    def report(self, progress: Progress) -> None:
        if progress.stage == "search":
            progress = replace(progress, done=self.done_before + progress.done * (1 - self.done_before))
        self.latest = progress
        if progress.operating_hours is None:
            return
        self._search_began = self._search_began or time.monotonic()
        point = (round(time.monotonic() - self._search_began, 2), round(float(progress.operating_hours), 1))
        # The last point is always the newest, and stays once it is far enough from the one before.
        too_close = len(self.curve) > 1 and self.curve[-1][0] - self.curve[-2][0] < self._point_every_s
        self.curve = [*(self.curve[:-1] if too_close else self.curve), point]
        if len(self.curve) > MOST_POINTS:
            self.curve, self._point_every_s = self.curve[::2], 2 * self._point_every_s

    def checkpoint(self, plan: Plan) -> None:
        self._unsaved = plan, self.latest.done

    def should_stop(self) -> bool:
        return self._stop_requested

    @contextmanager
    def watching(self) -> Iterator[None]:
        finished = threading.Event()

        def keep_in_touch() -> None:
            while not finished.wait(WRITE_EVERY_S):
                self._exchange()
            self._exchange()
            connection.close()

        thread = threading.Thread(target=keep_in_touch, daemon=True)
        thread.start()
        try:
            yield
        finally:
            finished.set()
            thread.join()

    def _exchange(self) -> None:
        try:
            self.held.update(stage=self.latest.stage, stage_done=float(self.latest.done), curve=self.curve)
            self._stop_requested = not self.held.filter(stop_requested=False).exists()
            if unsaved := self._unsaved:
                self._unsaved = None  # if this write fails, a better plan soon follows
                store_checkpoint(self.held, *unsaved)
        except Error:
            connection.close()  # the next exchange connects again
