"""Whether a day fits in this machine's memory."""

from pathlib import Path

import psutil

from routing.errors import InputError, Message
from routing.model.rules import Rules

BASE_BYTES = 550_000_000  # Python, the kernels and the map
BYTES_PER_RIDE = 100_000  # mostly the road searches from its two ends, and the pool of routes
CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def memory_needed(rides: int, rules: Rules) -> int:
    """In bytes. Most is the matrix: two bytes a pair of stops, and as much again where lengths count."""
    tables = 2 if rules.objective == "distance" or rules.electric else 1
    return BASE_BYTES + BYTES_PER_RIDE * rides + tables * 2 * (2 * rides) ** 2 + rides**2 // 8


def memory_installed() -> int:
    """The machine's, or the container's if that is less."""
    installed: int = psutil.virtual_memory().total
    if CONTAINER_LIMIT.exists() and (limit := CONTAINER_LIMIT.read_text().strip()).isdecimal():
        return min(installed, int(limit))
    return installed


def memory_available() -> int:
    """What this process may grow to."""
    return min(psutil.virtual_memory().available + psutil.Process().memory_info().rss, memory_installed())


def require_memory(rides: int, rules: Rules, available: int | None = None) -> None:
    needed, available = memory_needed(rides, rules), available or memory_available()
    if needed > available:
        sizes = {"rides": rides, "needed": f"{needed / 1e9:.1f}", "available": f"{available / 1e9:.1f}"}
        raise InputError(
            Message("{rides} rides need about {needed} GB of memory, and {available} GB is free.", **sizes)
        )
