"""Where each subcontractor stands against its fair share."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from routing.model.plan import Plan


@dataclass(frozen=True, slots=True)
class Standing:
    """One subcontractor's paid metres against its target."""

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
    def band_m(self) -> float:
        """How far from the target is still fair."""
        return self.tolerance * self.target_m

    @property
    def inside_band(self) -> bool:
        return abs(self.paid_m - self.target_m) <= self.band_m


def standings_from(paid_m: Mapping[str, int], shares: Mapping[str, float], tolerance: float) -> dict[str, Standing]:
    """By code, for every subcontractor that has a share or paid metres."""
    total_m = sum(paid_m.values())
    return {
        code: Standing(code, share, share * total_m, paid_m.get(code, 0), tolerance)
        for code, share in sorted({**dict.fromkeys(paid_m, 0.0), **shares}.items())
    }


def standings(plan: Plan) -> list[Standing]:
    """By the shares that the plan records."""
    paid_m: Counter[str] = Counter()
    for route in plan.routes:
        paid_m[route.subcontractor] += plan.paid_m(route)
    return list(standings_from(paid_m, plan.shares, plan.rules.fairness_tolerance).values())


def outside_band(plan: Plan) -> list[Standing]:
    return [standing for standing in standings(plan) if not standing.inside_band]
