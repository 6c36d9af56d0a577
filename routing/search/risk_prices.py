"""Holds a plan to its on-time target, by what the search pays for a late ride and for one that lasts too long."""

from routing.search.problem import Record, Records

MOST_STEP, MOST_CHANGE = 2.5, 10  # factors on a price: at once, and in all


class RiskPrices:
    """Does nothing without a target."""

    def __init__(self, limits: Record) -> None:
        self._limits, self._first_price = limits, float(limits["late_price"])

    def adjust(self, routes: Records) -> bool:
        """A plan's risk is about inversely proportional to its price. Returns whether there are prices to adjust."""
        if not self._first_price:
            return False
        for kind in ("late", "long"):
            allowed = self._limits[f"{kind}_aim"] * max(1, routes["ride_count"].sum())
            step = min(max(routes["risk"][kind].sum() / allowed, 1 / MOST_STEP), MOST_STEP)
            price = self._limits[f"{kind}_price"] * step
            lowest, highest = self._first_price / MOST_CHANGE, self._first_price * MOST_CHANGE
            self._limits[f"{kind}_price"] = min(max(price, lowest), highest)
        return True
