import math
import random
from dataclasses import replace
from itertools import combinations

import numba
import numpy as np
import pytest

from benchmarks.bound import completion, fragments, pricing
from benchmarks.bound.columns import rising_bounds
from benchmarks.bound.day import encode_day
from tests.routing.search.brute_force import orders, shortest_for_order
from tests.routing.search.random_days import random_case

RIDES = 3


@pytest.fixture(autouse=True)
def uncompiled(monkeypatch):
    """Days this small take less time in plain Python than the kernels take to compile, but for the innermost."""
    for module in (completion, fragments, pricing):
        for name, value in list(vars(module).items()):
            if isinstance(value, numba.core.dispatcher.Dispatcher) and name != "_lower":
                monkeypatch.setattr(module, name, value.py_func)


def small_day(seed):
    """With the seconds of the best route for each set of rides that has one, by brute force."""
    encoded, (bookings, bases, rules, *tables) = random_case(seed, RIDES)
    bases, rules = bases[1:], replace(rules, cleaning_minutes=0, min_hourly_paid_km=rules.min_hourly_paid_km or 15)
    tables = [np.delete(np.delete(table, 2 * RIDES, 0), 2 * RIDES, 1) for table in tables]
    best = {}
    for rides in (chosen for count in range(RIDES) for chosen in combinations(range(RIDES), count + 1)):
        best[rides] = min(shortest_for_order(o, bookings, bases, rules, *tables) for o in orders(frozenset(rides)))
    routes = {rides: int(seconds) for rides, seconds in best.items() if seconds < math.inf}
    return encode_day(bookings, bases, rules, encoded.sites), routes


def best_plan_s(routes, rides):
    if not rides:
        return 0
    own = (route for route in routes if min(rides) in route and rides.issuperset(route))
    return min((routes[route] + best_plan_s(routes, rides.difference(route)) for route in own), default=math.inf)


def test_pricing_misses_no_route():
    equal = 0
    for seed in range(10):
        day, routes = small_day(seed)
        prices = np.array(random.Random(seed).choices(range(2000, 9000), k=RIDES))
        least = min([0, *(seconds - prices[list(rides)].sum() for rides, seconds in routes.items())])
        found = pricing.Pricing(day).price(prices).least.min()
        assert found <= least, seed
        equal += found == least
    assert equal >= 5  # on the other days it may make a short ride twice


def test_the_bound_is_never_above_the_best_plan_and_mostly_close_to_it():
    gaps = []
    for seed in range(20, 26):
        day, routes = small_day(seed)
        singles = {rides: seconds for rides, seconds in routes.items() if len(rides) == 1}
        if len(singles) == RIDES:
            *_, (bound, _) = rising_bounds(day, singles)
            gaps.append(1 - bound / best_plan_s(routes, frozenset(range(RIDES))))
    assert len(gaps) >= 3
    assert min(gaps) >= 0
    assert np.median(gaps) < 0.005
