import datetime as dt

import numpy as np
import pytest

from routing.review.workload import Estimate, OwnDay, PastDay, growth_of, likely_rides, likely_work

MONDAY = dt.date(2027, 3, 1)
NEXT_MONDAY = MONDAY + dt.timedelta(21)


def three_weeks(rides, booked):
    days = [MONDAY + dt.timedelta(number) for number in range(21)]
    return [PastDay(date, rides(date), rides(date), booked(rides(date))) for date in days]


def test_bookings_that_always_come_at_one_pace_are_scaled_up():
    past = three_weeks(lambda date: 1000 + 10 * date.day, lambda rides: [rides, rides, rides // 2])
    assert likely_rides(past, NEXT_MONDAY, 2, 700).value == pytest.approx(1400)


@pytest.mark.parametrize("booked", [None, [0, 0, 0], [900] * 3], ids=["not stored", "never early", "upload is late"])
def test_without_early_bookings_the_weekday_decides(booked):
    past = three_weeks(lambda date: 1500 if date.weekday() else 1000, lambda rides: booked)
    assert likely_rides(past, NEXT_MONDAY, 2, 0) == (1000, 0)


def test_work_follows_the_share_and_the_size_of_the_day():
    own = [OwnDay(1000, 0.1, {"hours": 90})] * 3
    assert likely_work(own, Estimate(2000, 0), 0.15, growth=1)["hours"] == pytest.approx((270, 270, 270))


def test_growth_is_learnt_from_days_of_different_sizes():
    assert growth_of([PastDay(MONDAY, rides, rides**0.8, None) for rides in (500, 1000, 2000)]) == pytest.approx(0.8)


def test_the_range_holds_about_as_often_as_it_says_after_only_a_week():
    held = 0
    for *past, actual in np.random.default_rng(1).normal(100, 10, (500, 8)):
        own = [OwnDay(1000, 0.1, {"hours": hours}) for hours in past]
        low, _, high = likely_work(own, Estimate(1000, 0), 0.1, growth=0.9)["hours"]
        held += low <= actual <= high
    assert held / 500 == pytest.approx(0.8, abs=0.04)
