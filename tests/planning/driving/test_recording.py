"""In `day`, R0001 of S01 picks up B1 at 08:10 and B2 at 08:20, and drops them off at 09:32 and 09:41."""

import datetime as dt
from itertools import permutations

import pytest

from planning.models import Actual, Event, HistoryEntry, Progress
from planning.services.driving.recording import correct, settle
from planning.services.workflows.publishing import publish
from routing.errors import InputError
from tests.days import apply, at, booking, report
from tests.factories import make_booking, make_plan, make_user
from tests.racing import race


@pytest.fixture
def day(clock, db):
    plan = make_plan()
    clock.set("12:00")
    return plan


def actuals():
    columns = ("kind", "booking__reference", "arrived", "departed", "outcome", "late_s", "over_limit_s")
    return list(Actual.objects.order_by("planned").values_list(*columns))


def test_events_give_the_same_actual_times_in_any_order_and_however_often_they_come(day):
    events = [("pickup", "B1", "08:27"), ("pickup", "B1", "08:28", "08:30"), ("dropoff", "B1", "10:16")]
    for order in permutations(events):
        assert [report(*event).state for event in [*order, order[0]]] == ["applied"] * 3 + ["duplicate"]
        # The window closed at 08:25, and the ride may take 105 minutes.
        assert actuals() == [
            ("pickup", "B1", at("08:27"), at("08:30"), "", 120, None),
            ("dropoff", "B1", at("10:16"), None, "", None, 60),
        ]
        for model in (Event, Actual, Progress):
            model.objects.all().delete()


def test_a_passenger_who_boards_after_all_is_no_no_show(day):
    report("pickup", "B1", departed="08:18", outcome="done")
    report("pickup", "B1", "08:10", "08:15", outcome="no_show")
    assert actuals() == [("pickup", "B1", at("08:10"), at("08:18"), "done", -900, None)]


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (("pickup", "B2", "12:30"), "still to come"),
        (("pickup", "B2", "08:30", "08:20"), "left before it arrived"),
        (("dropoff", "B1", "08:05"), "before its pickup"),
        (("pickup", "B3", "08:20"), "No version of this route"),
    ],
)
def test_an_impossible_event_is_held_once_with_its_cause(day, event, cause):
    report("pickup", "B1", "08:10", "08:12")
    receipts = [report(*event), report(*event)]
    assert all(receipt.state == "held" and cause in receipt.cause for receipt in receipts)
    assert (Event.objects.filter(state="held").count(), Actual.objects.count()) == (1, 1)


def test_what_was_held_for_coming_too_early_is_applied_when_the_missing_report_comes(day):
    report("pickup", "B1", "08:10", "08:15", outcome="no_show")
    assert report("dropoff", "B1", "09:32").state == "held"
    report("pickup", "B1", departed="08:18", outcome="done")
    assert [row[0] for row in actuals()] == ["pickup", "dropoff"]


def test_a_time_that_was_still_to_come_stays_held_once_it_has_passed(day, clock):
    report("pickup", "B2", "12:30")
    clock.set("13:00")
    report("pickup", "B1", "08:10")
    assert Event.objects.get(reference="B2").state == "held"


def test_a_correction_with_an_outcome_needs_a_time(day):
    with pytest.raises(InputError, match="Give a time"):
        correct(day.routes.get(code="R0001"), 1, make_user("planner"), reason="Rang", outcome="no_show")


def test_an_event_for_another_subcontractors_route_is_refused(day):
    assert report("pickup", "B1", "08:10", firm="S02").state == "refused"
    assert not Event.objects.exists()


def test_a_held_event_can_be_applied_once_the_planner_has_corrected_what_it_contradicts(day):
    planner, route = make_user("planner"), day.routes.get(code="R0001")
    report("pickup", "B1", "11:00")
    report("dropoff", "B1", "09:30")
    held = Event.objects.get(state="held")
    with pytest.raises(InputError, match="before its pickup"):
        settle(held, planner, apply=True)
    correct(route, 1, planner, reason="Tapped late", arrived=at("08:11"), departed=None, outcome="done")
    settle(held, planner, apply=True)
    report("pickup", "B1", "08:00")
    assert [row[2] for row in actuals()] == [at("08:11"), at("09:30")]
    assert HistoryEntry.objects.get(reason="Tapped late").username == "planner"


def test_an_event_for_an_earlier_version_counts_for_the_subcontractor_that_sent_it(quiet_day, clock):
    publish(apply(quiet_day, "give", route="R0002", firm="S02"))
    clock.set("20:10")
    for firm in ("S01", None):
        assert report("pickup", "back", "20:00", route="R0002", firm=firm).state == "applied"
    assert sorted(Actual.objects.values_list("subcontractor__code", flat=True)) == ["S01", "S02"]


def test_a_pickup_that_was_made_before_it_was_published_can_be_applied_afterwards(quiet_day, clock):
    home = make_booking("home", time=dt.time(11, 30), origin=booking("back").origin, destination=booking("out").origin)
    clock.set("10:30")
    assert report("pickup", "home", "10:29").state == "held"
    publish(apply(quiet_day, "move", home, route="R0001"))
    settle(Event.objects.get(), make_user("planner"), apply=True)
    assert [row[:3] for row in actuals()] == [("pickup", "home", at("10:29"))]


def test_an_outcome_that_comes_after_the_day_has_closed_is_kept_but_not_settled(day, clock):
    clock.set("12:01", days=1)
    report("pickup", "B1", "08:10", outcome="no_show")
    assert list(Actual.objects.values_list("outcome", "settled_outcome")) == [("no_show", "")]


@pytest.mark.django_db(transaction=True)
def test_two_events_for_one_stop_at_once_both_count(day):
    race(lambda: report("pickup", "B1", "08:10"), lambda: report("pickup", "B1", departed="08:12"))
    assert [row[2:4] for row in actuals()] == [(at("08:10"), at("08:12"))]
