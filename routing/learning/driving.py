"""Fits the factors by the hour, and the spreads of legs and of whole routes.

The logarithm of a leg's time is that of its usual time, plus its route's pace, plus chance. Each round weighs the legs,
takes one Gauss-Newton step in the factors, and estimates the paces and the spreads anew.
"""

import datetime as dt
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import scipy
from numpy.typing import NDArray

from routing.learning.late_taps import ROUNDS, Floats, LateTaps
from routing.learning.observations import Leg
from routing.model.traffic import DAY_KINDS, HIGHEST_FACTOR, HOURS, LOWEST_FACTOR, day_kind

HOUR_S = 3600
CELLS = len(DAY_KINDS) * HOURS  # a cell is one hour of one kind of day
MOST_HOURS = 6  # that one leg touches; the rest of a longer one counts under the last
OLD_VALUE_SD = 0.5  # of a factor's logarithm: so loose that it only holds the cells that no leg touches
LARGEST_STEP = 0.2
FIRST_LEG_SPREAD, FIRST_ROUTE_SPREAD = 10.0, 0.08  # wide, or legs far from the old table would pass for late taps
LEAST_LEG_SPREAD, LEAST_ROUTE_SPREAD = 0.1, 0.001


class DrivingFit(NamedTuple):
    factors: Floats  # per cell
    errors: Floats  # the standard error of each
    legs: NDArray[np.int64]  # how many were driven in each, if only in part
    leg_spread: float
    route_spread: float
    doubted_legs: int


def fit_driving(routes: Sequence[Sequence[Leg]], old_factors: Floats, zone: ZoneInfo) -> DrivingFit:
    """There must be at least one leg, and no route without any."""
    route = np.repeat(np.arange(len(routes)), [len(legs) for legs in routes])
    leaves, seconds, free_s = np.array([leg for legs in routes for leg in legs], np.float64).T
    hours, taps = _Hours(leaves, free_s, zone), LateTaps(seconds)
    old = np.log(old_factors)
    usual_s, slopes = hours.usual(old_factors)
    driven_in = slopes.sum(axis=0) > 0
    logs = old + driven_in * np.median(np.log(seconds / usual_s))
    leg_spread, route_spread = FIRST_LEG_SPREAD, FIRST_ROUTE_SPREAD
    pace, pace_variance = np.zeros(len(routes)), np.full(len(routes), route_spread**2)

    for _ in range(ROUNDS):
        usual_s, slopes = hours.usual(np.exp(logs))
        variance = np.log1p(leg_spread**2 / usual_s)
        errors = np.log(seconds / usual_s) + (variance + route_spread**2) / 2  # a lognormal's mean is over its median
        trust = taps.trust(errors - pace[route], variance + pace_variance[route])
        weight = trust / variance

        pace_variance = 1 / (np.bincount(route, weight) + 1 / route_spread**2)
        pace = np.bincount(route, weight * errors) * pace_variance
        errors -= pace[route]
        route_spread = max(np.sqrt(np.mean(pace**2 + pace_variance)), LEAST_ROUTE_SPREAD)
        widening = np.sum(weight * (errors**2 + pace_variance[route])) / trust.sum()
        leg_spread = max(leg_spread * np.sqrt(widening), LEAST_LEG_SPREAD)

        # What a route's legs have in common may be its driver's pace, and so says less about the hours.
        weighted = slopes * weight[:, None]
        by_route = scipy.sparse.csr_array((np.ones(len(route)), (route, np.arange(len(route))))) @ weighted
        information = (slopes.T @ weighted - by_route.T @ (by_route * pace_variance[:, None])).toarray()
        information += np.eye(CELLS) / OLD_VALUE_SD**2
        step = np.linalg.solve(information, weighted.T @ errors + (old - logs) / OLD_VALUE_SD**2)
        logs = np.clip(logs + np.clip(step, -LARGEST_STEP, LARGEST_STEP), np.log(LOWEST_FACTOR), np.log(HIGHEST_FACTOR))

    return DrivingFit(
        factors=np.exp(logs),
        errors=np.exp(logs) * np.sqrt(np.linalg.inv(information).diagonal()),
        legs=(slopes > 0).sum(axis=0),
        leg_spread=float(leg_spread),
        route_spread=float(route_spread),
        doubted_legs=int(np.sum(trust < 0.5)),
    )


class _Hours:
    """For each leg, the hour in which it begins and those that follow."""

    def __init__(self, leaves: Floats, free_s: Floats, zone: ZoneInfo) -> None:
        first, gone_s = np.divmod(leaves, HOUR_S)
        distinct, which = np.unique(first[:, None] + np.arange(MOST_HOURS), return_inverse=True)
        self._cell = np.array([_cell_of(hour, zone) for hour in distinct.tolist()])[which].reshape(-1, MOST_HOURS)
        self._left_s = np.full(self._cell.shape, float(HOUR_S))
        self._left_s[:, 0] -= gone_s
        self._left_s[:, -1] = HOURS * HOUR_S
        self._free_s = free_s

    def usual(self, factors: Floats) -> "tuple[Floats, scipy.sparse.csr_array]":
        """Each leg's seconds, and per leg and cell how their logarithm changes with that of the cell's factor."""
        factor = factors[self._cell]
        room_s = self._left_s / factor
        free_s = np.clip(self._free_s[:, None] - (room_s.cumsum(axis=1) - room_s), 0, room_s)
        seconds = (free_s * factor).sum(axis=1)
        last_factor = factor[np.arange(len(factor)), (free_s > 0).sum(axis=1) - 1]
        leg, hour = np.nonzero(free_s)
        slope = free_s[leg, hour] * (last_factor / seconds)[leg]
        return seconds, scipy.sparse.csr_array((slope, (leg, self._cell[leg, hour])), (len(seconds), CELLS))


@cache
def _cell_of(hour: float, zone: ZoneInfo) -> int:
    local = dt.datetime.fromtimestamp(hour * HOUR_S, zone)
    return DAY_KINDS.index(day_kind(local.date(), str(zone))) * HOURS + local.hour
