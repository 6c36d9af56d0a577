"""How hard the search holds firms to their shares, as it cools."""

from collections.abc import Sequence

import numpy as np

from routing.search.ledger import Ledger
from routing.search.problem import Records
from routing.search.tuning import K

MARGIN_M = 0.5  # inside the band's edge, so that rounding cannot put a firm outside it


def set_targets(ledger: Ledger, shares: Sequence[float], tolerance: float) -> None:
    """Call this once every ride is in the books."""
    firms = ledger.firms
    firms["target_m"] = np.multiply(shares, firms["paid_m"].sum())
    firms["band_m"] = np.maximum(0, tolerance * firms["target_m"] - MARGIN_M)


def counts(ledger: Ledger) -> bool:
    return len(ledger.firms) > 1 and bool(ledger.firms["target_m"].any())


def tighten(firms: Records, done: float, rides: int) -> None:
    size = min(1.0, rides / len(firms) / 8) ** 2
    firms["slope"] = size * K["s0"] * (K["s1"] / K["s0"]) ** done / 1000
    firms["step"] = K["step"] * done ** K["steppow"]


def outside(firms: Records) -> Records:
    return np.abs(firms["paid_m"] - firms["target_m"]) - firms["band_m"]


def total_penalty(firms: Records) -> float:
    outside_m = outside(firms)
    return float(np.sum((firms["slope"] * outside_m + firms["step"])[outside_m > 0]))
