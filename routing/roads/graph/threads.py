import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


def in_threads(work: Callable[[Job], Outcome], jobs: Iterable[Job], threads: int | None) -> Iterator[Outcome]:
    """The outcomes in the order of the jobs. Jobs that have not begun are dropped when the caller is interrupted."""
    pool = ThreadPoolExecutor(threads or os.cpu_count())
    try:
        yield from pool.map(work, jobs)
    finally:
        pool.shutdown(cancel_futures=True)
