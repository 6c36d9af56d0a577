import datetime as dt

import pytest

from planning.models import Plan, Route, Subcontractor
from planning.services.plans.answers import reject
from planning.services.plans.figures import recount_days_under_way
from planning.services.plans.loading import bookings_of, load_plan
from planning.services.plans.storage import copy_as_draft, save_plan
from planning.services.reports.charts import Chart, round_ticks
from planning.services.reports.periods import ONE_DAY, Period
from planning.services.reports.standings import standings
from planning.services.reports.statements import statement_of
from planning.services.reports.summaries import period_report, plan_summary, steps_of
from planning.services.workflows.publishing import publish
from planning.spreadsheets import Column, Kind, Table
from routing.model.plan import Mode
from routing.review.savings import Savings
from tests.days import change
from tests.factories import DAY, make_plan, make_user

pytestmark = pytest.mark.django_db
WEEK = Period.ending(DAY, 7)


@pytest.fixture
def week(add_baselines):
    """Seven routes count: not the draft, not the replaced version, and not the day outside the week."""
    publish(copy_as_draft(add_baselines(make_plan(DAY, routes=4))))
    make_plan(WEEK.first, routes=3)
    make_plan(DAY - ONE_DAY, published=False)
    make_plan(WEEK.first - ONE_DAY)


def test_a_period_adds_up_its_published_plans(week):
    summary = period_report(make_user("planner"), WEEK).summary
    totals = summary.totals
    assert (summary.days, totals.routes, totals.rides, totals.unplanned) == (2, 7, 14, 2)
    assert (totals.paid_km, totals.driven_km, totals.empty_km, totals.peak_vehicles) == (1260, 1330, 665, 4)
    assert (totals.revenue_cents, totals.fee_cents, totals.margin_cents) == (189_000, 140_000, 49_000)


def test_only_days_with_baselines_are_compared(week):
    summary = period_report(make_user("manager"), WEEK).summary
    assert (summary.compared_days, [summary.comparison[mode].driven_km for mode in Mode]) == (1, [760, 1140, 1520])
    assert summary.saved[Mode.SINGULAR] == Savings(760_000, 76_000, 760 * 156)
    own = period_report(make_user("manager"), WEEK, Subcontractor.objects.get(code="S02")).summary
    assert (own.totals.routes, own.saved[Mode.PER_SUBCONTRACTOR].km) == (3, 190)


def test_later_versions_keep_the_baselines_whenever_those_arrive(add_baselines):
    plan = make_plan()
    begun_before = save_plan(load_plan(plan), bookings_of(plan).to_engine(), parent=copy_as_draft(plan))
    add_baselines(plan)
    begun_after = save_plan(load_plan(plan), bookings_of(plan).to_engine(), parent=plan)
    for version in (begun_before, begun_after):
        assert plan_summary(make_user("planner"), version).saved[Mode.SINGULAR].km == 760


def test_a_firm_stands_against_its_share_of_every_day(week):
    plans = Plan.objects.published().filter(service_day__range=WEEK)
    first, second = standings(make_user("manager"), plans)
    assert (first.totals.paid_m, first.target_m, first.target_share) == (720_000, 630_000, 0.5)
    assert (second.deviation, second.days_inside_band, second.inside_band) == (pytest.approx(-1 / 7), 1, False)
    assert standings(make_user("S02"), plans) == [second]


def test_a_statement_adds_up_to_its_routes(week):
    user = make_user("S01")
    routes = list(Route.objects.visible_to(user).filter(plan__service_day__range=WEEK))
    for route, cents in zip(routes, (10_001, 3333, 7, 9150), strict=True):
        Route.objects.filter(pk=route.pk).update(fee_cents=cents)
    reject(routes[1], user, "No driver")
    statement = statement_of(user, user.subcontractor, WEEK)
    assert sum(line.fee_cents for line in statement.lines) == statement.fee_cents == 22_491
    assert (statement.routes, statement.rejected_cents, statement.payable_cents) == (4, 3333, 19_158)
    assert statement_of(make_user("S02"), user.subcontractor, WEEK).routes == 0


@pytest.mark.parametrize(("days", "steps"), [(28, 28), (365, 53), (730, 25)])
def test_long_periods_are_charted_by_week_or_month(days, steps):
    dates = [DAY + dt.timedelta(number) for number in range(days)]
    assert len(steps_of(dates)) == steps
    assert [date for step in steps_of(dates).values() for date in step] == dates


def test_a_chart_of_punctuality_ends_at_all_and_starts_near_its_lowest():
    table = Table("", [Column("hour"), Column("on time", Kind.PERCENT)], [["08", 0.87], ["09", 0.99]])
    assert [tick.text for tick in Chart(table, near_all=True).grid] == ["85%", "90%", "95%", "100%"]


def test_a_chart_spans_its_values_and_breaks_at_a_gap():
    assert round_ticks(0, 0) == [0, 0.25]
    assert round_ticks(-30, 110) == [-50, 0, 50, 100, 150]
    table = Table("", [Column("firm"), Column("km", Kind.WHOLE)], [["a", 0], ["b", 50], ["c", None], ["d", 100]])
    assert Chart(table).series[0].path == "M12.50,100.00 L37.50,50.00 M87.50,0.00"
    bars = Chart(table, as_bars=True, band=50).series[0].bars
    assert [(bar.height, bar.outside) for bar in bars] == [("0.00%", False), ("33.33%", False), ("66.67%", True)]


def test_a_rebooked_passenger_counts_as_unplanned_once_the_old_pickup_has_passed(quiet_day, clock):
    def unplanned():
        recount_days_under_way()
        return period_report(make_user("manager"), Period(DAY, DAY)).summary.totals.unplanned

    change("out", time=dt.time(15))
    assert unplanned() == 0
    clock.set("11:00")
    assert unplanned() == 1
