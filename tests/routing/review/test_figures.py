from dataclasses import replace

import pytest

from routing.model.fleet import Base
from routing.model.place import Location, Point
from routing.model.rules import Rules
from routing.review.areas import Areas
from routing.review.fairness import outside_band, standings
from routing.review.kpis import plan_kpis
from routing.review.savings import Savings, savings
from routing.review.totals import Totals, plan_totals, totals_by_subcontractor


@pytest.fixture
def day(road):
    road.book("A", "10:00", 10, 60)
    road.book("B", "10:10", 20, 60)
    road.book("C", "12:00", 0, 30, arrive_by=True)
    road.drive("09:40 start, 09:50 +A, 10:15 +B, 10:55 -A, 10:55 -B, 11:55 end")
    road.drive("11:25 start, 11:25 +C, 11:55 -C, 12:25 end", subcontractor="S2")
    return road


def test_the_figures_of_a_plan(day):
    assert plan_kpis(day.plan) == {
        "paid_km": 120,
        "driven_km": 180,
        "operating_hours": 3.25,
        "driving_hours": 3,
        "combination_ratio": 0.667,
        "hourly_paid_km": 36.923,
        "multi_ride_share": 0.667,
    }
    totals = plan_totals(day.plan, day.bookings)
    assert (totals.empty_km, totals.peak_vehicles, totals.paid_km_per_driving_hour) == (100, 2, 40)
    assert (totals.worst_ride_factor, totals.mean_ride_factor) == pytest.approx((1.3, 1.1))  # A rides 65 min for 50
    assert (totals.mean_pickup_delay_minutes, totals.mean_pickup_deviation_minutes) == (-2.5, 7.5)  # C has no say
    assert (totals.earliest_pickup_s, totals.latest_pickup_s) == (600, 300)
    assert (totals.fee_cents, totals.revenue_cents, totals.margin_cents) == (11_813 + 4500, 18_000, 1687)


def test_firms_add_up_to_the_plan_and_days_to_a_period(day):
    whole = plan_totals(day.plan, day.bookings)
    assert Totals.over(totals_by_subcontractor(day.plan, day.bookings).values()) == replace(whole, peak_vehicles=1)
    period = Totals.over([whole, whole])
    assert (period.rides, period.peak_vehicles, period.combination_ratio) == (6, 2, whole.combination_ratio)
    assert Totals.over([]).combination_ratio == 0


def test_a_target_is_a_share_of_all_paid_km(day):
    plan = replace(day.plan, shares={"S1": 0.72, "S2": 0.27, "S3": 0.01, "S4": 0})
    paid_and_target = [(firm.paid_m, round(firm.target_m)) for firm in standings(plan)]
    assert paid_and_target == [(90_000, 86_400), (30_000, 32_400), (0, 1200), (0, 0)]
    assert [firm.subcontractor for firm in outside_band(plan)] == ["S2", "S3"]


def test_savings_compare_equal_work():
    planned, baseline = Totals(paid_m=100_000, driven_m=120_000), Totals(paid_m=100_000, driven_m=200_000)
    assert savings(planned, baseline, Rules()) == Savings(80_000, 8000, 12_480)
    assert savings(planned, Totals(paid_m=50_000, driven_m=100_000), Rules()).km == 80
    assert savings(planned, Totals(), Rules()) == Savings()


def test_an_area_goes_by_postcode_and_then_by_distance():
    west = Base("W", "S1", Point(52, 4), ("car",), frozenset({"1011"}))
    east = Base("E", "S2", Point(52, 6), ("car",))
    areas = Areas([west, east])
    assert areas.base_of(Location(Point(52, 5.9), postcode="1011 AB")) is west
    assert areas.base_of(Location(Point(52, 5.9), postcode="9999")) is east
    assert areas.base_of(Location(postcode="9999")) is None
