"""A subcontractor's likely work on a coming day. docs/subcontractor.md describes the method.

Fair shares make this easy: a subcontractor's work follows the national total, which varies far less than any one area.
"""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
import scipy

DAYS_AHEAD = 7
DAYS_OF_HISTORY = 56
RANGE_HOLDS = 0.8  # of the days
FEWEST_DAYS = 3
FEWEST_ALIKE = 2  # of one weekday
USUAL_GROWTH, GROWTH_LIMITS = 0.9, (0.7, 1.0)  # twice the rides take 2^growth the work, since more can be combined
LEAST_SPREAD_FOR_GROWTH = 0.1  # of the days' sizes, as logarithms


class PastDay(NamedTuple):
    """Of all subcontractors together."""

    date: dt.date
    rides: int
    hours: float
    booked: Sequence[int] | None  # how many were known as a day began, by the days from then to `date`


class OwnDay(NamedTuple):
    """Of one subcontractor."""

    rides: int  # of all subcontractors
    share: float
    work: Mapping[str, float]  # by measure, such as hours; one that is absent was 0


class Estimate(NamedTuple):
    value: float
    variance: float


class Range(NamedTuple):
    low: float
    likely: float
    high: float

    def at_most(self, most: float) -> "Range":
        return Range(*(min(value, most) for value in self))


def likely_rides(past: Sequence[PastDay], date: dt.date, days_ahead: int, booked: int) -> Estimate:
    """`booked` were known as today began. They and the weekday each count as far as they have proved right.

    None at all more likely means a late upload than an empty day.
    """
    usual = _usual_rides(past, date)
    usual_variance = _mean_square([day.rides - _usual_rides(_without(past, day), day.date) for day in past])
    pairs = [(day.booked[days_ahead], day.rides) for day in past if day.booked]
    if not booked or len(pairs) < FEWEST_DAYS or not any(known for known, _ in pairs):
        return Estimate(usual, usual_variance)
    factor = sum(rides for _, rides in pairs) / sum(known for known, _ in pairs)
    scaled_variance = _mean_square([rides - factor * known for known, rides in pairs]) * len(pairs) / (len(pairs) - 1)
    weight = usual_variance / (usual_variance + scaled_variance) if scaled_variance else 1
    return Estimate(weight * factor * booked + (1 - weight) * usual, weight * scaled_variance)


def growth_of(past: Sequence[PastDay]) -> float:
    rides, hours = np.log([[day.rides, day.hours] for day in past]).T
    if rides.std() < LEAST_SPREAD_FOR_GROWTH:
        return USUAL_GROWTH
    return float(np.clip(np.polyfit(rides, hours, 1)[0], *GROWTH_LIMITS))


def likely_work(own: Sequence[OwnDay], rides: Estimate, share: float, growth: float) -> dict[str, Range]:
    """By measure. `own` has at least `FEWEST_DAYS` days, each with a share."""
    sizes, size = [day.share * day.rides**growth for day in own], share * rides.value**growth
    deviations = scipy.special.stdtrit(len(own) - 1, (1 + RANGE_HOLDS) / 2)
    ranges = {}
    for measure in dict.fromkeys(measure for day in own for measure in day.work):
        amounts = [day.work.get(measure, 0) for day in own]
        rate = sum(amounts) / sum(sizes)
        misses = [amount / then - rate for amount, then in zip(amounts, sizes, strict=True)]
        own_variance = _mean_square(misses) * (len(own) + 1) / (len(own) - 1) * size**2
        likely = rate * size
        margin = deviations * math.sqrt(own_variance + rides.variance * (growth * likely / max(rides.value, 1)) ** 2)
        ranges[measure] = Range(max(0, likely - margin), likely, likely + margin)
    return ranges


def _usual_rides(past: Sequence[PastDay], date: dt.date) -> float:
    alike = [day for day in past if day.date.weekday() == date.weekday()]
    return fmean(day.rides for day in (alike if len(alike) >= FEWEST_ALIKE else past))


def _without(past: Sequence[PastDay], day: PastDay) -> list[PastDay]:
    return [other for other in past if other.date != day.date]


def _mean_square(values: Sequence[float]) -> float:
    return fmean(value**2 for value in values)
