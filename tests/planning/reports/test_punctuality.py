"""R0001 has "out", booked for 10:00, and "home", for 11:30. A pickup is late from a quarter of an hour on."""

import pytest

from planning.models import Plan, PunctualityTally, Subcontractor
from planning.services.privacy.erasing import erase_passenger
from planning.services.reports.punctuality import tally_closed_days
from tests.days import booking, report
from tests.factories import DAY, make_user

PERIOD = f"?first={DAY}&last={DAY}"


@pytest.fixture
def driven(round_trip, clock):
    clock.set("15:00")


def figures(client):
    return client.get(f"/api/reports/punctuality/{PERIOD}").json()


def statement(client):
    return client.get(f"/api/subcontractors/{Subcontractor.objects.get(code='S01').pk}/statement/{PERIOD}").json()


def pay_for_no_shows(part):
    plan = Plan.objects.get()
    Plan.objects.update(settings=plan.settings | {"no_show_fee_factor": part})


def test_rates_are_over_the_reported_rides_and_say_how_many_those_are(driven, client_of):
    report("pickup", "out", "10:22", "10:24")
    total = figures(client_of("manager"))["total"]
    assert (total["rides"], total["reported_share"], total["on_time"], total["mean_late_minutes"]) == (2, 0.5, 0, 7)
    assert 0 < total["expected_on_time"] <= 1


def test_a_pickup_at_the_very_end_of_its_window_is_on_time(driven, client_of):
    report("pickup", "out", "10:15", "10:17")
    report("pickup", "home", "11:45:01", "11:47")
    assert {hour: row["on_time"] for hour, row in figures(client_of("manager"))["by_hour"].items()} == {
        "10": 1,
        "11": 0,
    }


def test_a_ride_well_over_its_limit_is_counted(driven, client_of):
    report("pickup", "out", "10:00", "10:02")
    report("dropoff", "out", "13:00")
    assert figures(client_of("manager"))["total"]["over_limit_share"] == 1


def test_a_ride_whose_time_has_not_come_is_not_missed(round_trip, clock, client_of):
    clock.set("10:30")
    assert figures(client_of("manager"))["total"]["rides"] == 1


def test_a_subcontractor_sees_only_its_own_punctuality(driven, client_of):
    report("pickup", "out", "10:00", "10:02")
    assert [list(figures(client_of(code))["by_subcontractor"]) for code in ("S01", "S02")] == [["S01"], []]
    assert "100.0%" in client_of("S01").get(f"/my/punctuality/{PERIOD}").text
    assert "100.0%" not in client_of("S02").get(f"/my/punctuality/{PERIOD}&subcontractor=S01").text


def test_a_closed_day_is_read_from_its_tally_until_a_late_report_comes(driven, clock, client_of):
    report("pickup", "out", "10:22", "10:24")
    clock.set("13:00", days=1)
    manager = client_of("manager")
    counted = figures(manager)
    tally_closed_days()
    assert (PunctualityTally.objects.count(), figures(manager)) == (2, counted)
    report("pickup", "home", "11:30", "11:32")
    assert figures(manager)["total"]["on_time"] == 0.5
    assert manager.get(f"/reports/punctuality/{PERIOD}&download=xlsx").content.startswith(b"PK")


def test_a_no_show_is_on_the_statement_and_paid_in_full_unless_set_otherwise(driven, client_of):
    report("pickup", "out", "10:00", "10:05", outcome="no_show")
    firm = client_of("S01")
    owed = statement(firm)
    assert ([row["reference"] for row in owed["no_shows"]], owed["payable_cents"]) == (["out"], owed["fee_cents"])
    pay_for_no_shows(0.5)  # of a ride that is about half of the route
    assert statement(firm)["payable_cents"] == pytest.approx(0.75 * owed["fee_cents"], rel=0.01)
    assert "No-show: out" in firm.get(f"/my/statements/{PERIOD}").text


def test_neither_a_later_no_show_nor_erasure_changes_a_closed_statement(driven, clock, client_of):
    pay_for_no_shows(0)
    report("pickup", "out", "10:00", "10:05", outcome="no_show")
    clock.set("13:00", days=1)
    manager = client_of("manager")
    owed = statement(manager)
    report("pickup", "home", "11:30", "11:35", outcome="no_show")
    erase_passenger([booking("out").pk], make_user("administrator"))
    assert (statement(manager), figures(manager)["total"]["no_shows"]) == (owed, 2)
