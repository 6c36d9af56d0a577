import datetime as dt
import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from routing.pipeline import plan_day
from routing.review.kpis import plan_kpis
from routing.roads.store import open_map
from routing.search.settings import SearchSettings
from tests.line_world import DAY, fleet_at, ride, searched, times

NO_SLACK = {"pickup_early_minutes": 0, "pickup_late_minutes": 0}
BACK_TO_BACK = [ride("A", "10:00", 0, 60), ride("B", "10:31", 60, 0)]  # one minute to spare, after an hour's drive


def test_the_forecast_of_one_leg_is_that_of_a_lognormal():
    [route] = searched([ride("A", "10:00", 30, 40)], pickup_late_minutes=3, route_spread=0).routes
    variance = math.log1p(4.2**2 / 1800)
    log_of_leg = NormalDist(math.log(1800) - variance / 2, variance**0.5)
    assert route.late_risks["A"] == pytest.approx(1 - log_of_leg.cdf(math.log(1800 + 180)), abs=0.03)
    assert route.stops[1].forecast.late_s == pytest.approx(math.exp(log_of_leg.inv_cdf(0.9)) - 1800, abs=30)


def test_on_a_road_without_chance_everybody_is_on_time():
    plan = searched(BACK_TO_BACK, leg_spread=0, route_spread=0, boarding_spread=0, on_time_target=0.98)
    assert (len(plan.routes), plan_kpis(plan)["on_time"]) == (1, 1)


def test_without_a_target_a_tight_link_is_planned_and_shows_its_risk():
    [route] = searched(BACK_TO_BACK).routes
    assert route.late_risks == {"A": 0, "B": pytest.approx(0.45, abs=0.06)}


def test_with_a_target_the_tight_link_is_given_up():
    plan = searched(BACK_TO_BACK, on_time_target=0.98)
    assert len(plan.routes) == 2
    assert plan_kpis(plan)["on_time"] > 0.98


def test_a_longer_drive_gets_a_wider_margin():
    def margin_s(km):
        [route] = searched([ride("A", "12:00", km, km + 1)], on_time_target=0.98, **NO_SLACK).routes
        assert route.late_risks["A"] < 0.1
        return route.operating_s - route.driving_s

    assert 0 < 2 * margin_s(10) < margin_s(120)


def test_a_pickup_that_runs_no_risk_stays_at_its_booked_time():
    [route] = searched([ride("A", "12:00", 2, 30)], on_time_target=0.98).routes
    assert times(route)[:2] == ["11:58 start", "12:00 pickup A"]


def test_a_ride_that_cannot_have_its_margin_is_still_planned():
    plan = searched([ride("A", "12:00", 60, 0)], on_time_target=0.98, max_shift_minutes=120, **NO_SLACK)
    assert plan.routes[0].late_risks["A"] > 0.4


def test_margins_give_way_when_vehicles_are_scarce():
    fleet = fleet_at(0, vehicle_limits={"car": 1, "van": 0})
    assert searched(BACK_TO_BACK, fleet, on_time_target=0.98).unplanned == ()


def test_a_margin_does_not_leave_before_the_base_opens():
    fleet = fleet_at(0, opens=dt.time(11))
    [route] = searched([ride("A", "12:00", 60, 0)], fleet, on_time_target=0.98, **NO_SLACK).routes
    assert times(route)[0] == "11:00 start"


def test_a_ride_near_its_limit_shows_the_risk_of_passing_it():
    plan = searched([ride("A", "10:00", 0, 180)], max_ride_factor=1)
    assert plan_kpis(plan)["within_ride_limit"] == pytest.approx(0.7, abs=0.05)


@pytest.fixture(scope="module")
def plan_with():
    bookings, fleet, rules = made_up_day(DAY, 150, seed=1), made_up_fleet(), Rules(traffic=STANDARD_TRAFFIC)

    def plan(target, threads=1):
        settings = SearchSettings(moves=320_000, threads=threads)
        return plan_day(bookings, fleet, replace(rules, on_time_target=target), open_map(), settings)

    return plan


def test_a_day_reaches_its_target_and_pays_for_it_in_hours(plan_with):
    bare, punctual = plan_kpis(plan_with(0)), plan_kpis(plan_with(0.98))
    assert bare["on_time"] < 0.95
    assert min(punctual["on_time"], punctual["within_ride_limit"]) >= 0.98
    assert bare["operating_hours"] < punctual["operating_hours"] < 1.1 * bare["operating_hours"]


def test_a_punctual_plan_is_the_same_on_any_number_of_threads(plan_with):
    assert plan_with(0.98, threads=1) == plan_with(0.98, threads=3)
