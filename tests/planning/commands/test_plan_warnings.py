"""What `plan` says beside the plan."""

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from routing.files.plans import read_plan

HEADER = "booking_id,date,pickup_time,from_lat,from_lon,to_lat,to_lon,passenger_id"
UTRECHT, TENNESSEE = "52.09,5.11", "35.05,-85.31"


@pytest.fixture
def plan(tmp_path, capsys):
    def run(rows, *options, base=UTRECHT, header=HEADER, rules=""):
        (tmp_path / "day.csv").write_text("\n".join([header, *rows]) + "\n")
        (tmp_path / "bases.csv").write_text(f"code,base,lat,lon,share,vehicles\nS1,S1-1,{base},1,car\n")
        (tmp_path / "rules.toml").write_text(rules)
        files = ["--subcontractors", tmp_path / "bases.csv", "--rules", tmp_path / "rules.toml"]
        call_command("plan", tmp_path / "day.csv", *files, "--moves", "2000", "--out", tmp_path / "plan.json", *options)
        return read_plan(tmp_path / "plan.json"), capsys.readouterr().out

    return run


@pytest.fixture
def matrix(tmp_path):
    def of(rides):
        """Every leg takes five minutes, for 2 km."""
        apart = 1 - np.eye(2 * rides + 1, dtype=int)
        np.savez(tmp_path / "matrix.npz", seconds=300 * apart, metres=2000 * apart)
        return "--matrix", tmp_path / "matrix.npz"

    return of


def city_rides(count, passenger=""):
    return [f"B{n},2027-03-09,10:{n:02},52.09,5.11,52.10,5.13,{passenger}" for n in range(count)]


def test_the_output_gives_the_first_warnings_and_the_file_all(plan, matrix):
    made, output = plan(city_rides(9, "P1"), *matrix(9))
    assert "Warning (duplicate): B1: The passenger has also booked this ride as B0." in output
    assert "... and 3 more of that kind" in output and len(made.warnings) == 8


def test_a_day_in_another_country_is_planned_on_its_matrix(plan, matrix):
    made, _ = plan([f"B1,2027-03-09,10:00,{TENNESSEE},35.02,-85.25,"], *matrix(1), base=TENNESSEE)
    assert list(made.rides) == ["B1"]


def test_swapped_coordinates_beside_dutch_bases_are_still_refused_with_a_matrix(plan, matrix):
    with pytest.raises(CommandError, match="swapped"):
        plan(["B1,2027-03-09,10:00,5.11,52.09,52.10,5.13,"], *matrix(1))


def test_the_output_blames_the_hourly_threshold_when_city_rides_go_singly(plan, matrix):
    _, output = plan(city_rides(12), *matrix(12))
    assert "12 of 12 rides go singly. They make 6 paid km an hour, and the hourly threshold" in output
    made, output = plan(city_rides(12), *matrix(12), rules="min_hourly_paid_km = 0")
    assert len(made.routes) < 12 and "threshold" not in output


def test_a_town_abroad_is_not_planned_to_its_dutch_namesake(plan):
    rows = [f"{key},2027-03-09,10:00,{UTRECHT},Hasselt,{country}" for key, country in (("BE", "België"), ("NL", "NL"))]
    made, _ = plan(rows, header="booking_id,date,pickup_time,from_lat,from_lon,to_place,to_country")
    assert [entry.booking for entry in made.unplanned] == ["BE"] and list(made.rides) == ["NL"]
