"""What each subcontractor got, against its fair share."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, F, Max, Q, QuerySet, Sum

from planning.models import Figures, Plan, Subcontractor, User
from planning.models.figures import TOTALS
from routing.model.plan import Mode
from routing.review.fairness import Standing
from routing.review.totals import MAXIMA, Totals

FAIRNESS = ("all_paid_m", "target_m", "band_m")


@dataclass(frozen=True)
class PeriodStanding:
    """A subcontractor's stored figures, summed over one or more days."""

    subcontractor: Subcontractor
    totals: Totals
    all_paid_m: int
    target_m: int
    band_m: int
    days: int
    days_inside_band: int

    @classmethod
    def over(cls, parts: Iterable["PeriodStanding"]) -> "PeriodStanding":
        """One firm's days together."""
        parts = list(parts)
        sums = (sum(getattr(part, name) for part in parts) for name in (*FAIRNESS, "days", "days_inside_band"))
        return cls(parts[0].subcontractor, Totals.over(part.totals for part in parts), *sums)

    @property
    def share(self) -> float:
        return self.totals.paid_m / max(self.all_paid_m, 1)

    @property
    def target_share(self) -> float:
        return self.target_m / max(self.all_paid_m, 1)

    @property
    def target_km(self) -> float:
        return self.target_m / 1000

    @property
    def deviation(self) -> float | None:
        return self._standing.deviation

    @property
    def tolerance(self) -> float:
        return self.band_m / max(self.target_m, 1)

    @property
    def inside_band(self) -> bool:
        """Stored targets are rounded, which must not put a period of fair days outside."""
        return self.days_inside_band == self.days or self._standing.inside_band

    @property
    def _standing(self) -> Standing:
        return Standing(self.subcontractor.code, self.target_share, self.target_m, self.totals.paid_m, self.tolerance)


def standings(user: User, plans: QuerySet[Plan]) -> list[PeriodStanding]:
    """Per firm, over these plans together."""
    rows = (
        _rows(user, plans)
        .values("subcontractor")
        .annotate(
            **{f"total_{name}": Max(name) if name in MAXIMA else Sum(name) for name in (*TOTALS, *FAIRNESS)},
            days=Count("pk"),
            days_inside=Count("pk", filter=Q(inside_band=True)),
        )
    )
    by_firm: dict[int, Any] = {row["subcontractor"]: row for row in rows}
    firms = Subcontractor.objects.visible_to(user)
    return [_from_sums(firm, by_firm[firm.pk]) for firm in firms if firm.pk in by_firm]


def standing_by_day(user: User, plans: QuerySet[Plan], firm: Subcontractor) -> dict[dt.date, PeriodStanding]:
    rows = _rows(user, plans).filter(subcontractor=firm).annotate(day=F("plan__service_day")).order_by("day")
    return {
        row.day: PeriodStanding(firm, row.totals, row.all_paid_m, row.target_m, row.band_m, 1, int(row.inside_band))
        for row in rows
    }


def _rows(user: User, plans: QuerySet[Plan]) -> QuerySet[Figures]:
    return (
        Figures.objects.visible_to(user).filter(plan__in=plans, mode=Mode.OPTIMISED.value).exclude(subcontractor=None)
    )


def _from_sums(firm: Subcontractor, sums: dict[str, Any]) -> PeriodStanding:
    totals = Totals(**{name: sums[f"total_{name}"] for name in TOTALS})
    fairness = {name: sums[f"total_{name}"] for name in FAIRNESS}
    return PeriodStanding(firm, totals, **fairness, days=sums["days"], days_inside_band=sums["days_inside"])
