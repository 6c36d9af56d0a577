import math
from typing import NamedTuple

BATTERY_RANGES = {"range_km": (1, 1300), "kwh_per_km": (0.01, 5), "charge_kw": (1, 2000)}


class Battery(NamedTuple):
    """Of an electric vehicle type."""

    range_km: float  # usable, so less the reserve
    kwh_per_km: float
    charge_kw: float

    def gained_m(self, charger_kw: float, charging_s: float) -> float:
        """Without the time to plug in, and with no regard for a full battery."""
        return 1000 * min(self.charge_kw, charger_kw) * max(0, charging_s) / 3600 / self.kwh_per_km

    def minutes_for(self, charger_kw: float, metres: float) -> int:
        """The whole minutes of charging that gain this range."""
        return math.ceil(round(metres / self.gained_m(charger_kw, 60), 9))


# Assumed, for a demo or a study that has no figures of its own.
ELECTRIC_CAR = Battery(range_km=350, kwh_per_km=0.2, charge_kw=90)
ELECTRIC_VAN = Battery(range_km=280, kwh_per_km=0.3, charge_kw=80)
