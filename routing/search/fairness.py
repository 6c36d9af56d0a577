"""How the search holds firms to their shares. Costs are in seconds.

A stiff penalty from the start would block most moves. So each firm has a price per paid metre, which drifts up while
it has too much and down while it has too little, and which bends the plan smoothly. The penalty for being outside the
band grows as the plan cools, and grows further for a firm that stays outside.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routing.search.ledger import Ledger
from routing.search.problem import Records

MARGIN_M = 0.5  # inside the band's edge, so that rounding cannot put a firm outside it
HOT_SLOPE, COLD_SLOPE, COLD_STEP = 0.0001, 0.005, 600
STEP_POWER = 6  # the step comes late, as it blocks the moves across the band's edge
PRICE_DRIFT, MOST_PRICE, MOST_DEVIATION = 0.2, 0.04, 0.3
PRESS_FROM, PRESS_RATE, MOST_PRESSURE = 0.8, 25, 15
AIM = 0.7  # of the way to the edge of the band that a firm leans to: the middle would cost more, and be no fairer
RIDES_A_FIRM = 8  # with fewer, one ride is wider than the band, and a detour would buy next to nothing


def set_targets(ledger: Ledger, shares: Sequence[float], tolerance: float) -> None:
    """Call this once every ride is in the ledger."""
    firms = ledger.firms
    firms["target_m"] = np.multiply(shares, firms["paid_m"].sum())
    firms["band_m"] = np.maximum(0, tolerance * firms["target_m"] - MARGIN_M)


class Fairness:
    """Does nothing where no targets are set."""

    def __init__(self, firms: Records, rides: int) -> None:
        self._firms = firms
        counts = len(firms) > 1 and firms["target_m"].any()
        self._weight = min(1, rides / len(firms) / RIDES_A_FIRM) ** 2 if counts else 0
        self._pressure = np.ones(len(firms))
        self._cooled = 1.0

    @property
    def most_price(self) -> float:
        return self._weight * MOST_PRICE

    def cool_to(self, cooled: float) -> None:
        if not self._weight:
            return
        firms, step = self._firms, max(0, cooled - self._cooled)
        if cooled < self._cooled:
            self._pressure[:] = 1
        self._cooled = cooled
        aim_m = firms["target_m"] + AIM * firms["band_m"] * np.sign(firms["price"])
        deviation = (firms["paid_m"] - aim_m) / np.maximum(firms["target_m"], 1)
        drift = self._weight * PRICE_DRIFT * step * deviation.clip(-MOST_DEVIATION, MOST_DEVIATION)
        firms["price"] = (firms["price"] + drift).clip(-MOST_PRICE, MOST_PRICE)
        if cooled > PRESS_FROM:
            self._pressure[self._outside_m(firms["paid_m"]) > 0] *= 1 + PRESS_RATE * step
        weight = self._weight * self._pressure.clip(max=MOST_PRESSURE)
        firms["slope"] = weight * HOT_SLOPE * (COLD_SLOPE / HOT_SLOPE) ** cooled
        firms["step"] = weight * COLD_STEP * cooled**STEP_POWER

    def penalty(self, paid_m: NDArray[np.float64]) -> NDArray[np.float64]:
        """At its full weight, by which plans from any moment of the search are compared. Each row is a plan."""
        outside_m = self._outside_m(paid_m)
        return self._weight * MOST_PRESSURE * np.sum((outside_m > 0) * (COLD_SLOPE * outside_m + COLD_STEP), axis=-1)

    def _outside_m(self, paid_m: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.abs(paid_m - self._firms["target_m"]) - self._firms["band_m"]
