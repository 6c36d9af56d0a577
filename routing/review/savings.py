"""What planning centrally saves against a baseline."""

from dataclasses import dataclass

from routing.model.rules import Rules
from routing.review.prices import cents_for
from routing.review.totals import Totals


@dataclass(frozen=True, slots=True)
class Savings:
    driven_m: int = 0
    cents: int = 0
    co2_g: int = 0

    def __add__(self, other: "Savings") -> "Savings":
        return Savings(self.driven_m + other.driven_m, self.cents + other.cents, self.co2_g + other.co2_g)

    @property
    def km(self) -> float:
        return self.driven_m / 1000

    @property
    def cents_per_km(self) -> float:
        return self.cents / self.km if self.driven_m else 0.0

    @property
    def co2_kg(self) -> float:
        return self.co2_g / 1000


def savings(planned: Totals, baseline: Totals, rules: Rules) -> Savings:
    """Against driving the same paid km at the baseline's combination ratio.

    For the same rides that is the plain difference. It stays fair for one firm's part of a plan, and when a ride is
    in one of the two plans only.
    """
    if not baseline.paid_m:
        return Savings()
    saved_m = round(baseline.driven_m * planned.paid_m / baseline.paid_m) - planned.driven_m
    differ_by_type = (rules.electric or rules.emissions) and planned.driven_m
    co2_grams_per_km = planned.co2_g / planned.driven_km if differ_by_type else rules.co2_grams_per_km
    return Savings(saved_m, cents_for(saved_m, rules.cost_per_km), round(saved_m * co2_grams_per_km / 1000))
