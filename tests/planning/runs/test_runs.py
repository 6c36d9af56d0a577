import datetime as dt
from dataclasses import replace

import pytest
from django.utils import timezone

from planning.jobs import execution
from planning.jobs.execution import execute
from planning.jobs.watcher import MOST_POINTS, Watcher
from planning.messages import Conflict
from planning.models import Acceptance, Plan, PricingRule, Run, RunKind, RunState, Subcontractor
from planning.services.fleet.shares import take_out
from planning.services.plans.comparing import totals_of
from planning.services.runs.starting import cancel_run, start_run, stop_run
from planning.services.runs.supervisor import MOST_ATTEMPTS, claim, give_back_dead_runs
from planning.services.workflows.publishing import publish
from routing.errors import InputError
from routing.model.place import Location
from routing.model.plan import Mode
from routing.progress import Progress
from tests.factories import DAY, make_booking, make_fleet


@pytest.fixture
def day(transactional_db):
    make_fleet()
    for number, hour in enumerate((9, 9, 18)):
        make_booking(f"B{number}", time=dt.time(hour))


def work(run):
    execute(run.pk, claim(run.pk))
    run.refresh_from_db()
    return run


def test_a_run_is_claimed_once(day):
    run = start_run(DAY)
    assert [claim(run.pk), claim(run.pk)] == [1, None]


def test_a_run_uses_the_shares_and_prices_of_its_day_and_baselines_follow(day):
    for offset, fee in ((-30, 1.0), (0, 2.0), (1, 3.0)):
        PricingRule.objects.create(valid_from=DAY + dt.timedelta(offset), base_fee_per_km=fee)
    take_out(Subcontractor.objects.get(code="S02"), DAY)
    make_booking("LOST", origin=Location(address="Nergensweg 1", place="Nergenshuizen"))
    plan = work(start_run(DAY, search_s=0)).plan
    assert (plan.is_draft, plan.rules.base_fee_per_km, plan.shares, plan.map_approximate) == (
        True,
        2.0,
        {"S01": 1, "S02": 0},
        True,
    )
    assert set(plan.routes.values_list("subcontractor__code", flat=True)) == {"S01"}
    assert list(plan.unplanned.values_list("booking__reference", "cause")) == [("LOST", "address")]
    assert list(totals_of([plan])[plan.pk]) == [Mode.OPTIMISED]

    PricingRule.objects.update(base_fee_per_km=9)
    assert work(Run.objects.get(kind=RunKind.BASELINES)).state == RunState.DONE
    alone = totals_of([plan])[plan.pk][Mode.SINGULAR]
    assert alone.routes == 3
    assert alone.fee_cents == pytest.approx(alone.paid_km * 200, abs=2)  # the plan's prices, not today's


def test_improving_a_plan_leaves_accepted_routes_alone(day):
    published = publish(work(start_run(DAY, search_s=0)).plan)
    published.routes.update(acceptance=Acceptance.ACCEPTED)
    improved = work(start_run(DAY, search_s=1, source=published)).plan
    kept = [set(plan.routes.values_list("code", "fingerprint", "acceptance")) for plan in (published, improved)]
    assert (improved.parent, kept[1]) == (published, kept[0])


def test_stopping_keeps_the_best_plan(day):
    run = start_run(DAY, search_s=3000)
    stop_run(run)
    assert sum(route.rides for route in work(run).plan.routes.all()) == 3
    with pytest.raises(Conflict):
        cancel_run(run)


@pytest.mark.parametrize("meanwhile", [{"state": RunState.CANCELLED}, {"attempt": 2}])
def test_an_attempt_that_lost_its_run_stores_nothing(day, monkeypatch, meanwhile):
    def plan_and_lose(*args, plan_day=execution.plan_day, **kwargs):
        Run.objects.update(**meanwhile)
        return plan_day(*args, **kwargs)

    monkeypatch.setattr(execution, "plan_day", plan_and_lose)
    assert work(start_run(DAY, search_s=0)).state != RunState.DONE
    assert not Plan.objects.exists()


def test_a_run_that_fails_says_why(day):
    run = start_run(DAY)
    Run.objects.update(map_name="gone")
    assert work(run).state == RunState.FAILED
    assert "There is no map named gone" in run.error


def test_a_silent_run_is_queued_again_and_at_last_given_up(day):
    run, states = start_run(DAY), []
    for _ in range(MOST_ATTEMPTS):
        claim(run.pk)
        give_back_dead_runs()
        assert Run.objects.get().state == RunState.RUNNING
        Run.objects.update(heartbeat_at=timezone.now() - dt.timedelta(minutes=2))
        give_back_dead_runs()
        states.append(Run.objects.get().state)
    assert states == ["queued", "queued", "failed"]


def test_a_day_without_bookings_gets_a_message(db):
    with pytest.raises(InputError, match="no bookings"):
        start_run(DAY)


def test_the_curve_of_a_long_search_stays_short_and_up_to_date(monkeypatch):
    watcher, progress = Watcher(Run.objects.none()), Progress("search", 0)
    for second in range(1, 3600):
        monkeypatch.setattr("planning.jobs.watcher.time.monotonic", lambda now=second: now)
        watcher.report(replace(progress, operating_hours=5000 - second))
    assert MOST_POINTS / 4 < len(watcher.curve) <= MOST_POINTS
    assert (watcher.curve[0], watcher.curve[-1]) == ((0, 4999), (3598, 1401))


def test_a_run_that_got_little_work_done_says_so_and_offers_to_go_on(day, planner, monkeypatch):
    monkeypatch.setattr(execution.Effort, "starved_to", 0.1)
    run = work(start_run(DAY, search_s=0))
    for page in (run, run.plan):
        text = planner.get(page.get_absolute_url()).text
        assert "only 10% of its usual work" in text and "Go on searching" in text
