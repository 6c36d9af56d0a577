import math
import os
from dataclasses import dataclass

from routing.errors import InputError, Message, Problem

MOST_THREADS = 256


@dataclass(frozen=True)
class SearchSettings:
    """How long to search. With `moves`, the plan depends on the seed alone, not on the clock or the threads."""

    seconds: float | None = None  # with neither this nor `moves`, the time follows the size of the day
    moves: int | None = None
    threads: int | None = None  # None is every core
    seed: int = 0
    cooled: float | None = None  # to resume a search: the part of it, 0 to 1, that the plan to start from has had

    def __post_init__(self) -> None:
        if self.seconds is not None and self.moves is not None:
            raise InputError(Message("Give seconds or moves, not both."))
        for name in ("seconds", "moves", "seed"):
            value = getattr(self, name)
            if value is not None and not 0 <= value < math.inf:
                raise InputError(Problem(Message("must be 0 or more, not {value}", value=value), column=name))
        if self.threads is not None and not 1 <= self.threads <= MOST_THREADS:
            cause = Message("must be from 1 to {most}, not {value}", most=MOST_THREADS, value=self.threads)
            raise InputError(Problem(cause, column="threads"))

    @property
    def thread_count(self) -> int:
        return self.threads or os.cpu_count() or 1

    def seconds_for(self, rides: int) -> float:
        """By default a minute per 1,000 rides, and 15 minutes at most."""
        return min(0.06 * rides, 900) if self.seconds is None else self.seconds
