"""Whole days. `plan_day` raises if the checker refuses its plan, so every test here also holds the rules."""

import random
import time
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from routing import memory
from routing.day import optimise
from routing.day.assembly import UnsoundPlan
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.errors import InputError
from routing.model.plan import Cause, Mode
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.review.areas import Areas
from routing.review.fairness import outside_band
from routing.review.kpis import plan_kpis
from routing.roads.store import open_map
from routing.search.mix import RIDES_IN_A_LONG_ROUTE
from routing.search.settings import SearchSettings
from tests.line_world import DAY, RULES, fleet_at, matrix_of, ride


@cache
def day_of(rides):
    return made_up_day(DAY, rides, seed=3)


def plan_made_up(rides=150, moves=200_000, rules=None, fleet=None, threads=1, seed=0, **options):
    bookings, settings = day_of(rides), SearchSettings(moves=moves, threads=threads, seed=seed)
    return plan_day(bookings, fleet or made_up_fleet(), rules or Rules(), open_map(), settings, **options)


def hours(plan):
    return plan_kpis(plan)["operating_hours"]


@pytest.mark.parametrize("mode", [Mode.OPTIMISED, Mode.PER_SUBCONTRACTOR])
def test_moves_and_a_seed_give_one_plan_on_any_number_of_threads(mode):
    moves = 2_200_000 if mode == Mode.OPTIMISED else 50_000  # the first is enough to recombine and refit too
    one, other = (plan_made_up(moves=moves, threads=threads, mode=mode) for threads in (1, 5))
    assert other == one


def test_another_seed_gives_another_plan():
    assert plan_made_up(seed=1).routes != plan_made_up(seed=2).routes


def test_the_baselines_keep_rides_in_their_area_and_cost_more():
    plans = {mode: plan_made_up(moves=100_000, mode=mode) for mode in Mode}
    areas = Areas(made_up_fleet().bases)
    home = {booking.id: areas.base_of(booking.origin) for booking in day_of(150)}
    for route in plans[Mode.SINGULAR].routes:
        assert [home[key].id for key in route.bookings] == [route.base]
    for route in plans[Mode.PER_SUBCONTRACTOR].routes:
        assert {home[key].subcontractor for key in route.bookings} == {route.subcontractor}
    assert hours(plans[Mode.OPTIMISED]) < hours(plans[Mode.PER_SUBCONTRACTOR]) < hours(plans[Mode.SINGULAR])


def test_fairness_brings_the_firms_inside_their_bands():
    unfair, fair = plan_made_up(1000, 100_000, Rules(fairness=False)), plan_made_up(1000, 3_000_000)
    assert len(outside_band(unfair)) > 40
    assert len(outside_band(fair)) <= 6


def test_a_day_too_small_to_be_fair_sends_no_taxi_far_for_nothing():
    unfair, fair = (plan_made_up(12, 50_000, Rules(fairness=fairness)) for fairness in (False, True))
    assert hours(fair) <= 1.01 * hours(unfair)
    assert len(outside_band(fair)) > 50


def test_a_firm_that_is_out_gets_nothing_and_the_others_its_share():
    fleet = made_up_fleet()
    out, *others = fleet.subcontractors
    plan = plan_made_up(fleet=replace(fleet, subcontractors=(replace(out, available=False), *others)))
    assert out.code not in {route.subcontractor for route in plan.routes}
    assert (plan.shares[out.code], sum(plan.shares.values())) == (0, pytest.approx(1))


def test_a_limited_fleet_is_never_exceeded_and_the_rest_is_unplanned_for_that_reason():
    bookings = [ride(f"{time}-{n}", time, 0, 20, solo=True) for time in ("09:00", "10:00", "11:00") for n in range(3)]
    fleet = fleet_at(0, vehicle_limits={"car": 1, "van": 1})
    plan = plan_day(bookings, fleet, RULES, matrix_of(bookings, fleet), SearchSettings(moves=100_000))
    assert Counter(route.vehicle for route in plan.routes) == {"car": 1, "van": 1}
    assert [entry.cause for entry in plan.unplanned] == [Cause.FLEET] * 3


def test_each_objective_wins_on_its_own_measure():
    time, distance = (
        plan_kpis(plan_made_up(moves=400_000, rules=Rules(objective=objective, fairness=False, min_hourly_paid_km=0)))
        for objective in ("time", "distance")
    )
    assert distance["driven_km"] < time["driven_km"]
    assert time["operating_hours"] < distance["operating_hours"]


def test_improving_keeps_pinned_routes_and_never_makes_the_plan_worse():
    rules = Rules(fairness=False)
    first = plan_made_up(moves=5000, rules=rules)
    pinned = first.routes[::4]
    better = plan_made_up(rules=rules, start=first, pinned=[route.id for route in pinned])
    assert set(pinned) <= set(better.routes)
    assert hours(better) < hours(first)
    assert hours(plan_made_up(moves=100, rules=rules, start=better)) <= hours(better)


def test_stopping_gives_the_best_plan_so_far():
    seen = []
    plan = plan_made_up(moves=10**12, report=seen.append, should_stop=lambda: any(step.moves for step in seen))
    assert len(plan.rides) == 150
    assert hours(plan) < hours(plan_made_up(moves=0))


def test_a_deadline_that_has_passed_still_gives_a_whole_plan():
    assert len(plan_made_up(moves=10**12, deadline=time.monotonic() - 1).rides) == 150


def test_a_plan_that_the_checker_refuses_is_never_returned(monkeypatch):
    monkeypatch.setattr(optimise.EncodedDay, "decode", lambda day, routes: [])
    with pytest.raises(UnsoundPlan):
        plan_made_up(moves=0)


def test_a_day_too_big_for_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "memory_available", lambda: 10**8)
    with pytest.raises(InputError, match="150 rides need about 0.6 GB of memory"):
        plan_made_up()


def test_short_rides_make_long_routes_that_keep_their_breaks_on_any_number_of_threads():
    draw, fleet, rules = random.Random(1), fleet_at(45), replace(RULES, max_work_stretch_minutes=120)
    bookings = [
        ride(f"R{number}", f"{draw.randrange(8, 16):02}:{draw.randrange(60):02}", *draw.sample(range(9), 2))
        for number in range(120)
    ]
    one, other = (
        plan_day(bookings, fleet, rules, matrix_of(bookings, fleet), SearchSettings(moves=300_000, threads=threads))
        for threads in (1, 2)
    )
    assert one == other
    assert not one.unplanned
    assert len(bookings) / len(one.routes) > 1.5 * RIDES_IN_A_LONG_ROUTE
    assert any(stop.kind == "break" for route in one.routes for stop in route.stops)
