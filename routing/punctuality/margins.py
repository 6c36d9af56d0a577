"""How late a route's timetable may put its start and its pickups, given what being late costs."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from routing.model.booking import Booking
from routing.model.plan import Ride, Stop, StopKind
from routing.model.rules import Rules
from routing.model.windows import most_after_pickup_s, window_of
from routing.punctuality.price import RiskPrice
from routing.punctuality.simulation import BOARDS_EARLY_S, drive

DAYS = 4000  # not those of the forecast, which would otherwise flatter the choice
STEP_S = 15
AMPLE_DEVIATIONS = 3  # a margin at which no risk is left to speak of
LEEWAY_S = 3600  # around the departures that matter for the risk
AS_GOOD_S = 10  # a departure that costs no more than this over the best is as good
NEGLIGIBLE = 0.03  # of a high risk
WAITING_SAMPLES = 20  # of the days, evenly by their waiting


class Margins:
    """Of some stops with their least gaps. Times are in seconds since 1970.

    The route is driven on made-up days from one likely departure. Other times are taken to meet the same traffic.
    """

    def __init__(
        self,
        stops: Sequence[Stop],
        gaps_s: Sequence[int],
        bookings: Mapping[str, Booking],
        rides: Mapping[str, Ride],
        rules: Rules,
        promised: Mapping[str, int],
    ) -> None:
        self._stops, self._rules, self._price = stops, rules, RiskPrice.of(rules)
        self._driven_s = list(accumulate(stop.drive_s for stop in stops))
        boarding_s = (rules.boarding_s(bookings[stop.booking].aid) if stop.booking else 0 for stop in stops)
        self._boarding_variance = [0, *accumulate((rules.boarding_spread * seconds) ** 2 for seconds in boarding_s)]
        self._windows = {
            number: window_of(bookings[stop.booking], rules)
            for number, stop in enumerate(stops)
            if stop.booking and bookings[stop.booking].arrive_by == (stop.kind == StopKind.DROPOFF)
        }
        self._usual_s: list[float] = [0, *accumulate(gaps_s)]  # from the base to each stop, without waiting
        keys = [stop.booking for stop in stops if stop.kind == StopKind.PICKUP]
        self._boards_from = {key: _soonest_boarding(bookings[key], rides[key], rules, promised) for key in keys}
        passages = drive(stops, bookings, rules, self._boards_from, self._latest(0, self._price.safe_deviations), DAYS)
        gaps_by_day = [passage.arrives - before.starts for before, passage in pairwise(passages)]
        self._busy_s = list(accumulate(gaps_by_day, initial=np.zeros(DAYS)))  # as `_usual_s`, on each day
        self._usual_s = [float(busy_s.mean()) for busy_s in self._busy_s]  # now in the hours in which the legs fall
        # On each day: leaving the base before the floor forces a wait, and after a stop's ceiling makes that stop late.
        self._floor, self._ceilings = np.full(DAYS, -np.inf), {}
        for number, (stop, busy_s) in enumerate(zip(stops, self._busy_s, strict=True)):
            if stop.kind == StopKind.PICKUP:
                self._floor = np.maximum(self._floor, self._boards_from[stop.booking] - busy_s)
            if number in self._windows:
                ceiling = self._windows[number].latest - busy_s
                self._ceilings[number] = np.where(self._floor > ceiling, -np.inf, ceiling)

    def best_departures(self) -> tuple[int, int]:
        """The first and the last of them. Leaving sooner lowers the risk, but may add waiting."""
        departures = np.arange(self._latest(0, AMPLE_DEVIATIONS) - LEEWAY_S, self._latest(0, 0) + LEEWAY_S / 4, STEP_S)
        floors = np.sort(self._floor).reshape(WAITING_SAMPLES, -1).mean(axis=1)
        costs = np.maximum(0, floors[:, None] - departures).mean(axis=0)
        for ceiling in self._ceilings.values():
            late_from = np.sort(ceiling[ceiling < departures[-1]])
            costs += self._price.cost_s(np.searchsorted(late_from, departures) / DAYS)
        first, last = departures[costs <= costs.min() + AS_GOOD_S][[0, -1]].tolist()
        return round(first), round(last)

    def latest_pickups(self, number: int, departure: float) -> tuple[int, int]:
        """A driver waits for a pickup's planned time, which must not use up the margin of the stops after it.

        The first time leaves them an ample margin, and the second gives none of them a high risk.
        """
        opens = self._windows[number].earliest if number in self._windows else -math.inf
        needed = math.inf
        for later in self._ceilings:
            if later >= number:
                needed = self._last_safe(number, later, departure, at_most=needed)
        ample = min(needed, self._latest(number, AMPLE_DEVIATIONS))
        return round(max(opens, ample) + BOARDS_EARLY_S), round(max(opens, needed) + BOARDS_EARLY_S)

    def _last_safe(self, number: int, later: int, departure: float, at_most: float) -> float:
        """The time of one stop at which, with the days that are lost anyway, the risk of a later one turns high."""
        ceiling = self._ceilings[later]
        on_time = (ceiling + self._busy_s[number])[ceiling >= departure]
        allowed = min(0.5, self._price.high_from) * DAYS
        days_to_spare = int(max(allowed - (DAYS - len(on_time)), NEGLIGIBLE * allowed))
        if days_to_spare >= len(on_time):  # it is late anyway
            return min(at_most, self._latest(number, 0))
        sooner = on_time[on_time < at_most]
        return np.partition(sooner, days_to_spare)[days_to_spare] if days_to_spare < len(sooner) else at_most

    def _latest(self, number: int, deviations: float) -> float:
        """The time of a stop that leaves itself and each later one this margin."""
        return min(
            window.latest - self._gap_s(number, later) - deviations * self._deviation_s(number, later)
            for later, window in self._windows.items()
            if later >= number
        )

    def _gap_s(self, first: int, last: int) -> float:
        return self._usual_s[last] - self._usual_s[first]

    def _deviation_s(self, first: int, last: int) -> float:
        driven_s = self._driven_s[last] - self._driven_s[first]
        driving = self._rules.leg_spread**2 * driven_s + (self._rules.route_spread * driven_s) ** 2
        return math.sqrt(driving + self._boarding_variance[last] - self._boarding_variance[first])


def _soonest_boarding(booking: Booking, ride: Ride, rules: Rules, promised: Mapping[str, int]) -> float:
    """On the road, if the timetable plans it as early as it may."""
    opens = window_of(booking, rules).earliest
    if booking.arrive_by:
        opens -= most_after_pickup_s(booking, ride, rules) + BOARDS_EARLY_S
    return max(opens, max(promised.get(booking.id, 0), ride.turn.boards_from) - BOARDS_EARLY_S)
