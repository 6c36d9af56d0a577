"""A and B share well, and so do C and D. Each of two plans knows only one of those pairs."""

import numpy as np
import pytest

from routing.day.encoded_day import EncodedDay
from routing.day.sites import Sites
from routing.search.ledger import enter_routes
from routing.search.merging import merged
from routing.search.route import ROUTE, rides_of
from tests.line_world import RULES, fleet_at, matrix_of, ride

BOOKINGS = [ride("A", "10:00", 5, 40), ride("B", "10:05", 6, 41), ride("C", "16:00", 5, 40), ride("D", "16:05", 6, 41)]


@pytest.fixture
def merge():
    fleet = fleet_at(0)
    day = EncodedDay(BOOKINGS, fleet.bases, RULES, Sites(BOOKINGS, fleet, matrix_of(BOOKINGS, fleet), rules=RULES))

    def merge(ours, theirs, free=100, penalty=lambda paid_m: 0 * paid_m[..., 0]):
        ours, theirs = (np.array([day.best(rides) for rides in plan.split()], ROUTE) for plan in (ours, theirs))
        ledger = day.ledger()
        enter_routes(ledger, ours)
        ledger.free_vehicles[:] = free
        routes = merged(day.problem, ledger, ours, theirs, penalty)
        return " ".join(sorted("".join("ABCD"[number] for number in rides_of(route)) for route in routes))

    return merge


def test_each_group_comes_from_the_plan_that_does_it_better(merge):
    assert merge("AB C D", "A B CD") == merge("A B CD", "AB C D") == "AB CD"


def test_a_group_that_leaves_a_ride_out_is_never_the_better(merge):
    assert merge("AB C D", "A C") == "AB C D"


def test_a_group_is_taken_only_if_its_vehicles_are_free(merge):
    assert (merge("A CD", "AB CD", free=0), merge("CD", "AB CD", free=0)) == ("AB CD", "CD")


def test_a_group_is_taken_only_if_its_gain_outweighs_the_penalty(merge):
    def over_100_km(weight):
        return lambda paid_m: weight * (paid_m[..., 0] > 100_000)

    assert [merge("AB", "AB CD", penalty=over_100_km(weight)) for weight in (1, 1e9)] == ["AB CD", "AB"]
