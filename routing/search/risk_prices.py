"""Holds a plan to its on-time target, by what the search pays for a late ride and for one that lasts too long."""

from routing.search.problem import Record, Records

MOST_STEP = 2.5  # a factor on a price
# Of its first value. A lower price saves next to nothing, and crowds rides at a high risk.
LOWEST, HIGHEST = {"late": 1, "long": 0.5}, 10


class RiskPrices:
    """Does nothing without a target."""

    def __init__(self, limits: Record) -> None:
        self._limits = limits
        self._first_prices = {kind: float(limits[f"{kind}_price"]) for kind in ("late", "long")}

    def adjust(self, routes: Records) -> bool:
        """A plan's risk falls with about the root of its price. Returns whether there are prices to adjust."""
        if not self._first_prices["late"]:
            return False
        for kind, first in self._first_prices.items():
            allowed = self._limits[f"{kind}_aim"] * max(1, routes["ride_count"].sum())
            step = min(max((routes["risk"][kind].sum() / allowed) ** 2, 1 / MOST_STEP), MOST_STEP)
            price = self._limits[f"{kind}_price"] * step
            lowest, highest = first * LOWEST[kind], first * HIGHEST
            self._limits[f"{kind}_price"] = min(max(price, lowest), highest)
        return True
