import datetime as dt
from unittest.mock import patch

import pytest
from django.urls import reverse

from planning import wording
from planning.jobs import checkpoints, execution
from planning.jobs.execution import execute
from planning.models import Base, Booking, Closure, CutoffSettings, Plan, RuleSet, Run, User
from planning.services.editing.applying import improve, pin
from planning.services.editing.context import EditContext
from planning.services.plans.comparing import cost_against_normal, totals_of
from planning.services.plans.findings.roads import late_routes
from planning.services.plans.loading import load_plan
from planning.services.roads.conditions import Pick, add_closure
from planning.services.runs.starting import start_run
from planning.services.runs.supervisor import claim
from planning.services.workflows.bookings import cancel_booking
from planning.services.workflows.cutoff import plan_what_is_due, tell_planners
from planning.services.workflows.publishing import publish
from routing.model.place import Location
from routing.roads.store import open_map
from routing.search.settings import SearchSettings
from tests.days import booking, change
from tests.factories import DAY, UTRECHT, ZWOLLE, found, make_booking, make_fleet, make_plan, make_user

# A run writes its progress from another thread.
pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("clock")]


@pytest.fixture
def installed(db, clock):
    make_fleet()
    make_booking("morning")
    make_booking("evening", time=dt.time(20))
    User.objects.filter(pk=make_user("planner").pk).update(email="planner@valys.example")
    clock.set("12:00", days=-1)
    plan_what_is_due()


def finish(run):
    with patch.object(checkpoints, "SearchSettings", lambda **_: SearchSettings(moves=20_000, threads=1)):
        execute(run.pk, claim(run.pk))
    run.refresh_from_db()
    assert run.error == ""
    return run.plan


def test_the_next_day_is_planned_exactly_once_and_the_planners_are_told_once(installed, clock, mailoutbox, planner):
    planner.patch("/api/cutoff/", {"limit_minutes": 20}, "application/json")
    for time, runs in (("20:59", 0), ("21:00", 1), ("21:00", 1), ("23:00", 1)):
        clock.set(time, days=-1)
        plan_what_is_due()
        assert Run.objects.count() == runs
    run = Run.objects.get()
    tell_planners()
    assert (run.service_day, run.limit_s) == (DAY, 1200) and not any("9 Mar" in mail.subject for mail in mailoutbox)
    mailoutbox.clear()
    plan = finish(run)
    tell_planners()
    tell_planners()
    assert [(mail.to, mail.subject) for mail in mailoutbox] == [
        (["planner@valys.example"], "The plan for Tue 9 Mar 2027 is ready")
    ]
    assert f"{plan} is ready." in planner.get(reverse("calendar")).text


def test_a_cutoff_missed_in_downtime_is_made_up_for_without_sending_vehicles_into_the_past(installed, clock):
    clock.set("11:00")
    plan_what_is_due()
    plan = load_plan(finish(Run.objects.get()))
    assert [(entry.booking, entry.cause) for entry in plan.unplanned] == [("morning", "too_late")]
    assert list(plan.rides) == ["evening"]


def test_nothing_is_planned_when_it_is_switched_off_or_was_installed_after_the_cutoff(installed, clock):
    clock.set("22:00", days=-1)
    CutoffSettings.objects.update(automatic=False)
    plan_what_is_due()
    CutoffSettings.objects.all().delete()
    plan_what_is_due()
    assert not Run.objects.exists()


def test_the_planners_hear_why_no_plan_was_made(installed, clock, mailoutbox):
    Booking.objects.all().delete()
    clock.set("21:00", days=-1)
    plan_what_is_due()
    tell_planners()
    assert "There are no bookings on this day." in mailoutbox[0].body


