import math
import random
from collections import Counter

from routing.review.checker import check_route
from routing.search.building import route_in_order
from tests.routing.search.brute_force import orders, shortest_for_order
from tests.routing.search.random_days import random_case


def breaks_in(day, found):
    """Also holds the route's timetable against the checker and against the search's duration."""
    [route] = day.decode([found])
    bookings = {booking.id: booking for booking in day.bookings}
    assert check_route(route, bookings, day.bases[found["base"]], day.sites.rides, day.rules) == []
    assert route.operating_s == found["duration_s"]
    return sum(stop.kind == "break" for stop in route.stops)


def test_the_schedule_of_an_order_is_the_shortest_there_is():
    seen = Counter()
    for seed in range(600):
        day, case = random_case(seed, 5)
        draw = random.Random(seed)
        turn = {(ride, end): ride + end * draw.choice([0.5, 0.5, 0.5, 1.5]) for ride in range(5) for end in (0, 1)}
        order = sorted((stop for stop in turn if stop[0] < 2 + seed % 4), key=turn.get)
        found = route_in_order(day.problem, day.ledger(), day.work, [2 * ride + end for ride, end in order])
        assert (math.inf if found is None else found["duration_s"]) == shortest_for_order(order, *case), seed
        seen["impossible" if found is None else min(2, breaks_in(day, found))] += 1
    assert min(seen[kind] for kind in ("impossible", 0, 1, 2)) >= 10, seen


def test_the_order_found_for_a_set_is_the_best_of_all():
    seen = Counter()
    for seed in range(120):
        day, case = random_case(seed, 3)
        found = day.best(["0", "1", "2"])
        best = min(shortest_for_order(order, *case) for order in orders(frozenset(range(3))))
        assert (math.inf if found is None else found["duration_s"]) == best, seed
        seen["impossible" if found is None else min(1, breaks_in(day, found))] += 1
    assert min(seen[kind] for kind in ("impossible", 0, 1)) >= 10, seen
