"""An outline may only rule out a place for a ride if the exact schedule does too."""

import math
import random
from collections import Counter
from itertools import combinations_with_replacement, permutations

import numba
import numpy as np

from routing.linking import OuterCompiler
from routing.search.building import route_in_order
from routing.search.openings import clear_openings, copy_part, insert, list_openings, outlined_cost
from routing.search.outline import leaves_time, outline_of
from routing.search.route import ROUTE, costs_of, rides_of, stops_of, with_stops
from routing.search.workspace import MOST_OPENINGS, OPENING
from tests.routing.search.random_days import random_case

outer = numba.njit(_nrt=False, pipeline_class=OuterCompiler)  # a hot kernel that is not kept on disk


def listed_for(day, host, ride):
    """Inner kernels have no Python entry, so these are called through one."""
    orders = np.zeros(MOST_OPENINGS, ROUTE)
    _list(day.problem, day.work, host, ride, orders)
    openings = zip(day.work["openings"]["least_added"], orders, strict=True)
    return {tuple(stops_of(order)): least for least, order in openings if least < 1e8}


@outer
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


@outer
def _outlined(problem, work, route):
    outline = outline_of(problem, work, route)
    return outlined_cost(problem, outline) if leaves_time(outline) else math.inf


def test_an_outline_refuses_no_order_that_holds_and_most_that_do_not():
    orders = [one for one in permutations(range(6)) if all(one.index(stop) < one.index(stop + 1) for stop in (0, 2, 4))]
    seen = Counter()
    for seed in range(60):
        day, _ = random_case(seed, 3)
        for number, order in enumerate(orders, 1):
            route, found = with_stops(order)[0], route_in_order(day.problem, day.ledger(), day.work, order)
            route["made_in"] = number
            least = _outlined(day.problem, day.work, route)
            assert found is None or least <= costs_of(day.problem, found), (seed, order)
            seen[found is not None, least < math.inf] += 1
    assert seen[True, True] > 30, seen
    assert seen[False, False] > 3 * seen[False, True], seen


@outer
def _take_out_and_put_back(route, mask, ride, opening, part, whole):
    copy_part(route, mask, part)
    insert(part, ride, opening, whole)


def test_a_ride_that_is_taken_out_and_put_back_leaves_the_route_as_it_was():
    order = [8, 2, 9, 6, 3, 7]
    route, part, whole, opening = with_stops(order)[0], *np.zeros(2, ROUTE), np.zeros(1, OPENING)[0]
    opening["boards"], opening["alights"] = 1, 3
    _take_out_and_put_back(route, 0b101, 1, opening, part, whole)
    assert stops_of(part).tolist() == [8, 9, 6, 7]
    assert (stops_of(whole).tolist(), rides_of(whole).tolist()) == (order, [4, 1, 3])
    assert whole["key"] == route["key"] != part["key"]
