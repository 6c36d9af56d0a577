import datetime as dt
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np

from routing.day.day import Day
from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Sites
from routing.model.booking import Aid
from routing.model.rules import Rules
from routing.review.checker import check_route
from routing.search.building import route_in_order
from tests.line_world import fleet_at, ride
from tests.routing.search.brute_force import orders, shortest_for_order


def random_case(seed, ride_count):
    """Rides that nearly fit together, under rules that each bind now and then."""
    draw = random.Random(seed)
    rules = Rules(
        pickup_early_minutes=draw.choice([0, 15, 40]),
        pickup_late_minutes=draw.choice([5, 15, 40]),
        max_ride_factor=draw.choice([1.25, 1.5, 3]),
        max_shift_minutes=draw.choice([260, 540, 540]),
        max_work_stretch_minutes=draw.choice([90, 120, 180, 330]),
        break_minutes=draw.choice([10, 30]),
        pooling=draw.random() < 0.9,
        cleaning_minutes=draw.choice([0, 0, 7]),
        min_hourly_paid_km=draw.choice([0, 0, 25]),
    )
    bookings, time = [], dt.datetime(2027, 3, 9, 8)
    for number in range(ride_count):
        time += dt.timedelta(minutes=draw.choice([3, 10, 50, 70, 100]))
        needs = {flag: draw.random() < 0.12 for flag in ("arrive_by", "guide_dog", "front_seat", "solo")}
        aid, persons = draw.choice(list(Aid)), draw.randint(1, 3)
        bookings.append(ride(str(number), f"{time:%H:%M}", 0, 1, aid=aid, persons=persons, **needs))
    fleet = fleet_at(0, 0, 0)
    fleet = replace(fleet, bases=(replace(fleet.bases[0], vehicles=("car",)), *fleet.bases[1:]))
    x, y = np.array([[draw.uniform(0, 2200) for _ in range(2 * ride_count + 3)] for _ in "xy"])
    uphill = np.maximum(0, x - x[:, None]) / 5  # so that there and back differ
    seconds = np.ceil(np.hypot(x - x[:, None], y - y[:, None]) + uphill).astype(int)
    day = Day(bookings, fleet.bases, rules, Sites(bookings, fleet, GivenMatrix(seconds, 20 * seconds)))
    return day, (bookings, fleet.bases, rules, seconds, 20 * seconds)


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
