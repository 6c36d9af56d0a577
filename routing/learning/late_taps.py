"""Tells true durations from those that a late tap has spoilt.

A true duration is lognormal. A late tap makes one duration too long and the next too short, by any amount up to some
minutes. Each duration gets the chance that it is true, and counts for that much (expectation maximisation).
"""

import numpy as np
from numpy.typing import NDArray

LATEST_TAP_S = 1200
FIRST_GUESS, FEWEST_SPOILT, MOST_SPOILT = 0.05, 0.002, 0.25  # parts of all durations, on each side
ROUNDS = 40

Floats = NDArray[np.float64]


class LateTaps:
    """It learns from call to call how many durations are spoilt."""

    def __init__(self, seconds: Floats) -> None:
        self._seconds = seconds
        self._too_long = self._too_short = FIRST_GUESS

    def trust(self, errors: Floats, variances: Floats | float) -> Floats:
        """Per duration, the chance that it is true, from the error in its logarithm and the variance of that."""
        density = np.exp(-(errors**2) / (2 * variances)) / np.sqrt(2 * np.pi * variances) / self._seconds
        as_true = (1 - self._too_long - self._too_short) * density
        as_spoilt = np.where(errors > 0, self._too_long, self._too_short) / LATEST_TAP_S
        trust = as_true / (as_true + as_spoilt)
        self._too_long = float(np.clip(np.mean((1 - trust) * (errors > 0)), FEWEST_SPOILT, MOST_SPOILT))
        self._too_short = float(np.clip(np.mean((1 - trust) * (errors <= 0)), FEWEST_SPOILT, MOST_SPOILT))
        return trust