def test_a_run_drives_round_a_closure(quiet_day, clock):
    (shape,) = open_map().shapes([UTRECHT.point, ZWOLLE.point])
    add_closure(Closure(starts_at=clock.now), [Pick(*shape[len(shape) // 2])], open_map(), make_user("planner"))
    assert late_routes(EditContext(quiet_day)) and late_routes(EditContext(finish(start_run(DAY)))) == []


def test_improve_on_the_day_leaves_the_past_and_the_pinned_route_alone(busy_day, clock):
    clock.set("11:00")
    last, before = busy_day.routes.latest("starts_at"), load_plan(busy_day)
    pin(busy_day, last.code, make_user("planner"), pinned=True, revision=0)
    after = load_plan(finish(improve(busy_day, make_user("planner"), revision=1)))

    def fixed(plan):
        return [route for route in plan.routes if route.id == last.code or route.stops[0].time < clock.now]

    assert fixed(after) == fixed(before) and 1 < len(fixed(before)) < len(before.routes)


@pytest.mark.parametrize("values", [{"aid": "wheelchair"}, {"from_address": "Proefweg 9", "from_lat": 52.0895}])
def test_improve_leaves_a_ride_as_it_was_driven_when_its_booking_is_changed_afterwards(quiet_day, clock, values):
    clock.set("13:00")
    change("out", **values)
    improved = finish(improve(quiet_day, make_user("planner"), revision=0))
    assert improved.routes.get(code="R0001") == quiet_day.routes.get(code="R0001")


def test_a_fresh_run_gives_a_no_shows_second_ride_a_code_of_its_own(quiet_day, clock):
    clock.set("10:30")
    change("out", time=dt.time(14))
    codes = list(publish(finish(start_run(DAY))).routes.values_list("code", flat=True))
    assert len(codes) == len(set(codes)) == 3


def test_the_ready_crisis_rules_are_costed_against_the_normal_ones(busy_day, planner):
    crisis = finish(start_run(DAY, rule_set=RuleSet.objects.get(name="Crisis rules")))
    assert not crisis.rules.pooling and not crisis.routes.filter(stops__aboard__gt=1).exists()
    cost = cost_against_normal(crisis)
    assert (cost.normal, cost_against_normal(busy_day)) == (busy_day, None) and cost.extra["fee_cents"] > 0
    assert "Crisis rules against Standard: <b>+€" in planner.get(crisis.get_absolute_url()).text
    Plan.objects.filter(pk=busy_day.pk).delete()
    assert "Make that plan" in planner.get(crisis.get_absolute_url()).text
    planner.post(reverse("plan-normally", args=[crisis.pk]))
    assert Run.objects.planning().latest("pk").rule_set_name == "Standard"


@pytest.mark.parametrize(("overtaken", "status"), [(False, "published"), (True, "draft")])
def test_publishing_without_review_never_replaces_a_planners_version(installed, clock, overtaken, status):
    CutoffSettings.objects.update(publish=True)
    clock.set("21:00", days=-1)
    plan_what_is_due()
    if overtaken:
        make_plan(routes=1)
    assert finish(Run.objects.get()).status == status


def during_the_search(monkeypatch, happen):
    def plan_day(*arguments, search=execution.plan_day, **options):
        happen()
        return search(*arguments, **options)

    monkeypatch.setattr(execution, "plan_day", plan_day)


@pytest.fixture
def cutoff_run(installed, clock):
    CutoffSettings.objects.update(publish=True)
    clock.set("21:00", days=-1)
    plan_what_is_due()
    return Run.objects.get()


def test_what_changes_during_the_cutoffs_run_is_repaired_and_placed_before_publishing(cutoff_run, monkeypatch):
    def happen():
        cancel_booking(booking("morning"))
        change("evening", time=dt.time(8))
        make_booking("added", time=dt.time(15))

    during_the_search(monkeypatch, happen)
    plan = finish(cutoff_run)
    pickups = plan.stops.filter(kind="pickup").order_by("time")
    assert [
        (stop.booking.reference, wording.clock(stop.time + dt.timedelta(minutes=15), plan)[:2]) for stop in pickups
    ] == [
        ("evening", "08"),
        ("added", "15"),
    ]
    assert plan.status == "published"


def test_a_cutoff_with_anything_urgent_left_stays_a_draft_and_the_mail_says_why(cutoff_run, monkeypatch, mailoutbox):
    during_the_search(monkeypatch, lambda: make_booking("lost", origin=Location(address="Nergensweg 1")))
    assert finish(cutoff_run).is_draft
    tell_planners()
    (mail,) = [mail for mail in mailoutbox if "9 Mar" in mail.subject]
    assert mail.subject.endswith("needs attention") and "Passenger" not in mail.body
    assert "Unplanned: 1 (lost)" in mail.body and "it has not been published" in mail.body


def test_a_run_is_saved_with_findings_for_whatever_changed_meanwhile(installed, monkeypatch):
    def happen():
        change("morning", reference="renumbered")
        change("evening", date=DAY + dt.timedelta(1))
        Base.objects.filter(code="S01-1").delete()

    during_the_search(monkeypatch, happen)
    findings = found(finish(start_run(DAY)))
    assert findings["changed"] == ["renumbered", "evening"] and findings["unavailable"]


def test_a_run_for_today_sends_no_vehicle_into_the_past(installed, clock):
    make_booking("night", time=dt.time(1), date=DAY + dt.timedelta(1))
    clock.set("23:32")
    plan = load_plan(publish(finish(start_run(DAY))))
    assert [(ride.booking, ride.cause) for ride in plan.unplanned] == [("evening", "too_late"), ("morning", "too_late")]
    assert plan.routes[0].stops[0].time > clock.now


@pytest.mark.parametrize("afresh", [True, False], ids=["afresh", "improve"])
def test_a_run_on_a_day_under_way_keeps_what_is_driven_and_reuses_no_code(busy_day, clock, afresh):
    clock.set("12:00")
    driven = set(busy_day.routes.filter(starts_at__lt=clock.now))
    no_show = busy_day.stops.filter(kind="pickup").earliest("time").booking
    cancel_booking(no_show)
    before = {route.id: set(route.bookings) for route in load_plan(busy_day).routes}
    second = publish(finish(start_run(DAY, source=None if afresh else busy_day)))
    after = {route.id: set(route.bookings) for route in load_plan(second).routes}
    assert driven < set(second.routes) and after.keys() - before.keys()
    assert all(after[code] == before[code] for code in before.keys() & after.keys())


def test_a_later_run_keeps_the_days_baselines(installed):
    first = publish(finish(start_run(DAY)))
    finish(Run.objects.get(kind="baselines"))
    for source in (first, None):
        later = finish(start_run(DAY, source=source))
        assert totals_of([later])[later.pk]["singular"] == totals_of([first])[first.pk]["singular"]
    assert Run.objects.filter(kind="baselines").count() == 1
