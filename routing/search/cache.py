"""What sets of rides were found to cost at least.

Threads only read it. What they learn goes into their proposals and is written when the batch is committed, so the
cache holds the same on any number of threads.
"""

import numpy as np

from routing.jit import inlined
from routing.search.intrinsics import prefetch, trailing_zeros
from routing.search.problem import Record, Records, record
from routing.search.workspace import MOST_NOTES, scramble

CACHED = record(check="u4", estimate="f4")


def new_cache(slots: int) -> Records:
    return np.zeros(1 << slots.bit_length(), CACHED)


@inlined
def key_of(route: Record, mask: int) -> np.uint64:
    """A hash of a set of rides. That of a union is the xor of its parts'."""
    key = np.uint64(0)
    while mask:
        key ^= scramble(route.rides[trailing_zeros(mask)] + 1)
        mask &= mask - 1
    return key


@inlined
def known_estimate(cache: Records, key: np.uint64) -> float:
    cached = cache[key & np.uint64(len(cache) - 1)]
    return cached.estimate if cached.check == key >> np.uint64(32) else 0.0


@inlined
def look_ahead(cache: Records, key: np.uint64) -> None:
    prefetch(cache, np.int64(key & np.uint64(len(cache) - 1)))


@inlined
def note(proposal: Record, key: np.uint64, estimate: float) -> None:
    if proposal.note_count < MOST_NOTES:
        entry = proposal.notes[proposal.note_count]
        entry.key, entry.estimate = key, estimate
        proposal.note_count += 1


@inlined
def write_notes(cache: Records, proposal: Record) -> None:
    for number in range(proposal.note_count):
        entry = proposal.notes[number]
        cached = cache[entry.key & np.uint64(len(cache) - 1)]
        cached.check, cached.estimate = entry.key >> np.uint64(32), entry.estimate
