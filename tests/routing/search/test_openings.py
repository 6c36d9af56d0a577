"""An outline may only rule out a place for a ride if the exact schedule does too."""

import math
import random
from collections import Counter
from itertools import combinations_with_replacement

import numba
import numpy as np

from routing.search.building import route_in_order
from routing.search.openings import clear_openings, insert, list_openings
from routing.search.outline import outline_of
from routing.search.route import ROUTE, costs_of, stops_of
from routing.search.workspace import MOST_OPENINGS
from tests.routing.search.random_days import random_case


def listed_for(day, host, ride):
    """Inner kernels have no Python entry, so these are called through one."""
    orders = np.zeros(MOST_OPENINGS, ROUTE)
    _list(day.problem, day.work, host, ride, orders)
    openings = zip(day.work["openings"]["least_added"], orders, strict=True)
    return {tuple(stops_of(order)): least for least, order in openings if least < 1e8}


@numba.njit
def _list(problem, work, host, ride, orders):
    clear_openings(work, 1e8)
    list_openings(problem, work, outline_of(problem, work, host), ride, 0, 0.0)
    for rank in range(MOST_OPENINGS):
        insert(host, ride, work.openings[rank], orders[rank])


def test_every_place_that_holds_is_listed_for_no_more_than_it_costs():
    seen = Counter()
    for seed in range(600):
        day, _ = random_case(seed, 4)
        ride = random.Random(seed).randrange(4)
        host = day.best([booking.id for number, booking in enumerate(day.bookings) if number != ride])
        if host is None:
            continue
        stops, listed = stops_of(host).tolist(), listed_for(day, host, ride)
        crowded_out_from = max(listed.values()) if len(listed) == MOST_OPENINGS else math.inf
        for boards, alights in combinations_with_replacement(range(len(stops) + 1), 2):
            order = (*stops[:boards], 2 * ride, *stops[boards:alights], 2 * ride + 1, *stops[alights:])
            found = route_in_order(day.problem, day.ledger(), day.work, order)
            if found is not None:
                assert listed.get(order, crowded_out_from) <= costs_of(day.problem, found), (seed, order)
            seen[found is not None, order in listed] += 1
    assert seen[True, True] > 100, seen
    assert seen[False, False] > 10 * seen[False, True], seen
