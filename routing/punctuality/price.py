"""What a risk is worth in operating time. The search, the timetable and the edits all trade the two at this price."""

import math
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import Any, NamedTuple, Self

import numpy as np

from routing.model.plan import Route
from routing.model.rules import Rules

# Over the part of the rides that may miss: a target of 98% prices a late ride at 12 minutes, and a long one at 25.
LATE_RIDE_S, LONG_RIDE_S = 14, 30
HIGH_RISK = 4.4  # times that part
HIGH_RISK_WEIGHT = 70
TYPICAL_DEVIATION_S = 400  # of the time of a stop
SKEW_DEVIATIONS = 0.1  # delays have a longer tail than the normal distribution


class RiskPrice(NamedTuple):
    """An average alone would let a few passengers be late every other day, so a high risk costs more."""

    late_s: float  # of a ride that is certain to be late, at the rate of a low risk
    long_s: float  # and of one that lasts too long
    high_from: float
    high_s: float  # added, for the part of a risk above `high_from`

    @classmethod
    def of(cls, rules: Rules) -> Self:
        allowed = 1 - rules.on_time_target
        late_s, long_s = (LATE_RIDE_S / allowed, LONG_RIDE_S / allowed) if rules.on_time_target else (0, 0)
        return cls(late_s, long_s, HIGH_RISK * allowed, HIGH_RISK_WEIGHT * late_s)

    @property
    def safe_deviations(self) -> float:
        """The margin, in standard deviations, beyond which a second of waiting no longer buys a second of risk."""
        high_until = -NormalDist().inv_cdf(min(0.5, self.high_from)) + SKEW_DEVIATIONS
        return max(_break_even(self.late_s), min(high_until, _break_even(self.late_s + self.high_s)))

    def cost_s(self, risk: Any) -> Any:
        """Of one risk, or of an array."""
        return self.late_s * risk + self.high_s * np.maximum(0, risk - self.high_from)

    def of_stops(self, risks: Iterable[Sequence[float]]) -> float:
        """Each stop has its risk of being late, and of too long a ride."""
        return sum(
            self.late_s * late + self.high_s * max(0, late - self.high_from) + self.long_s * long
            for late, long in risks
        )


def _break_even(price_s: float) -> float:
    return math.sqrt(2 * math.log(max(1, price_s / (TYPICAL_DEVIATION_S * math.sqrt(2 * math.pi)))))


def risk_cost_s(route: Route, rules: Rules) -> float:
    """To add to the operating time of a route that has its forecast. It is 0 without a target."""
    forecasts = (stop.forecast for stop in route.stops if stop.forecast)
    return RiskPrice.of(rules).of_stops((one.late_risk, one.long_risk) for one in forecasts)
