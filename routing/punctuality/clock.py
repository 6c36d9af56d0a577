"""Driving times at any moment around one service day."""

import datetime as dt
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import ArrayLike, NDArray

from routing.model.rules import Rules
from routing.model.traffic import Traffic

HOUR_S = 3600
HOURS_BEFORE, HOURS_IN_ALL = 24, 96  # around the day's midnight; beyond them the roads count as empty
FAR_S = 1e9
DAYTIME = slice(7, 22)

Seconds = NDArray[np.float64]


class TrafficClock:
    """Free-flow driving passes more slowly in a busy hour, so who leaves later never arrives sooner.

    Times are in seconds since 1970.
    """

    def __init__(self, traffic: Traffic | None, date: dt.date, zone: ZoneInfo) -> None:
        self.starts = round(dt.datetime.combine(date, dt.time(), zone).timestamp()) - HOURS_BEFORE * HOUR_S
        hours = self.starts + HOUR_S * np.arange(HOURS_IN_ALL + 1)
        moments = (dt.datetime.fromtimestamp(hour, zone) for hour in hours[:-1].tolist())
        self.factors = np.array([traffic.factor_at(moment) if traffic else 1.0 for moment in moments])
        self.daytime_factor = float(self.factors[HOURS_BEFORE:][DAYTIME].mean())
        self.free_flow_s = driven = np.append(0, np.cumsum(HOUR_S / self.factors))
        self._times = np.concatenate([[hours[0] - FAR_S], hours, [hours[-1] + FAR_S]])
        self._driven = np.concatenate([[-FAR_S], driven, [driven[-1] + FAR_S]])

    def leaving_at(self, time: ArrayLike, free_s: ArrayLike) -> Seconds:
        """How long a drive usually takes that begins then."""
        starts = np.asarray(time, np.float64)
        driven = np.interp(starts, self._times, self._driven) + np.asarray(free_s, np.float64)
        return np.interp(driven, self._driven, self._times) - starts

    def arriving_at(self, time: ArrayLike, free_s: ArrayLike) -> Seconds:
        """How long a drive usually takes that ends then."""
        return -self.leaving_at(time, np.negative(free_s, dtype=float))


_clock = lru_cache(maxsize=32)(TrafficClock)


def clock_of(rules: Rules, date: dt.date) -> TrafficClock:
    return _clock(rules.traffic, date, rules.zone)
