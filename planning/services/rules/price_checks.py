"""What helps a planner to see that a price is right."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from planning.wording import euro
from routing.model.rules import Rules
from routing.review.prices import cents_for, fee_cents

USUAL_EUROS_A_KM = (0.25, 10)


class Example(NamedTuple):
    rides: int
    paid_m: int
    driven_m: int
    fee_cents: int
    margin_cents: int


def examples(prices: dict[str, float]) -> list[Example]:
    """A ride alone, out and back, and a well combined route."""
    rules, found = Rules.from_dict(prices | {"min_hourly_paid_km": 0}), []
    for rides, paid_m, driven_m in ((1, 50_000, 100_000), (4, 200_000, 220_000)):
        fee = fee_cents(rules, rides=rides, paid_m=paid_m, driven_m=driven_m, operating_s=0)
        found.append(Example(rides, paid_m, driven_m, fee, cents_for(paid_m, rules.revenue_per_km) - fee))
    return found


def doubts(prices: dict[str, float]) -> dict[str, str]:
    """By setting: a price that is allowed, but more likely a slip of the decimal sign."""
    lowest, highest = USUAL_EUROS_A_KM
    doubt = _("%(price)s a km is unusual: a ride of 50 km would come to %(total)s.")
    return {
        key: doubt % {"price": euro(round(100 * prices[key])), "total": euro(cents_for(50_000, prices[key]))}
        for key in ("base_fee_per_km", "revenue_per_km")
        if key in prices and not lowest <= prices[key] <= highest
    }
