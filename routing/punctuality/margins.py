"""How late a route's timetable may put its start and its pickups, given what being late costs."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from routing.model.booking import Booking
from routing.model.plan import Stop, StopKind
from routing.model.rules import Rules
from routing.model.windows import Window, window_of
from routing.punctuality.price import RiskPrice
from routing.punctuality.simulation import BOARDS_EARLY_S, drive

DAYS = 1200  # not those of the forecast, which would otherwise flatter the choice
STEP_S = 15
AMPLE_DEVIATIONS = 3  # a margin at which no risk is left to speak of
LEEWAY_S = (
    3600  # beyond the departures that matter for the risk; it covers legs in other hours than they were timed for
)
AS_GOOD_S = 10  # a departure that costs no more than this over the best is as good


class Margins:
    """Of some stops with their least gaps. Times are in seconds since 1970."""

    def __init__(
        self, stops: Sequence[Stop], gaps_s: Sequence[int], bookings: Mapping[str, Booking], rules: Rules
    ) -> None:
        self._stops, self._bookings, self._rules = stops, bookings, rules
        self._busy_s = [0, *accumulate(gaps_s)]
        self._driven_s = list(accumulate(stop.drive_s for stop in stops))
        boarding_s = (rules.boarding_s(bookings[stop.booking].aid) if stop.booking else 0 for stop in stops)
        self._boarding_variance = [0, *accumulate((rules.boarding_spread * seconds) ** 2 for seconds in boarding_s)]
        self._windows: dict[int, Window] = {
            number: window_of(bookings[stop.booking], rules)
            for number, stop in enumerate(stops)
            if stop.booking and bookings[stop.booking].arrive_by == (stop.kind == StopKind.DROPOFF)
        }

    def best_departures(self, promised: Mapping[str, int]) -> tuple[int, int]:
        """The first and the last of them. Leaving sooner lowers the risk, but may add waiting.

        The route is driven from one likely departure, and other departures are taken to meet the same traffic.
        """
        price, boards_from = RiskPrice.of(self._rules), self._boards_from(promised)
        likely = self._latest(0, price.safe_deviations)
        departures = np.arange(self._latest(0, AMPLE_DEVIATIONS) - LEEWAY_S, self._latest(0, 0) + LEEWAY_S, STEP_S)
        passages = drive(self._stops, self._bookings, self._rules, boards_from, likely, DAYS)
        # Per day: the time so far without waiting, and the departure before which some waiting is forced.
        busy_s, floor, costs = np.zeros(DAYS), np.full(DAYS, -np.inf), np.zeros(len(departures))
        for number, (before, passage) in enumerate(pairwise(passages), 1):
            busy_s = busy_s + passage.arrives - before.starts
            if (stop := self._stops[number]).kind == StopKind.PICKUP:
                floor = np.maximum(floor, boards_from[stop.booking] - busy_s)
            if number in self._windows:
                ceiling = self._windows[number].latest - busy_s
                late_from = np.sort(np.where(floor > ceiling, -np.inf, ceiling))
                costs += price.cost_s(np.searchsorted(late_from, departures) / DAYS)
        costs += np.maximum(0, np.sort(floor)[DAYS // 40 :: DAYS // 20] - departures[:, None]).mean(axis=1)
        first, last = departures[costs <= costs.min() + AS_GOOD_S][[0, -1]].tolist()
        return round(first), round(last)

    def latest_pickup(self, number: int) -> int:
        """A driver waits for a pickup's planned time, which must not use up the margin of the stops after it."""
        opens = self._windows[number].earliest if number in self._windows else -np.inf
        return round(max(opens, self._latest(number, AMPLE_DEVIATIONS)) + BOARDS_EARLY_S)

    def _latest(self, number: int, deviations: float) -> float:
        """The time of a stop that leaves itself and each later one this margin."""
        return min(
            window.latest - self._gap_s(number, later) - deviations * self._deviation_s(number, later)
            for later, window in self._windows.items()
            if later >= number
        )

    def _gap_s(self, first: int, last: int) -> int:
        return self._busy_s[last] - self._busy_s[first]

    def _deviation_s(self, first: int, last: int) -> float:
        driven_s = self._driven_s[last] - self._driven_s[first]
        driving = self._rules.leg_spread**2 * driven_s + (self._rules.route_spread * driven_s) ** 2
        return float(np.sqrt(driving + self._boarding_variance[last] - self._boarding_variance[first]))

    def _boards_from(self, promised: Mapping[str, int]) -> dict[str, float]:
        """The soonest that the timetable could have each passenger board."""
        pickups = {stop.booking: number for number, stop in enumerate(self._stops) if stop.kind == StopKind.PICKUP}
        soonest: dict[str, float] = {}
        for number, window in self._windows.items():
            key = self._stops[number].booking
            before_s = 0 if number == pickups[key] else self._gap_s(pickups[key], number) + BOARDS_EARLY_S
            soonest[key] = max(window.earliest - before_s, promised.get(key, 0) - BOARDS_EARLY_S)
        return soonest
