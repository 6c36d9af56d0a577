"""Where each subcontractor stands against its fair share."""

from collections import Counter
from dataclasses import dataclass

from routing.model.plan import Plan


@dataclass(frozen=True, slots=True)
class Standing:
    subcontractor: str
    share: float
    target_m: float  # the share of all paid metres
    paid_m: int
    tolerance: float

    @property
    def deviation(self) -> float | None:
        """Over the target, as a part of it. None for a firm with no target."""
        return self.paid_m / self.target_m - 1 if self.target_m else None

    @property
    def inside_band(self) -> bool:
        return abs(self.paid_m - self.target_m) <= self.tolerance * self.target_m


def standings(plan: Plan) -> list[Standing]:
    """For every firm that has a share or a route, by the shares that the plan records."""
    paid_m: Counter[str] = Counter()
    for route in plan.routes:
        paid_m[route.subcontractor] += plan.paid_m(route)
    shares = dict.fromkeys(paid_m, 0.0) | dict(plan.shares)
    total_m = paid_m.total()
    return [
        Standing(code, share, share * total_m, paid_m[code], plan.rules.fairness_tolerance)
        for code, share in sorted(shares.items())
    ]


def outside_band(plan: Plan) -> list[Standing]:
    return [standing for standing in standings(plan) if not standing.inside_band]
