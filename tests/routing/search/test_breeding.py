import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.darp import checked_distance
from routing.darp import solve_instance
from routing.pipeline import plan_day
from routing.search import breeding, cycles
from routing.search.crossing import crossed
from routing.search.route import ROUTE, rides_of, stops_of, with_stops
from routing.search.settings import SearchSettings
from tests.line_world import RULES, fleet_at, matrix_of, ride
from tests.routing.test_darp import made_up_city


@pytest.fixture
def totals(monkeypatch):
    """Has a short search breed, and holds the population's mean total after each generation."""
    seen, breed = [], breeding.Population.breed

    def watched(population, done):
        breed(population, done)
        seen.append(np.mean([member.total for member in population._members]))

    monkeypatch.setattr(breeding.Population, "breed", watched)
    monkeypatch.setattr(breeding, "CHILDREN", 4)
    for name, value in {"FEWEST_MEMBERS": 1, "MOST_MEMBERS": 3, "FEWEST_FIRST_MOVES": 0}.items():
        monkeypatch.setattr(cycles, name, value)
    monkeypatch.setattr(cycles, "MEMBERS_FACTOR", 1)
    return seen


def short_rides():
    draw = random.Random(1)
    return [
        ride(f"R{number}", f"{draw.randrange(8, 13):02}:{draw.randrange(60):02}", *draw.sample(range(9), 2))
        for number in range(100)
    ]


def plan_of(*groups):
    routes = np.concatenate([with_stops([2 * one + end for end in (0, 1) for one in group]) for group in groups])
    routes["key"] = [sum(1 << one for one in group) for group in groups]
    return routes.astype(ROUTE)


@pytest.mark.parametrize("seed", range(8))
def test_a_child_has_a_route_of_the_father_and_the_rest_in_the_order_of_the_mother(seed):
    mother, father = plan_of([0, 1, 2], [3, 4, 5], [6, 7]), plan_of([2, 1, 3], [5, 0, 4], [6, 7])
    first, *others = crossed(mother, father, 8, np.random.default_rng(seed))
    assert (rides_of(first).tolist(), [stops_of(route).tolist() for route in others]) in [
        ([2, 1, 3], [[8, 10, 9, 11], [12, 14, 13, 15]]),
        ([5, 0, 4], [[2, 4, 3, 5], [12, 14, 13, 15]]),
    ]


@pytest.mark.parametrize(("least_distance", "kept"), [(1, [0, 1]), (2, [0, 2])])
def test_a_member_too_close_to_a_better_one_goes_before_the_worst(least_distance, kept):
    members = [breeding.Member(None, 0, np.array(stops)) for stops in ([1, 2, 3], [1, 2, 0], [3, 1, 2])]
    assert breeding._survivors(members, 2, least_distance) == kept


def test_breeding_gains_holds_the_rules_and_is_the_same_on_any_number_of_threads(totals):
    city = made_up_city()
    one = solve_instance(city, SearchSettings(moves=400_000, threads=1))
    first_run = totals.copy()
    assert solve_instance(city, SearchSettings(moves=400_000, threads=3)) == one
    assert totals == 2 * first_run
    assert first_run[-1] < first_run[0]
    assert checked_distance(city, one.routes) == pytest.approx(one.distance)


@pytest.mark.parametrize("changes", [{}, {"on_time_target": 0.9}])
def test_a_bred_plan_keeps_its_breaks_and_a_fleet_that_is_too_small(totals, changes):
    """Two routes cannot hold 100 rides."""
    bookings, rules = short_rides(), replace(RULES, max_work_stretch_minutes=120, **changes)
    fleet = fleet_at(12, 15, vehicle_limits={"car": 1, "van": 0})
    plan = plan_day(bookings, fleet, rules, matrix_of(bookings, fleet), SearchSettings(moves=80_000, threads=2))
    assert totals
    assert sorted(route.base for route in plan.routes) == [base.id for base in fleet.bases]
    assert sum(len(route.bookings) for route in plan.routes) == len(bookings) - len(plan.unplanned) < len(bookings)
    assert any(stop.kind == "break" for route in plan.routes for stop in route.stops)


def test_breeding_after_a_cancellation_keeps_a_pinned_route_and_can_be_stopped(totals):
    bookings, fleet = short_rides(), fleet_at(12, 15, vehicle_limits={"car": 1, "van": 1})
    first = plan_day(bookings, fleet, RULES, matrix_of(bookings, fleet), SearchSettings(moves=80_000))
    pinned, other, *_ = first.routes
    left = [booking for booking in bookings if booking.id != other.bookings[0]]
    totals.clear()
    options = {"start": first, "pinned": [pinned.id], "should_stop": lambda: len(totals) >= 3}
    plan = plan_day(left, fleet, RULES, matrix_of(left, fleet), SearchSettings(moves=400_000), **options)
    assert len(totals) == 3
    assert pinned.stops in [route.stops for route in plan.routes]
    assert sorted(key for route in plan.routes for key in route.bookings) == sorted(booking.id for booking in left)
