"""Each route of `day` is driven with legs that take half as long again as planned, and 4 minutes at every door."""

import datetime as dt
from itertools import pairwise

import pytest
from django.core.management import CommandError, call_command

from planning.models import Booking, RuleSet, TrafficTable
from planning.services.driving.recording import Report, record
from planning.services.plans.loading import load_plan
from planning.services.rules.rule_sets import default_rule_set
from routing.files.plans import write_plan
from routing.files.traffic import read_traffic
from routing.files.writing import write_csv
from routing.model.traffic import day_kind
from tests.factories import DAY, make_plan

PAGE, KIND = "/roads/traffic/learn/", day_kind(DAY, "Europe/Amsterdam")


def reports(plan):
    for route in plan.routes:
        time = route.stops[0].time
        yield Report(route.id, "start", departed=time)
        for _, stop in pairwise(route.stops):
            arrived = time + dt.timedelta(seconds=round(1.5 * stop.drive_s))
            time = arrived + dt.timedelta(minutes=4 if stop.booking else 0)
            yield Report(route.id, stop.kind.value, stop.booking, arrived, time)


@pytest.fixture
def day(db):
    return load_plan(make_plan(routes=60))


@pytest.fixture
def reported(day, clock):
    clock.set("23:59")
    record(DAY, list(reports(day)), source="api")


def adopt(client, **fields):
    return client.post(PAGE, client.get(PAGE).context["adoption"].initial | fields, follow=True)


def test_a_planner_sees_old_beside_new_and_adopts_it(reported, planner):
    lessons = planner.get(PAGE).context["lessons"]
    assert (lessons.factors[KIND][12].new, lessons.boarding_minutes["none"][:2]) == (1.5, (2, 4))
    old = default_rule_set().to_engine()
    assert "now has the learnt values" in adopt(planner, name="Spring").text
    rules = default_rule_set().to_engine()
    assert (rules.traffic, getattr(rules.traffic, KIND)[12]) == (
        TrafficTable.objects.get(name="Spring").to_engine(),
        1.5,
    )
    assert rules.boarding_minutes == old.boarding_minutes | {"none": 4}
    assert getattr(rules.traffic, KIND)[4] == getattr(old.traffic, KIND)[4]


def test_the_factors_can_be_adopted_alone(reported, planner):
    adopt(planner, with_boarding="")
    rules = default_rule_set().to_engine()
    assert (getattr(rules.traffic, KIND)[12], rules.boarding_minutes["none"]) == (1.5, 2)


@pytest.mark.parametrize(
    ("fields", "message"), [({"shown": "other figures"}, "figures have changed"), ({"name": "standard"}, "already")]
)
def test_a_refused_adoption_changes_nothing(reported, planner, fields, message):
    before = default_rule_set().settings
    assert message in adopt(planner, **fields).text
    assert (RuleSet.objects.get(is_default=True).settings, TrafficTable.objects.count()) == (before, 0)


def test_an_erased_aid_is_not_taken_for_no_aid(reported, planner):
    Booking.objects.update(erased_at=dt.datetime.now(dt.UTC))
    assert planner.get(PAGE).context["lessons"].boarding_minutes["none"].evidence == 0


def test_a_period_without_actual_times_offers_nothing_to_adopt(planner, day):
    page = planner.get(PAGE).text
    assert "Too little to learn from" in page and "Adopt in" not in page


@pytest.fixture
def files(day, tmp_path):
    write_plan(day, tmp_path / "plan.json")
    rows = [
        {"route": route, "kind": kind, "booking_id": booking, "arrived": arrived and arrived.isoformat()}
        | {"departed": departed.isoformat()}
        for route, kind, booking, arrived, departed, _ in reports(day)
    ]
    write_csv(tmp_path / "actuals.csv", [*rows, rows[0] | {"route": "R9999"}])
    return tmp_path / "plan.json", tmp_path / "actuals.csv"


def test_the_command_writes_a_table_and_names_the_rows_that_it_passed_over(files, tmp_path, capsys):
    call_command("learn_traffic", *files, "--out", tmp_path / "traffic.csv")
    assert getattr(read_traffic(tmp_path / "traffic.csv"), KIND)[12] == 1.5
    told = capsys.readouterr().out
    assert "such as R9999 start" in told and "boarding_minutes.none: 2 -> 4" in told


def test_the_command_refuses_the_times_of_another_day(files, tmp_path):
    _, actuals = files
    actuals.write_text(actuals.read_text().replace(str(DAY), str(DAY - dt.timedelta(days=7))))
    with pytest.raises(CommandError, match="most rows fit no stop"):
        call_command("learn_traffic", *files, "--out", tmp_path / "traffic.csv")
    assert not (tmp_path / "traffic.csv").exists()
