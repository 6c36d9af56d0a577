import pytest
from django.urls import reverse
from django.utils import timezone

from planning.jobs.execution import execute
from planning.models import Booking, Plan, Run
from planning.services.runs import what_if
from planning.services.runs.supervisor import claim
from routing.search.settings import SearchSettings
from tests.factories import DAY, make_plan

PAGE = f"{reverse('what-if-punctuality')}?date={DAY}"
QUESTION = {"date": DAY, "question": "punctuality"}


@pytest.fixture
def manager(clock, client_of, monkeypatch):
    monkeypatch.setattr(what_if, "SearchSettings", lambda seconds: SearchSettings(moves=2000, threads=1))
    return client_of("manager")


def work():
    run = Run.objects.get()
    execute(run.pk, claim(run.pk))


def test_a_manager_sees_what_each_target_costs_and_no_plan_is_added(manager, busy_day):
    assert "0 of 5 plans" in manager.post(PAGE, follow=True).text
    work()
    variants = manager.get("/api/reports/what-if/", QUESTION).json()["variants"]
    assert [variant["settings"]["on_time_target"] for variant in variants] == list(what_if.TARGETS)
    first, last = variants[0]["totals"], variants[-1]["totals"]
    assert first["on_time"] < last["on_time"] and first["operating_hours"] < last["operating_hours"]
    assert f"{last['on_time']:.1%}" in manager.get(PAGE).text
    assert Plan.objects.count() == 1


def test_asking_twice_starts_one_run(manager, quiet_day):
    assert [manager.post("/api/reports/what-if/", QUESTION, "application/json").status_code for _ in range(2)] == [
        202,
        202,
    ]
    assert Run.objects.count() == 1


def test_a_manager_cannot_ask_about_a_draft(manager):
    make_plan(published=False)
    assert "no plan yet" in manager.post(PAGE, follow=True).text
    assert not Run.objects.exists()


def test_an_erased_day_cannot_be_planned_again(manager, quiet_day):
    Booking.objects.update(erased_at=timezone.now())
    assert "cancelled or erased" in manager.post(PAGE, follow=True).text


def test_a_manager_sees_the_day_on_fuel_beside_the_day_all_electric(manager, quiet_day):
    page = f"{reverse('what-if-electric')}?date={DAY}"
    manager.post(page)
    work()
    answer = manager.get("/api/reports/what-if/", QUESTION | {"question": "electric"}).json()
    fuel, electric = (variant["totals"] for variant in answer["variants"])
    assert (fuel["electric_share"], electric["electric_share"], electric["nox_kg"]) == (0, 1, 0)
    text = manager.get(page).text
    assert "All electric" in text and "No chargers are loaded" in text
