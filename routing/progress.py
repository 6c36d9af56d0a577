"""How long work reports to its caller."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    stage: str  # planning goes through "roads", "matrix", "search" and "check"
    done: float  # of this stage, 0 to 1
    operating_hours: float | None = None  # of the plan that the search holds now
    moves: int = 0  # that the search has tried


Report = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


def silent(progress: Progress) -> None:
    """The report for callers who do not listen."""


def never() -> bool:
    return False
