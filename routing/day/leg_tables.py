"""The search's matrices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from routing.day.sites import Sites
from routing.model.travel import UNREACHABLE_S
from routing.progress import Progress, Report, silent

METRES_A_LENGTH = 20  # about a second's drive, so that one temperature and one penalty suit both objectives
ROWS_AT_ONCE = 2048  # lengths come as int32, and only this many rows of them are held

Table = NDArray[np.uint16]


class Tables(NamedTuple):
    seconds: Table
    lengths: Table  # rounded up, so that no route is longer than the search thinks; empty where they are not needed


def tables_between(
    sites: Sites, sources: Sequence[int], targets: Sequence[int], *, with_lengths: bool, report: Report = silent
) -> Tables:
    if with_lengths:
        seconds, lengths = np.zeros((2, len(sources), len(targets)), np.uint16)
        for first in range(0, len(sources) if targets else 0, ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            seconds[rows], metres = sites.travel.seconds_and_metres(sources[rows], targets)
            np.minimum(metres, UNREACHABLE_S * METRES_A_LENGTH, out=metres)
            lengths[rows] = (metres + (METRES_A_LENGTH - 1)) // METRES_A_LENGTH
            report(Progress("matrix", min(1, rows.stop / len(sources))))
    else:
        seconds, lengths = sites.travel.seconds(sources, targets, report), np.zeros((0, 0), np.uint16)
    if sites.hours:
        sites.hours.slow_down(seconds, sources, targets)
    return Tables(seconds, lengths)


def tables_around(
    sites: Sites, before: Sequence[int], after: Sequence[int], others: Sequence[int], *, with_lengths: bool
) -> Tables:
    """A column for each of `others`. Row 2k is from there to `before[k]`, and row 2k + 1 from `after[k]` to there."""
    inward = tables_between(sites, others, before, with_lengths=with_lengths)
    outward = tables_between(sites, after, others, with_lengths=with_lengths)
    return Tables(_interleaved(inward.seconds.T, outward.seconds), _interleaved(inward.lengths.T, outward.lengths))


def _interleaved(even: Table, odd: Table) -> Table:
    table = np.empty((2 * len(odd), odd.shape[1]), np.uint16)
    table[0::2], table[1::2] = even, odd
    return table
