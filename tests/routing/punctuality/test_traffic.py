"""Traffic by the hour, on a line where a km takes a minute when the road is empty."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from routing.day.leg_tables import tables_between
from routing.day.sites import Sites
from routing.errors import InputError
from routing.files.plan_parsing import plan_from_json
from routing.files.plans import plan_to_json
from routing.files.rules import read_rules
from routing.files.traffic import read_traffic, write_traffic
from routing.model.plan import Mode
from routing.model.traffic import STANDARD_TRAFFIC, Traffic, day_kind
from routing.review.checker import check_plan
from tests.line_world import RULES, fleet_at, matrix_of, ride, searched, times

EMPTY = (1,) * 24
SLOW_AT_EIGHT = Traffic("made up", (*EMPTY[:8], 2, *EMPTY[9:]), EMPTY, EMPTY)


@pytest.mark.parametrize("mode", list(Mode))
def test_a_leg_is_slow_only_for_the_part_that_falls_in_the_busy_hour(mode):
    [route] = searched([ride("A", "07:30", 0, 40)], mode=mode, traffic=SLOW_AT_EIGHT).routes
    assert times(route)[-2:] == ["08:20 dropoff A", "09:20 end"]  # 30 km and then 10; 20 km and then 20
    assert [(stop.free_s, stop.drive_m) for stop in route.stops[-2:]] == [(2400, 40_000)] * 2


def test_the_leg_from_the_base_is_timed_by_its_arrival():
    [route] = searched([ride("A", "08:20", 30, 31)], traffic=SLOW_AT_EIGHT).routes
    assert times(route)[:2] == ["07:40 start", "08:20 pickup A"]


def test_traffic_changes_the_direct_time_but_not_the_paid_km():
    one = searched([ride("A", "08:00", 0, 20)], traffic=SLOW_AT_EIGHT).rides["A"]
    assert (one.direct_s, one.free_s, one.paid_m) == (2400, 1200, 20_000)


def test_a_public_holiday_drives_like_a_sunday():
    ascension = replace(ride("A", "08:00", 0, 20), date=dt.date(2027, 5, 6))
    assert searched([ascension], traffic=SLOW_AT_EIGHT).rides["A"].direct_s == 1200


@pytest.mark.parametrize(
    ("date", "kind"),
    [("2027-03-29", "sunday"), ("2027-03-26", "weekday"), ("2025-04-26", "sunday"), ("2027-03-13", "saturday")],
)
def test_easter_monday_and_kings_day_are_holidays_and_good_friday_is_not(date, kind):
    assert day_kind(dt.date.fromisoformat(date), "Europe/Amsterdam") == kind


@pytest.mark.parametrize("rides", [3, 300])  # a large matrix goes through a table of all times
def test_the_searchs_matrix_has_the_times_of_the_plans_legs(rides):
    bookings = [ride(str(number), "07:45", number % 90, number % 70 + 1) for number in range(rides)]
    sites = Sites(
        bookings, fleet := fleet_at(0, 9), matrix_of(bookings, fleet), rules=replace(RULES, traffic=SLOW_AT_EIGHT)
    )
    places = list(range(2 * rides + 2))
    seconds = tables_between(sites, places, places, with_lengths=False).seconds
    origins, destinations = np.random.default_rng(0).integers(len(places), size=(2, 5000))
    assert seconds[origins, destinations].tolist() == [leg.drive_s for leg in sites.legs(origins, destinations)]


def test_the_checker_refuses_legs_that_ignore_the_traffic():
    bookings = [ride("A", "08:20", 0, 10)]
    plan = searched(bookings)
    faults = check_plan(replace(plan, rules=replace(plan.rules, traffic=SLOW_AT_EIGHT)), bookings, fleet_at(0))
    assert [(fault.rule, fault.excess) for fault in faults] == [("driving_time", 10)] * 2


def test_a_plan_file_keeps_its_traffic_and_its_forecast():
    written = plan_to_json(plan := searched([ride("A", "07:30", 20, 40)], traffic=SLOW_AT_EIGHT))
    assert plan_from_json(written, "plan.json") == plan
    assert plan_to_json(plan_from_json(written, "plan.json")) == written


def test_a_table_is_read_as_it_was_written(tmp_path):
    write_traffic(STANDARD_TRAFFIC, tmp_path / "ours.csv")
    assert read_traffic(tmp_path / "ours.csv") == replace(STANDARD_TRAFFIC, name="ours.csv")


@pytest.mark.parametrize(
    ("row", "refusal"),
    [
        ("", "there is no row for hour 23"),
        ("23,0.4,1,1", "row 25, weekday: must be from 0.5 to 5"),
        ("23,1,1,5.1", "row 25, sunday: must be from 0.5 to 5"),
        ("23,1,,1", "row 25, saturday: must not be empty"),
        ("22:00,1,1,1", "row 25, hour: hour 22 is also in row 24"),
    ],
)
def test_a_bad_table_is_refused_by_row(tmp_path, row, refusal):
    rows = ["hour,weekday,saturday,sunday", *(f"{hour},1,1,1" for hour in range(23)), row]
    (tmp_path / "traffic.csv").write_text("\n".join(rows))
    with pytest.raises(InputError, match=refusal):
        read_traffic(tmp_path / "traffic.csv")


def test_a_rules_file_can_name_the_standard_traffic(tmp_path):
    (tmp_path / "rules.toml").write_text('traffic = "standard"')
    assert read_rules(tmp_path / "rules.toml").traffic == STANDARD_TRAFFIC


def test_a_rules_file_with_other_traffic_is_refused(tmp_path):
    (tmp_path / "rules.toml").write_text('pooling = true\ntraffic = "heavy"')
    with pytest.raises(InputError, match='row 2, traffic: must be "standard"'):
        read_rules(tmp_path / "rules.toml")
