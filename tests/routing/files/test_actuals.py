import datetime as dt
from zoneinfo import ZoneInfo

import pytest

from routing.errors import InputError
from routing.files.actuals import read_actuals

DAY, ZONE = dt.date(2027, 3, 10), ZoneInfo("Europe/Amsterdam")


def read(tmp_path, *lines):
    (tmp_path / "actuals.csv").write_text("\n".join(["route;kind;booking_id;arrived;departed;outcome", *lines]))
    return read_actuals(tmp_path / "actuals.csv", DAY, ZONE)


@pytest.mark.parametrize(
    ("typed", "local"),
    [
        ("2027-03-10T09:30:15+01:00", "10 09:30:15"),
        ("2027-03-10T08:30:15Z", "10 09:30:15"),
        ("2027-03-10 09:30:15", "10 09:30:15"),
        ("11-03-2027 00:10", "11 00:10:00"),
        ("46456,396007", "10 09:30:15"),
        ("9:30", "10 09:30:00"),
        ("00:10", "11 00:10:00"),
        ("24:10", "11 00:10:00"),
    ],
)
def test_a_time_without_a_date_is_on_the_service_day(tmp_path, typed, local):
    [row] = read(tmp_path, f"R1;pickup;B1;{typed};;")
    assert (f"{row.arrived.astimezone(ZONE):%d %X}", row.departed) == (local, None)


def test_kinds_and_outcomes_are_read_in_either_language(tmp_path):
    rows = read(tmp_path, "R1;Drop-off;B1;;10:00;done", "R1;ophalen;B2;10:30;;No-show", "R1;pauze;;11:00;11:30;")
    assert [(row.kind, row.booking, row.outcome) for row in rows] == [
        ("dropoff", "B1", "done"),
        ("pickup", "B2", "no_show"),
        ("break", "", ""),
    ]


def test_every_bad_row_is_named(tmp_path):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, "R1;lunch;;10:00;;", "R1;pickup;;10:00;;", "R1;end;;soon;;", "R1;pickup;B1;10:00;;maybe")
    found = [(problem.row, problem.column) for problem in refusal.value.problems]
    assert found == [(2, "kind"), (3, "booking_id"), (4, "arrived"), (5, "outcome")]
