"""Figures over a period. They come from stored totals alone, so that a year costs little more than a day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from django.db.models import Max, QuerySet

from planning.models import Figures, Plan, Subcontractor, User
from planning.models.figures import TOTALS
from planning.services.plans.days import today
from planning.services.plans.figures import BASELINES
from planning.services.reports.periods import Period
from routing.model.plan import Mode
from routing.review.savings import Savings, savings
from routing.review.totals import Totals

MOST_DAYS_ONE_BY_ONE, MOST_DAYS_BY_WEEK = 93, 550
USUAL_DAYS = 28


@dataclass(frozen=True)
class Summary:
    """The totals of some days, beside those of their baselines."""

    days: int = 0  # that have a plan
    totals: Totals = Totals()
    compared_days: int = 0  # whose baselines are known; the next two are over these days alone
    comparison: Mapping[Mode, Totals] = field(default_factory=dict)  # all three ways of planning, or none
    saved: Mapping[Mode, Savings] = field(default_factory=dict)  # against each baseline

    @property
    def saved_part(self) -> dict[Mode, float]:
        """Of the km that each baseline would drive."""
        driven_m = self.comparison[Mode.OPTIMISED].driven_m if self.comparison else 0
        return {mode: one.driven_m / max(one.driven_m + driven_m, 1) for mode, one in self.saved.items()}

    @classmethod
    def over(cls, parts: Iterable[Self]) -> Self:
        parts = list(parts)
        compared = [part for part in parts if part.comparison]
        return cls(
            days=sum(part.days for part in parts),
            totals=Totals.over(part.totals for part in parts),
            compared_days=sum(part.compared_days for part in parts),
            comparison={mode: Totals.over(part.comparison[mode] for part in compared) for mode in Mode if compared},
            saved={mode: sum((part.saved[mode] for part in compared), Savings()) for mode in BASELINES if compared},
        )


@dataclass(frozen=True)
class Report:
    period: Period
    subcontractor: Subcontractor | None
    by_day: Mapping[dt.date, Summary]  # in order
    approximate_days: int  # planned on the built-in map

    @cached_property
    def summary(self) -> Summary:
        return Summary.over(self.by_day.values())

    @cached_property
    def trend(self) -> dict[Period, Summary]:
        steps = steps_of(self.by_day)
        return {step: Summary.over(self.by_day[date] for date in dates) for step, dates in steps.items()}


def steps_of(dates: Iterable[dt.date]) -> dict[Period, list[dt.date]]:
    """Few enough steps for a chart: days, weeks or months. Steps that hold none of the dates are left out."""
    dates = sorted(dates)
    span = (dates[-1] - dates[0]).days if dates else 0
    steps = defaultdict(list)
    for date in dates:
        if span < MOST_DAYS_ONE_BY_ONE:
            steps[Period(date, date)].append(date)
        else:
            steps[Period.week_of(date) if span < MOST_DAYS_BY_WEEK else Period.month_of(date)].append(date)
    return dict(steps)


def latest_published_day(user: User) -> dt.date | None:
    return Plan.objects.visible_to(user).published().aggregate(last=Max("service_day"))["last"]


def last_day_to_show(user: User) -> dt.date:
    """Today. If that would show nothing, the latest published day."""
    plans, now = Plan.objects.visible_to(user).published(), today()
    if plans.filter(service_day__range=Period.ending(now, USUAL_DAYS)).exists():
        return now
    return latest_published_day(user) or now


def published_plans(user: User, period: Period) -> QuerySet[Plan]:
    return Plan.objects.visible_to(user).published().filter(service_day__range=period)


def period_report(user: User, period: Period, subcontractor: Subcontractor | None = None) -> Report:
    plans = list(published_plans(user, period).order_by("service_day"))
    summaries = _summaries(user, plans, subcontractor)
    by_day = {plan.service_day: summary for plan, summary in summaries.items()}
    return Report(period, subcontractor, by_day, sum(plan.map_approximate for plan in summaries))


def plan_summary(user: User, plan: Plan, subcontractor: Subcontractor | None = None) -> Summary:
    """Of one plan, which may be a draft."""
    return _summaries(user, [plan], subcontractor).get(plan, Summary())


def _summaries(user: User, plans: list[Plan], subcontractor: Subcontractor | None) -> dict[Plan, Summary]:
    rows = Figures.objects.visible_to(user).filter(plan__in=plans, subcontractor=subcontractor)
    by_plan: dict[int, dict[Mode, Totals]] = defaultdict(dict)
    for plan_id, mode, *values in rows.values_list("plan", "mode", *TOTALS):
        by_plan[plan_id][Mode(mode)] = Totals(*values)
    return {plan: _summary(plan, by_plan[plan.pk]) for plan in plans if Mode.OPTIMISED in by_plan[plan.pk]}


def _summary(plan: Plan, by_mode: Mapping[Mode, Totals]) -> Summary:
    planned = by_mode[Mode.OPTIMISED]
    if len(by_mode) < len(Mode):
        return Summary(1, planned)
    return Summary(1, planned, 1, by_mode, {mode: savings(planned, by_mode[mode], plan.rules) for mode in BASELINES})
