"""Says so when the hourly threshold keeps much of a day from being combined, as it does with short city rides."""

from routing.errors import Message
from routing.model.rules import Rules
from routing.review.prices import under_threshold

FEWEST_SINGLES = 10  # fewer may simply lie too far apart
LEAST_PART = 1 / 3  # of the day's rides


def threshold_note(rules: Rules, *, rides: int, singles: int, paid_m: int, operating_s: int) -> Message | None:
    """`paid_m` and `operating_s` are those of the routes with a single ride."""
    many = singles >= max(FEWEST_SINGLES, LEAST_PART * rides)
    if not many or not under_threshold(rules, paid_m=paid_m, operating_s=operating_s):
        return None
    return Message(
        "{singles} of {rides} rides go singly. They make {hourly} paid km an hour, and the hourly threshold "
        "(min_hourly_paid_km) allows a route with several rides only from {threshold}. Lower it to combine more.",
        singles=singles,
        rides=rides,
        hourly=round(3.6 * paid_m / operating_s),
        threshold=f"{rules.min_hourly_paid_km:g}",
    )
