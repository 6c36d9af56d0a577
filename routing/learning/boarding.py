"""Fits the time to get in or out with each aid, and its spread."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routing.learning.late_taps import ROUNDS, LateTaps
from routing.learning.observations import Boarding

FIRST_VARIANCE, LEAST_VARIANCE = 0.3, 1e-4


class BoardingFit(NamedTuple):
    seconds: dict[str, float]  # the mean, by aid
    stops: dict[str, int]
    spread: float


def fit_boarding(boardings: Sequence[Boarding]) -> BoardingFit:
    """There must be at least one. Aids that cannot be told apart get one time."""
    groups = sorted({boarding.aids for boarding in boardings})
    group = np.array([groups.index(boarding.aids) for boarding in boardings])
    seconds = np.array([boarding.seconds for boarding in boardings], np.float64)
    logs, taps = np.log(seconds), LateTaps(seconds)
    middle, variance = np.array([np.median(logs[group == number]) for number in range(len(groups))]), FIRST_VARIANCE
    for _ in range(ROUNDS):
        trust = taps.trust(logs - middle[group], variance) + 1e-12  # a group of two may have none that is trusted
        middle = np.bincount(group, trust * logs) / np.bincount(group, trust)
        variance = max(np.average((logs - middle[group]) ** 2, weights=trust), LEAST_VARIANCE)

    fit = BoardingFit({}, {}, float(np.sqrt(np.expm1(variance))))
    counts = np.bincount(group)
    for number in np.argsort(counts):  # an aid that is in several groups ends with the largest
        for aid in groups[number]:
            fit.seconds[aid], fit.stops[aid] = float(np.exp(middle[number] + variance / 2)), int(counts[number])
    return fit
