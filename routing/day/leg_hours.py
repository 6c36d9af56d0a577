"""The hour for which each leg is timed, so that neither the search nor an edit needs a clock.

A leg is timed for the moment at which its first stop is left if that stop's ride is made alone, at its booked time. A
leg from a base or a charger is timed for the moment at which it then arrives, and one between those two for the mean
traffic of the daytime.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from routing.model.booking import Booking
from routing.model.rules import Rules
from routing.model.travel import UNREACHABLE_S, Places
from routing.model.windows import window_of
from routing.punctuality.clock import clock_of

EVERY_TIME_S = np.arange(UNREACHABLE_S + 1)


class LegHours:
    """The places are the two ends of each booking in order, and then those that have no time, such as bases."""

    def __init__(self, bookings: Sequence[Booking], direct_s: NDArray[np.int64], rules: Rules) -> None:
        self._clock = clock = clock_of(rules, bookings[0].service_day)
        preferred = np.array([window_of(booking, rules).preferred for booking in bookings])
        boarding_s = np.array([rules.boarding_s(booking.aid) for booking in bookings])
        by_arrival = np.array([booking.arrive_by for booking in bookings])
        seated = np.where(by_arrival, preferred - clock.arriving_at(preferred, direct_s), preferred + boarding_s)
        alighted = seated + clock.leaving_at(seated, direct_s) + boarding_s
        # Whole minutes, so that the many rows of a large matrix share few conversions.
        self.leaves = (60 * np.rint(np.column_stack([seated, alighted]).ravel() / 60)).astype(np.int64)
        self._arrives = self.leaves - np.repeat(boarding_s, 2)

    def usual_s(self, origins: Places, destinations: Places, free_s: ArrayLike) -> NDArray[np.int64]:
        """Pair by pair."""
        leaving_s = self._clock.leaving_at(self.leaves.take(origins, mode="clip"), free_s)
        arriving_s = self._clock.arriving_at(self._arrives.take(destinations, mode="clip"), free_s)
        untimed_s = np.multiply(free_s, self._clock.daytime_factor)
        is_timed = [np.less(places, len(self.leaves)) for places in (origins, destinations)]
        return _whole(np.select(is_timed, [leaving_s, arriving_s], untimed_s), free_s)

    def slow_down(self, seconds: NDArray[np.uint16], sources: Places, targets: Places) -> None:
        """Turn a matrix of free-flow times into usual ones, in place."""
        rows_by_time, ends = defaultdict(list), np.asarray(targets, np.intp)
        for row, source in enumerate(sources):
            if source < len(self.leaves):
                rows_by_time[self.leaves[source]].append(row)
            else:
                seconds[row] = self.usual_s([source], ends, seconds[row])
        for time, rows in rows_by_time.items():
            if len(rows) * len(targets) < len(EVERY_TIME_S):
                seconds[rows] = _whole(self._clock.leaving_at(time, seconds[rows]), seconds[rows])
                continue
            usual_s = _whole(self._clock.leaving_at(time, EVERY_TIME_S), EVERY_TIME_S).astype(np.uint16)
            for row in rows:
                seconds[row] = usual_s.take(seconds[row])


def _whole(usual_s: NDArray[np.float64], free_s: ArrayLike) -> NDArray[np.int64]:
    usual_s = np.where(np.less(free_s, UNREACHABLE_S), np.rint(usual_s), UNREACHABLE_S)
    return usual_s.clip(max=UNREACHABLE_S).astype(np.int64)
