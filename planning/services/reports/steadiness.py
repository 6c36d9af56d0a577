"""How much a subcontractor's share varies from day to day, against giving each ride to the one of its postcode."""

from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

import numpy as np
from django.db.models import QuerySet

from planning.models import Figures, Plan, User
from routing.model.plan import Mode

FEWEST_DAYS = 3


class Steadiness(NamedTuple):
    """Standard deviations of the daily share of the paid km."""

    planned: float
    by_postcode: float

    @property
    def reduction(self) -> float | None:
        return 1 - self.planned / self.by_postcode if self.by_postcode else None


def steadiness_by_firm(user: User, plans: QuerySet[Plan]) -> dict[int, Steadiness]:
    """By subcontractor's id, over the days that have a baseline and on which it had a target.

    In the baseline in which each subcontractor plans by itself, rides go by postcode.
    """
    modes = (Mode.OPTIMISED.value, Mode.PER_SUBCONTRACTOR.value)
    rows = Figures.objects.visible_to(user).filter(plan__in=plans, mode__in=modes, target_m__gt=0)
    shares: dict[tuple[int, int], dict[str, float]] = defaultdict(dict)
    columns = ("subcontractor", "plan", "mode", "paid_m", "all_paid_m")
    for firm, plan, mode, paid_m, all_paid_m in rows.exclude(subcontractor=None).values_list(*columns):
        shares[firm, plan][mode] = paid_m / all_paid_m
    days = defaultdict(list)
    for (firm, _), by_mode in shares.items():
        if len(by_mode) == len(modes):
            days[firm].append([by_mode[mode] for mode in modes])
    return {
        firm: Steadiness(*np.std(own, axis=0, ddof=1).tolist()) for firm, own in days.items() if len(own) >= FEWEST_DAYS
    }


def mean_steadiness(by_firm: dict[int, Steadiness]) -> Steadiness | None:
    return Steadiness(*map(fmean, zip(*by_firm.values(), strict=True))) if by_firm else None
