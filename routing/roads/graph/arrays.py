"""Array types, and lists of lists kept as one array with the position where each list starts."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def first_of_each(sorted_owners: Ints, owner_count: int) -> Ints:
    """Owner i has the items from first[i] up to first[i + 1]."""
    first = np.zeros(owner_count + 1, np.int32)
    np.cumsum(np.bincount(sorted_owners, minlength=owner_count), out=first[1:])
    return first


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For counts [2, 0, 3]: each item's owner, [0, 0, 2, 2, 2], and its place in the owner's list, [0, 1, 0, 1, 2]."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def distinct_pairs(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """The pairs sorted, each once."""
    span = int(right.max(initial=0)) + 1
    keys = np.sort(left.astype(np.int64) * span + right)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return keys // span, (keys % span).astype(np.int32)
