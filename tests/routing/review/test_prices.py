import pytest

from routing.model.rules import Rules
from routing.review.prices import fee_cents

HOUR = 3600


@pytest.mark.parametrize(
    ("rides", "paid_m", "driven_m", "operating_s", "cents"),
    [
        (1, 61_000, 137_700, 2 * HOUR, 9150),  # alone: 61 km x 1.50
        (1, 100_000, 100_000, HOUR, 15_000),  # alone, however good the ratio
        (2, 100_000, 250_000, 2 * HOUR, 15_000),  # a ratio of 0.4 earns no more than the base fee
        (2, 100_000, 200_000, 2 * HOUR, 15_000),  # 0.5
        (3, 180_000, 200_000, 3 * HOUR, 21_600),  # 0.9: 1 - 0.5 x 0.4 = 0.8
        (4, 260_000, 200_000, 3 * HOUR, 23_400),  # 1.3: exactly the floor of 0.6
        (6, 400_000, 200_000, 3 * HOUR, 36_000),  # 2.0: held at the floor
        (2, 120_000, 120_000, 3 * HOUR, 13_500),  # exactly 40 km an hour is a route: 0.75
        (2, 120_000, 120_000, 3 * HOUR + 1, 18_000),  # a second longer, and it is paid as single rides
        (2, 119_999, 120_000, 3 * HOUR, 18_000),  # so too a metre less
        (1, 30, 60, 60, 5),  # 4.5 cents goes up, not to the even 4
        (1, 0, 0, 0, 0),
    ],
)
def test_fees_match_examples_worked_by_hand(rides, paid_m, driven_m, operating_s, cents):
    assert fee_cents(Rules(), rides=rides, paid_m=paid_m, driven_m=driven_m, operating_s=operating_s) == cents


def test_a_half_cent_that_floats_would_round_down():
    assert 900 / 10 * 1.15 < 103.5
    assert fee_cents(Rules(base_fee_per_km=1.15), rides=1, paid_m=900, driven_m=1800, operating_s=120) == 104
