"""`quiet_day` is published at 22:00, and S01 has both of its routes."""

import pytest
from django.urls import reverse

from planning.models import CutoffSettings, Subcontractor
from planning.services.fleet.shares import take_out
from planning.services.plans.answers import accept_open_routes
from planning.services.plans.findings import urgent_concerns
from planning.services.plans.findings.unanswered import awaited_answers
from tests.factories import DAY, make_user
from tests.planning.delivery.steps import add_a_ride, give


def overdue(plan):
    return [one.firm.code for concern in urgent_concerns(plan) if concern.key == "unanswered" for one in concern]


def test_silence_becomes_urgent_at_the_deadline_and_an_answer_ends_that(quiet_day, clock):
    clock.advance(minutes=120)
    assert overdue(quiet_day) == []
    clock.advance(minutes=1)
    assert overdue(quiet_day) == ["S01"]
    accept_open_routes(quiet_day, make_user("S01"))
    assert overdue(quiet_day) == []


def test_a_new_version_gives_time_only_for_the_routes_that_it_brings(quiet_day, clock):
    clock.advance(minutes=100)
    plan = give("R0002", "S03")
    clock.advance(minutes=30)
    assert (overdue(plan), [one.firm.code for one in awaited_answers(plan)]) == (["S01"], ["S01", "S03"])


def test_without_a_deadline_nothing_is_overdue(quiet_day, clock):
    CutoffSettings(pk=1, answer_minutes=0).save()
    clock.advance(hours=9)
    assert (overdue(quiet_day), len(awaited_answers(quiet_day))) == ([], 1)


def test_a_reminder_is_mailed_where_it_can_be_and_the_planner_hears_whom_to_ring(
    quiet_day, planner, settings, mailoutbox
):
    give("R0002", "S03")
    settings.SENDS_MAIL = True
    Subcontractor.objects.filter(code="S01").update(email="s01@taxi.example")
    Subcontractor.objects.filter(code="S03").update(phone="076 000 00 03")
    page = planner.post(reverse("day-remind", args=[DAY]), follow=True).text
    assert "Reminded by e-mail: S01." in page and "No e-mail could be sent to S03." in page
    assert 'href="tel:0760000003"' in page
    [mail] = mailoutbox
    assert (mail.to, "1 route awaits your answer. Please answer by 9 Mar 00:00." in mail.body) == (
        ["s01@taxi.example"],
        True,
    )


def test_a_subcontractor_sees_a_reminder_until_it_has_answered(quiet_day, planner, client_of, clock):
    def sees_it():
        return "The planner reminded you" in client_of("S01").get(reverse("firm-day", args=[DAY])).text

    answer = planner.post("/api/reminders/", {"date": str(DAY), "subcontractor": "S01"}, "application/json")
    assert (answer.json(), sees_it()) == ({"mailed": [], "not_mailed": ["S01"]}, True)
    accept_open_routes(quiet_day, make_user("S01"))
    clock.advance(minutes=5)
    add_a_ride()
    assert not sees_it()


@pytest.mark.parametrize("how", ["one route", "the day"])
def test_a_subcontractor_that_is_out_is_told_so_and_cannot_accept(quiet_day, client_of, how):
    take_out(Subcontractor.objects.get(code="S01"), DAY)
    firm = client_of("S01")
    page = firm.get(reverse("firm-day", args=[DAY])).text
    assert "You are out on this day" in page and 'value="accept"' not in page
    address = f"routes/{quiet_day.routes.first().pk}" if how == "one route" else f"plans/{quiet_day.pk}"
    assert firm.post(f"/api/{address}/accept/").status_code == 409
    assert awaited_answers(quiet_day) == []
