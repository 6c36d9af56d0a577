"""Made-up routes of a Wednesday, driven in traffic that is known."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from routing.learning.lessons import learn
from routing.learning.observations import DrivenStop, boardings_of, legs_of
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from routing.punctuality.clock import clock_of

WEDNESDAY, OLD = dt.date(2027, 3, 10), Rules(traffic=STANDARD_TRAFFIC)
FACTORS = [{8: 1.9, 9: 1.4, 16: 1.6, 17: 1.7}.get(hour, 1.1) for hour in range(24)]
TRUE = Rules(
    traffic=replace(STANDARD_TRAFFIC, weekday=FACTORS),
    boarding_minutes={"none": 1, "wheelchair": 8},
    leg_spread=3,
    route_spread=0.06,
    boarding_spread=0.25,
)


def driven(count, spoil=lambda random, arrived, departed: (arrived, departed)):
    random, clock = np.random.default_rng(1), clock_of(TRUE, WEDNESDAY)

    def luck(spread):
        variance = np.log1p(spread**2)
        return random.lognormal(-variance / 2, variance**0.5)

    for _ in range(count):
        time = dt.datetime.combine(WEDNESDAY, dt.time(7), TRUE.zone).timestamp() + random.uniform(0, 10 * 3600)
        pace, route = luck(TRUE.route_spread), [DrivenStop(time, None, time, 0, 0)]
        for free_s in random.integers(300, 3000, 6).tolist():
            usual_s, aid = pace * float(clock.leaving_at(time, free_s)), ("none", "wheelchair")[free_s % 2]
            arrived = time + usual_s * luck(TRUE.leg_spread / usual_s**0.5)
            time = arrived + TRUE.boarding_s(aid) * luck(TRUE.boarding_spread)
            route.append(DrivenStop(arrived, *spoil(random, arrived, time), free_s, 0, aids=(aid,)))
        yield route


def late(random, *times):
    return [time + random.uniform(0, 1200) * (random.random() < 0.1) for time in times]


def forgotten(random, *times):
    return [None if random.random() < 0.2 else time for time in times]


def batched(random, arrived, departed):
    return (departed - 2 if random.random() < 0.3 else arrived), departed


@pytest.mark.parametrize("spoil", [late, forgotten, batched])
def test_the_true_values_are_found_however_the_taps_go_wrong(spoil):
    lessons = learn(driven(1200, spoil), OLD)
    assert lessons.traffic("learnt").weekday[8:20] == approx(FACTORS[8:20], abs=0.04)
    settings = lessons.settings()
    assert settings.pop("boarding_minutes") == TRUE.boarding_minutes
    assert settings == approx({"leg_spread": 3, "route_spread": 0.06, "boarding_spread": 0.25}, rel=0.15)


def test_hours_and_kinds_of_day_that_were_not_driven_keep_their_old_factors():
    learnt = learn(driven(200), OLD).traffic("learnt")
    assert (learnt.weekday[:7], learnt.saturday) == (STANDARD_TRAFFIC.weekday[:7], STANDARD_TRAFFIC.saturday)
    assert learnt.weekday[8] > 1.7


@pytest.mark.parametrize("routes", [0, 1, 5])
def test_a_few_routes_change_nothing(routes):
    lessons = learn(driven(routes), OLD)
    assert lessons.is_empty
    assert replace(OLD, traffic=lessons.traffic("standard"), **lessons.settings()) == OLD


def test_a_leg_with_time_to_spare_says_nothing_of_the_road_and_cleaning_is_no_driving():
    start = DrivenStop(0, None, 0, 0, 0)
    assert list(legs_of([start, DrivenStop(3000, 2900, None, 1000, wait_s=2000)])) == []
    assert list(legs_of([start, DrivenStop(1600, 1700, None, 1000, 0, cleaning_s=600)])) == [(600, 1100, 1000)]


def test_waiting_at_a_pickup_is_no_boarding():
    early, in_time = (DrivenStop(1000, arrived, 1200, 0, 0, aids=("none",), is_pickup=True) for arrived in (400, 1050))
    assert [boarding.seconds for boarding in boardings_of([early, in_time])] == [150]
