import datetime as dt
import os
import signal
from contextlib import contextmanager

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from planning.management.base import EngineCommand
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.files.bookings import write_bookings
from routing.files.fleet import write_fleet
from routing.files.plans import read_plan
from tests.line_world import DAY


@pytest.fixture
def plan(tmp_path):
    write_bookings(made_up_day(DAY, 40, seed=1), tmp_path / "day.csv")
    write_fleet(made_up_fleet(), tmp_path / "firms.csv")

    def run(*options):
        out = tmp_path / "plan.json"
        call_command("plan", tmp_path / "day.csv", "--subcontractors", tmp_path / "firms.csv", "--out", out, *options)
        return read_plan(out)

    return run


def test_a_plan_on_the_built_in_map_says_that_it_is_approximate(plan, capsys):
    assert plan("--moves", "20000").map.approximate
    assert "approximate" in capsys.readouterr().out


def test_one_day_of_a_week_is_planned_and_what_is_unread_is_named(plan, tmp_path, capsys):
    rows = [f"1;{DAY + dt.timedelta(days=later)};10:00;Gouda;{to};16:00" for later, to in enumerate(["Goes", "Assen"])]
    (tmp_path / "day.csv").write_text("\n".join(["Ritnummer;Datum;Tijd;Van;Naar;Retourtijd", *rows]))
    (tmp_path / "firms.csv").write_text("Code;Standplaats;Plaats;Aandeel;Voertuigen\nS1;B1;Utrecht;1;auto\n")
    with pytest.raises(CommandError, match="choose one with --date"):
        plan()
    with pytest.raises(CommandError, match=f"no rides on 2030-01-01, only on {DAY}"):
        plan("--date", "1-1-2030")
    capsys.readouterr()
    written = plan("--date", str(DAY), "--moves", "100")
    assert (written.date, len(written.routes)) == (DAY, 1)
    assert "Retourtijd: the column is not read, though it seems to tell of a return ride" in capsys.readouterr().out


def test_an_address_that_is_not_resolved_is_told_with_its_cause(plan, tmp_path, capsys):
    (tmp_path / "day.csv").write_text(f"Ritnummer;Datum;Tijd;Van;Naar\n1;{DAY};10:00;Gouda;Postbus 1, Goes\n")
    assert plan("--moves", "100").unplanned
    assert '"Postbus 1, Goes": A post office box is no place' in capsys.readouterr().out


def test_ctrl_c_writes_the_best_plan_so_far(plan, monkeypatch):
    @contextmanager
    def interrupting(command):
        yield lambda progress: progress.moves and os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(EngineCommand, "progress", interrupting)
    written = plan("--seconds", "100000")
    assert len(written.routes) < len(written.rides) == 40


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"seconds": np.zeros((3, 3), int), "metres": np.zeros((3, 3), int)}, "has 3 rows; 40 bookings"),
        ({"seconds": np.zeros((3, 3)), "metres": np.zeros((3, 3), int)}, "seconds: must be a square of whole numbers"),
        ({"seconds": np.zeros((3, 3), int)}, "with the arrays seconds and metres"),
    ],
)
def test_a_bad_matrix_is_refused_and_nothing_is_written(plan, tmp_path, arrays, message):
    np.savez(tmp_path / "matrix.npz", **arrays)
    with pytest.raises(CommandError, match=f"matrix.npz.*{message}"):
        plan("--matrix", tmp_path / "matrix.npz")
    assert not (tmp_path / "plan.json").exists()
