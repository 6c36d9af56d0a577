"""Subcontractors have seen versions that the backup lacks."""

import datetime as dt

import pytest
from django.core.management import call_command
from django.test import Client

from planning.models import Actual, AuditEntry, Booking, Event, Plan, Route, User
from planning.services.accounts.users import make_token, save_user
from planning.services.backup.restoring import restore_backup
from planning.services.backup.writing import write_backup
from planning.services.delivery.deliveries import send_due
from planning.services.delivery.driver_links import make_link
from planning.services.driving.recording import settle
from planning.services.plans.answers import reject
from planning.services.privacy.erasing import erase_passenger
from planning.services.workflows.publishing import publish
from tests.days import apply, at, change, report
from tests.factories import DAY, make_booking, make_user
from tests.planning.delivery.steps import add_a_ride, codes, give

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("quiet_day")]


@pytest.fixture
def back_up(tmp_path, settings):
    """Gives the function that restores it."""
    settings.HOME = tmp_path

    def back_up():
        write_backup(tmp_path / "backup.zip")
        return lambda **options: restore_backup(tmp_path / "backup.zip", replace=True, **options)["notes"]

    return back_up


def lose_the_database():
    call_command("flush", interactive=False)


def numbers():
    routes = Route.objects.published().filter(first_version__gt=1)
    return {Plan.objects.published().get().version, *routes.values_list("code", flat=True), *map(str, routes.in_bulk())}


@pytest.mark.parametrize("is_lost", [False, True])
def test_no_version_code_or_id_gets_a_second_meaning(back_up, is_lost):
    restore = back_up()
    add_a_ride(route="")
    seen = numbers()
    if is_lost:
        lose_the_database()
    for reference in ("other", "third"):  # the same backup, twice
        restore()
        add_a_ride(route="", reference=reference)
        assert not numbers() & seen
        seen |= numbers()


def test_software_is_taken_back_to_the_restored_day(back_up, connect):
    first = connect("S01", "suti")
    restore = back_up()
    second, third = connect("S02", "json"), connect("S03", "suti")  # the backup does not know these webhooks
    give("R0001", "S02")
    give("R0002", "S03")
    send_due()
    restore()
    send_due()
    assert (first.holds(DAY), codes(second), codes(third)) == (first.should_hold(DAY), [], [])


def test_a_draft_that_is_published_a_second_time_is_ordered_under_new_suti_ids(back_up, connect):
    software = connect("S03", "suti")
    draft = apply(Plan.objects.get(), "give", route="R0001", firm="S03", reason="Asked")
    restore = back_up()
    publish(draft)
    send_due()
    restore()
    send_due()
    assert codes(software) == []
    publish(Plan.objects.get(pk=draft.pk))
    send_due()
    assert (codes(software), software.faults) == (["R0001"], [])


def test_without_the_old_database_all_is_sent_afresh_and_the_doubt_is_named(back_up, connect):
    software = connect("S01", "suti")
    restore = back_up()
    give("R0001", "S03")
    send_due()
    lose_the_database()
    notes = restore()
    send_due()
    assert software.holds(DAY) == software.should_hold(DAY)
    assert "Ask S01 to delete" in notes[-1]


def test_a_poller_with_a_lost_version_gets_the_whole_day(back_up, client_of):
    def poll(since):
        return client_of("S01").get(f"/api/changes/?date={DAY}&since={since}")

    restore = back_up()
    give("R0001", "S03")
    restore()
    assert (poll(2).json()["since"], len(poll(2).json()["changes"]), poll(3).status_code) == (0, 2, 400)
    add_a_ride()
    assert (poll(2).json()["since"], poll(2).json()["version"]) == (0, 3)
    assert "New ride late" in client_of("S01").get(f"/my/routes/{DAY}/").text


def test_an_answer_that_is_carried_over_counts_in_the_reports(back_up, clock):
    clock.set("10:30")
    change("out", time=dt.time(15))  # a no-show, unless nobody drove its route
    restore = back_up()
    reject(Route.objects.get(code="R0001"), make_user("S01"), "No driver")
    clock.advance(days=10)
    restore()
    assert Plan.objects.published().get().figures.get(subcontractor=None).unplanned == 0


def test_what_was_taken_away_since_stays_away(back_up, client_of, clock):
    session, manager = client_of("planner"), make_user("manager")
    software = Client(headers={"Authorization": f"Token {make_token(manager, 1, None)}"})
    past = make_booking("past", date=DAY.replace(day=1))
    make_user("S01")
    restore = back_up()
    manager.is_active = False
    save_user(manager, None)
    erase_passenger([past.pk], make_user("planner"))
    reject(Route.objects.get(code="R0001"), make_user("S01"), "No driver")

    assert restore() == ["Switched off, because their access has changed since: manager."]
    assert not User.objects.get(username="manager").is_active
    assert [client.get("/api/me/").status_code for client in (session, software)] == [401, 401]
    assert Booking.objects.get(pk=past.pk).passenger == ""
    assert Route.objects.get(code="R0001").acceptance == "rejected"
    assert {"backup", "user", "erase", "restore"} <= set(AuditEntry.objects.values_list("action", flat=True))


def test_a_move_to_another_database_skips_no_number_and_sends_nothing(back_up, connect):
    software = connect("S01", "suti")
    restore = back_up()
    lose_the_database()
    assert restore(unchanged=True) == []
    send_due()
    assert (len(software.calls), add_a_ride().version) == (1, 2)


def test_a_drivers_link_and_taps_outlast_a_restore(back_up, client, clock):
    restore = back_up()
    link = make_link(Route.objects.get(code="R0001"), make_user("S01"))
    clock.set("10:10")
    report("pickup", "out", "10:01")
    restore()
    assert (client.get(f"/drive/{link.token}/").status_code, Actual.objects.get().arrived) == (200, at("10:01"))


def test_held_reports_and_what_was_done_with_them_outlast_a_restore(back_up, clock):
    clock.set("10:10")
    report("pickup", "out", "10:20")
    restore = back_up()
    settle(Event.objects.get(), make_user("planner"), apply=False)
    report("pickup", "out", "10:30")
    before = Event.objects.in_bulk()
    clock.set("11:00")
    restore()
    report("start", departed="09:00")
    assert [Event.objects.get(pk=pk).state for pk in sorted(before)] == ["dismissed", "held"]


def test_a_restore_says_how_many_reports_went_with_later_routes(back_up, clock):
    restore = back_up()
    give("R0002", "S02")
    clock.set("20:10")
    report("pickup", "back", "20:00", route="R0002", firm="S02")
    assert [note for note in restore() if note.startswith("Reports")][0].endswith(": 1.")
