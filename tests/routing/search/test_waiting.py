import numpy as np
import pytest

from routing.search.mix import MIX, MOST_WAITING
from routing.search.route import NO_BASE, ROUTE
from routing.search.waiting import urge_waiting_rides
from tests.routing.search.random_days import random_case


def urged(waiting, moments):
    (day, _), mix, routes = random_case(0, MOST_WAITING + 2), np.zeros(1, MIX)[0], np.zeros(MOST_WAITING + 2, ROUTE)
    routes["rides"][:, 0], routes["base"][:waiting] = np.arange(len(routes)), NO_BASE
    for cooled in moments:
        urge_waiting_rides(day.problem, mix, routes, cooled)
    return day.problem.details["urgency"][0::2][:3].tolist(), mix["waiting"][: mix["waiting_count"]].tolist()


def test_a_ride_grows_more_urgent_for_as_long_as_it_has_no_vehicle():
    assert urged(2, [0.1, 0.2, 0.3]) == (pytest.approx([0.3, 0.3, 0]), [0, 1])


def test_the_end_of_a_cooling_counts_all_rides_alike():
    assert urged(2, [0.1, 0.9]) == ([0, 0, 0], [])


def test_no_ride_is_urged_where_the_fleet_is_far_too_small():
    assert urged(MOST_WAITING + 1, [0.1]) == ([0, 0, 0], [])
