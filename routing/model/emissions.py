from typing import NamedTuple

EMISSION_RANGES = {"co2_grams_per_km": (0, 10_000), "nox_grams_per_km": (0, 100)}


class Emissions(NamedTuple):
    """Of a vehicle type."""

    co2_grams_per_km: float
    nox_grams_per_km: float
