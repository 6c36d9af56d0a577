"""Whatever fails, a subcontractor's software ends up with exactly its routes."""

import json
from itertools import product

import pytest
from django.urls import reverse

from planning.models import Delivery, Plan, Subcontractor
from planning.services.delivery.deliveries import RETRY_AFTER_MINUTES, send_again, send_due
from planning.services.plans.findings import urgent_concerns
from tests.factories import DAY
from tests.planning.delivery.steps import add_a_ride, codes, give
from tests.stand_in import LOSING_ANSWERS, REFUSING, WORKING

pytestmark = pytest.mark.usefixtures("quiet_day")
FAULTS = [REFUSING, LOSING_ANSWERS]


def try_until_it_fails(clock):
    for minutes in (0, *RETRY_AFTER_MINUTES):
        clock.advance(minutes=minutes)
        send_due()


def urgent():
    return {concern.key: list(concern) for concern in urgent_concerns(Plan.objects.published().get())}


def test_a_new_webhook_gets_the_open_days_at_once(connect, format):
    software = connect("S01", format)
    assert (codes(software), software.holds(DAY)) == (["R0001", "R0002"], software.should_hold(DAY))
    assert connect("S03", format).calls == []


@pytest.mark.parametrize("fault", FAULTS)
def test_sending_again_withdraws_what_a_failed_call_could_not(connect, format, fault, clock):
    software = connect("S01", format)
    software.state = fault
    give("R0001", "S03")
    try_until_it_fails(clock)
    software.state = WORKING
    send_again(Delivery.objects.get(state="failed"))
    send_due()
    assert (codes(software), software.holds(DAY)) == (["R0002"], software.should_hold(DAY))
    assert format == "json" or b"R0002" not in software.calls[-1]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_new_version_replaces_a_failing_one_and_goes_at_once(connect, format, fault, clock):
    software = connect("S03", format)
    software.state = fault
    give("R0001", "S03")
    send_due()
    software.state, software.calls = WORKING, []
    give("R0001", "S01")
    send_due()
    assert software.holds(DAY) == []
    try_until_it_fails(clock)
    assert [b"Passenger" in call for call in software.calls] == [False]
    assert list(Delivery.objects.values_list("state", flat=True)) == ["delivered", "replaced"]


@pytest.mark.parametrize("faults", list(product(FAULTS, repeat=2)))
def test_a_route_that_left_and_came_back_during_an_outage_is_held_once(connect, format, faults):
    software = connect("S01", format)
    for software.state, firm in zip(faults, ("S03", "S01"), strict=True):
        give("R0001", firm)
        send_due()
    software.state = WORKING
    add_a_ride("R0002")
    send_due()
    assert software.holds(DAY) == software.should_hold(DAY)


def test_a_retry_is_the_same_message(connect, format, clock):
    software = connect("S01", format)
    software.state = LOSING_ANSWERS
    add_a_ride()
    send_due()
    software.state = WORKING
    clock.advance(minutes=1)
    send_due()
    assert (software.calls[-2], software.holds(DAY)) == (software.calls[-1], software.should_hold(DAY))


@pytest.mark.parametrize("has_forgotten", [False, True])
def test_sending_a_delivered_day_again_leaves_each_route_there_once(connect, format, has_forgotten):
    software = connect("S01", format)
    if has_forgotten:
        software.forget(DAY)
    send_again(Delivery.objects.get())
    send_due()
    assert software.holds(DAY) == software.should_hold(DAY)


def test_a_delivery_that_was_given_up_starts_again_with_any_new_version(connect, format, clock):
    give("R0002", "S03")
    software = connect("S01", format)
    software.state = REFUSING
    add_a_ride()
    try_until_it_fails(clock)
    software.state = WORKING
    give("R0002", "S02")
    send_due()
    assert software.holds(DAY) == software.should_hold(DAY)


def test_a_newer_version_waits_for_the_call_that_is_under_way(connect, format):
    software, order = connect("S03", format), []
    receive = software.receive

    def publish_during_the_call(*call):
        software.receive = lambda *call: order.append("newer") or receive(*call)
        give("R0001", "S01")
        send_due()  # by another worker
        order.append("older")
        return receive(*call)

    give("R0001", "S03")
    software.receive = publish_during_the_call
    send_due()
    assert (order, software.holds(DAY)) == (["older", "newer"], [])


def test_software_that_changes_its_format_gets_the_day_in_the_new_one(connect):
    connect("S01", "json")
    software = connect("S01", "suti")
    assert software.holds(DAY) == software.should_hold(DAY)


def test_a_failing_delivery_is_urgent_until_one_action_has_sent_it(connect, planner):
    software = connect("S01", "json")
    software.state = REFUSING
    add_a_ride()
    assert "undelivered" not in urgent()
    send_due()
    [finding] = urgent()["undelivered"]
    assert (finding.firm.code, "HTTP 500" in finding.detail) == ("S01", True)

    software.state = WORKING
    planner.post(reverse("day-deliveries", args=[DAY]))
    send_due()
    assert "undelivered" not in urgent()
    assert software.holds(DAY) == software.should_hold(DAY)


def test_a_delivery_that_no_worker_takes_becomes_urgent(connect, clock):
    connect("S01", "json")
    add_a_ride()
    clock.advance(minutes=6)
    assert "undelivered" in urgent()


def test_mail_after_a_failure_tells_of_all_that_was_missed(settings, mailoutbox):
    settings.SENDS_MAIL, working = True, settings.EMAIL_BACKEND
    Subcontractor.objects.filter(code="S01").update(email="s01@taxi.example")
    settings.EMAIL_BACKEND = "no.such.Backend"
    add_a_ride()
    send_due()
    settings.EMAIL_BACKEND = working
    give("R0002", "S03")
    send_due()
    [mail] = mailoutbox
    assert "New ride late" in mail.body and "Withdrawn" in mail.body


def test_a_json_call_is_what_polling_gives(connect, client_of):
    software = connect("S01", "json")
    add_a_ride()
    send_due()
    assert json.loads(software.calls[-1]) == client_of("S01").get(f"/api/changes/?date={DAY}&since=1").json()
