import datetime as dt

import pytest

from planning.models import Figures, Plan
from planning.services.reports.charts import Chart
from planning.services.reports.periods import Period
from planning.services.reports.steadiness import steadiness_by_firm
from planning.spreadsheets import Column, Kind, Table
from tests.factories import DAY, make_plan, make_user


def day(days):
    return DAY + dt.timedelta(days)


def test_savings_are_a_percentage_with_their_rate_beside_them(published_plan, add_baselines, client_of):
    add_baselines(published_plan)
    page = client_of("manager").get("/reports/").text
    assert "33%" in page and "at an assumed €" in page


def test_the_period_before_stands_beside_this_one(db, client_of):
    make_plan(day(-7), routes=2), make_plan(DAY, routes=3)
    table = client_of("manager").get(f"/reports/?{Period.ending(DAY, 7).query}").context["previous"]
    assert [cell.value for cell in table.rows[1][1:]] == [6, 4, 0.5]


def test_the_period_before_a_month_is_the_whole_month_before():
    assert Period.month_of(DAY).previous == (dt.date(2027, 2, 1), dt.date(2027, 2, 28))


def test_the_default_period_ends_today_although_tomorrow_is_published(db, clock, client_of):
    clock.set("12:00", days=-4)
    make_plan(day(-3)), make_plan(DAY)
    clock.set("22:00", days=-1)
    assert client_of("manager").get("/reports/").context["form"].period.last == day(-1)


def test_days_without_a_plan_leave_a_gap_in_a_chart():
    rows = [[day(days), 1] for days in (0, 1, 9)]
    (series,) = Chart(Table("", [Column("", Kind.DATE), Column("", Kind.WHOLE)], rows)).series
    assert series.path == "M5.00,0.00 L15.00,0.00 M95.00,0.00"


def test_steadiness_sets_the_swing_of_a_share_against_that_by_postcode(db, add_baselines, client_of):
    for days, planned, by_postcode in ((0, 49, 40), (1, 50, 50), (2, 51, 60)):
        rows = Figures.objects.filter(plan=add_baselines(make_plan(day(days))))
        rows.update(all_paid_m=100, paid_m=by_postcode)
        rows.filter(mode="optimised").update(paid_m=planned)
    for steadiness in steadiness_by_firm(make_user("manager"), Plan.objects.all()).values():
        assert steadiness == pytest.approx((0.01, 0.1))
    assert client_of("manager").get("/reports/fairness/").context["steadiness"].reduction == pytest.approx(0.9)
