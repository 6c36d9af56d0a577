"""Money, in whole cents. Fractions keep a half cent exactly a half, which floats do not."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from routing.model.plan import Plan, Route
from routing.model.rules import Rules

HALF = Fraction(1, 2)
RATIO_OF_A_SINGLE_RIDE = HALF  # out with the passenger and back empty


@lru_cache(maxsize=256)
def exactly(setting: float) -> Fraction:
    """The decimal that the user typed, not the binary number nearest to it."""
    return Fraction(str(setting))


def cents_for(metres: int, euros_per_km: float, factor: Fraction = Fraction(1)) -> int:
    """Rounded halves up."""
    return math.floor(metres * exactly(euros_per_km) * factor / 10 + HALF)


def under_threshold(rules: Rules, *, paid_m: int, operating_s: int) -> bool:
    """Whether a route makes too few paid km an hour to be handed out as one."""
    return paid_m * 3600 < exactly(rules.min_hourly_paid_km) * 1000 * operating_s


def fee_factor(rules: Rules, *, rides: int, paid_m: int, driven_m: int, operating_s: int) -> Fraction:
    """The part of the base fee that a route earns."""
    if rides <= 1 or under_threshold(rules, paid_m=paid_m, operating_s=operating_s):
        return Fraction(1)
    ratio = Fraction(paid_m, max(driven_m, 1))
    factor = 1 - exactly(rules.fee_slope) * (ratio - RATIO_OF_A_SINGLE_RIDE)
    return min(Fraction(1), max(exactly(rules.min_fee_factor), factor))


def fee_cents(rules: Rules, *, rides: int, paid_m: int, driven_m: int, operating_s: int) -> int:
    factor = fee_factor(rules, rides=rides, paid_m=paid_m, driven_m=driven_m, operating_s=operating_s)
    return cents_for(paid_m, rules.base_fee_per_km, factor)


def route_fee_cents(route: Route, plan: Plan) -> int:
    return fee_cents(
        plan.rules,
        rides=len(route.bookings),
        paid_m=plan.paid_m(route),
        driven_m=route.driven_m,
        operating_s=route.operating_s,
    )


def priced(plan: Plan) -> Plan:
    """The plan with every route's fee set by the plan's own rules."""
    return replace(plan, routes=tuple(replace(route, fee_cents=route_fee_cents(route, plan)) for route in plan.routes))


def longest_for_threshold_s(rules: Rules, *, rides: int, paid_m: int) -> int | None:
    """How long a route may last and still earn the hourly threshold, or None if that does not apply to it."""
    if rides < 2 or not rules.min_hourly_paid_km:
        return None
    return math.floor(paid_m * 3600 / (1000 * exactly(rules.min_hourly_paid_km)))
