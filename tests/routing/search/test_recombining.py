from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy import optimize

from routing.day.encoded_day import EncodedDay
from routing.day.optimise import first_solution
from routing.day.sites import Sites
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.model.rules import Rules
from routing.roads.store import open_map
from routing.search.mix import Cooling
from routing.search.recombining import Recombination
from routing.search.relaxation import Relaxation
from routing.search.route import NO_BASE, ROUTE, costs_of, rides_in
from routing.search.threads import SearchThreads
from tests.line_world import DAY


def made_up(rides, **limits):
    """Those of 1,000 that start furthest west, so that even a few can share."""
    bookings = sorted(made_up_day(DAY, 1000, seed=3), key=lambda booking: booking.origin.point.lon)[:rides]
    fleet = made_up_fleet()
    bases = [replace(base, **limits) for base in fleet.bases]
    return EncodedDay(bookings, bases, Rules(), Sites(bookings, fleet, open_map(), rules=Rules()))


def recombined(day, moves=1_000_000):
    """From each ride's own route, so that every shared one has to be generated."""
    (solution, ledger), cooling = first_solution(day), Cooling(day.problem)
    routes = solution.routes[solution.live]
    cooling.set_for_variations()
    with ThreadPoolExecutor(1) as executor:
        threads = SearchThreads(day.problem, ledger, solution, cooling.mix, executor, 1, seed=0)
        relaxation = Relaxation(day.problem, day.ledger(), np.arange(len(day.bookings)), 0)
        recombination = Recombination(relaxation, threads, routes[routes["base"] != NO_BASE])
        while threads.moves < moves / 2:
            recombination.improve()
        return recombination.dive(lambda: min(1, 2 * threads.moves / moves - 1))


def best_partition(day, most_rides):
    ids = [booking.id for booking in day.bookings]
    sets = (part for size in range(1, most_rides + 1) for part in combinations(ids, size))
    routes = np.array([route for part in sets if (route := day.best(part)) is not None], ROUTE)
    holds = np.zeros((len(ids), len(routes)))
    holds[rides_in(routes)[::-1]] = 1
    return optimize.milp(costs_of(day.problem, routes), constraints=(holds, 1, 1), integrality=1).fun


def test_generated_routes_come_close_to_the_best_partition_there_is():
    day = made_up(16)
    routes, best = recombined(day), best_partition(day, most_rides=5)
    assert sorted(rides_in(routes)[1]) == list(range(16))
    assert costs_of(day.problem, routes).sum() == pytest.approx(best, rel=0.01)
    assert best_partition(day, most_rides=1) > 1.1 * best


def test_no_ride_and_no_vehicle_is_used_twice():
    day = made_up(300, vehicles=("van",), vehicle_limits={"van": 1})
    routes = recombined(day)
    assert np.bincount(rides_in(routes)[1]).max() == np.bincount(routes["base"]).max() == 1
    assert routes["ride_count"].sum() > 250


def test_a_firm_with_too_much_gets_a_price_above_that_of_one_with_too_little():
    day = made_up(20)
    (solution, _), ledger = first_solution(day), day.ledger()
    routes = solution.routes[solution.live]
    busy = ledger.firm_of_base[routes["base"][0]]
    idle = np.setdiff1d(np.arange(len(ledger.firms)), ledger.firm_of_base[routes["base"]])[0]
    ledger.firms["target_m"][idle] = routes["paid_m"].sum()
    relaxation = Relaxation(day.problem, ledger, np.arange(20), most_price=0.001)
    relaxation.add(routes)
    relaxation.solve(effort=50)
    assert relaxation.prices[[busy, idle]] == pytest.approx([0.001, -0.001], rel=0.05)


def test_a_refit_leaves_the_fixed_rides_and_the_first_answer_alone():
    day = made_up(20)
    solution, _ = first_solution(day)
    routes, whole = solution.routes[solution.live], Relaxation(day.problem, day.ledger(), np.arange(20), 0)
    whole.add(routes)
    whole.solve(effort=50)
    duals, part = whole.duals, whole.around(routes[:15])
    part.solve()
    assert sorted(rides_in(part.routes)[1]) == np.flatnonzero(part.is_open).tolist() == [15, 16, 17, 18, 19]
    assert (whole.duals == duals).all() and whole.ledger.firms["paid_m"].sum() == 0
