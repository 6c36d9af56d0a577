import io
from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from routing.files.bookings import write_bookings
from routing.files.fleet import write_fleet
from routing.files.plans import read_plan, write_plan
from tests.line_world import fleet_at, matrix_of, planned, ride

FLEET = fleet_at(0)
OUT, BACK = ride("out", "10:00", 0, 60), ride("back", "11:10", 60, 0)


@pytest.fixture
def keep(tmp_path, monkeypatch):
    """Runs `plan --keep` on a plan that has only OUT, and returns what it prints."""
    monkeypatch.chdir(tmp_path)
    write_plan(planned([OUT], FLEET), tmp_path / "earlier.json")
    write_fleet(FLEET, tmp_path / "firms.csv")

    def run(bookings, *options):
        write_bookings(bookings, tmp_path / "bookings.csv")
        everywhere = range(2 * len(bookings) + 1)
        seconds, metres = matrix_of(bookings, FLEET).seconds_and_metres(everywhere, everywhere)
        np.savez("matrix.npz", seconds=seconds, metres=metres)
        files = ["--subcontractors=firms.csv", "--matrix=matrix.npz", "--keep=earlier.json", "--out=next.json"]
        call_command("plan", "bookings.csv", *files, *options, stdout=(printed := io.StringIO()))
        return printed.getvalue()

    return run


def test_it_says_which_routes_changed_and_goes_on_under_the_earlier_plans_rules(keep, tmp_path):
    assert "No route changed." in keep([OUT])
    assert "Routes changed: R0001" in keep([OUT, BACK], "--now=10:30")
    assert read_plan(tmp_path / "next.json").rules == read_plan(tmp_path / "earlier.json").rules
    assert "Routes added: R0002" in keep([OUT, BACK], "--pin=R0001")
    assert "back: No vehicle can still be there in time" in keep([OUT, BACK], "--now=2027-03-09T10:05:00Z")


@pytest.mark.parametrize(
    ("bookings", "option", "cause"),
    [
        ([OUT], "--now=soon", "is not a time"),
        ([OUT], "--pin=R0009", "has no route R0009"),
        ([replace(OUT, date=OUT.date.replace(day=10))], "--now=9:00", "bookings are of 2027-03-10"),
    ],
)
def test_what_cannot_be_meant_is_refused(keep, bookings, option, cause):
    with pytest.raises(CommandError, match=cause):
        keep(bookings, option)
