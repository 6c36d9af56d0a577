import datetime as dt
import json
import logging
from pathlib import Path

import pytest
from django.apps import apps
from django.core.cache import cache
from django.db import connection
from django.test import Client
from django.utils import timezone

from planning.models import AddressChoice, AuditEntry, Booking, Figures, HistoryEntry, Retention, Route, Upload
from planning.services.fleet.shares import shares_on
from planning.services.privacy.erasing import erase_expired, erase_passenger
from planning.services.privacy.passengers import find_passengers
from routing.addresses.pdok_cache import ReplyCache, cache_path
from routing.errors import InputError
from routing.model.booking import Aid
from tests.factories import make_booking, make_plan, make_user
from valys.logs import JsonFormatter

TODAY = timezone.localdate()
DETAILS = {"passenger": "Mevrouw Zeldzaam", "phone": "0600000099", "notes": "Slechthorend", "aid": Aid.ROLLATOR}
DETAILS["passenger_id"] = "PAS-99"
TRACES = ("Zeldzaam", "PAS-99", "0600000099", "Slechthorend", "'aid': 'rollator'", "Grote Markt", "52.5125")


def days_ago(days):
    return TODAY - dt.timedelta(days=days)


def traces_left():
    stored = str([list(model._base_manager.values()) for model in apps.get_models()])
    return [trace for trace in TRACES if trace in stored]


def leave_traces(plan):
    plan.routes.update(rejection_reason="Mevrouw Zeldzaam is too far", overruled="Zeldzaam asked for it")
    HistoryEntry.objects.create(
        service_day=plan.service_day, packed_message="Edited", reason="Zeldzaam", snapshot={"rows": ["Zeldzaam"]}
    )
    Booking.objects.update(to_typed="key")
    AddressChoice.objects.create(typed="key", typed_address="Grote Markt 2", lat=52.5125, lon=6.0944)


@pytest.mark.django_db(transaction=True)
def test_expired_details_are_gone_everywhere_and_figures_remain(client_of):
    plan = make_plan(days_ago(91), **DETAILS)
    leave_traces(plan)
    manager, planner = client_of("manager"), client_of("planner")

    def figures():
        report = manager.get(f"/reports/?first={days_ago(100)}&last={TODAY}").context["report"]
        return list(Figures.objects.values()), report.summary, shares_on(days_ago(80))

    before = figures()
    assert traces_left() == list(TRACES)
    assert erase_expired() == 9
    assert traces_left() == []
    assert figures() == before
    assert erase_expired() == 0
    route = plan.routes.first().pk
    for path in (f"/api/routes/{route}/", f"/manifests/{route}/", f"/manifests/{route}/download/?type=suti"):
        assert planner.get(path).status_code == 200
    if connection.vendor == "sqlite":
        database = Path(connection.settings_dict["NAME"])
        assert not any(b"Zeldzaam" in file.read_bytes() for file in database.parent.glob(f"{database.name}*"))


def test_the_period_is_a_setting(client_of):
    for age in (10, 11):
        make_booking(f"B{age}", date=days_ago(age))
    assert erase_expired() == 0
    administrator = client_of("administrator")
    administrator.post("/administration/privacy/", {"days": 0})
    assert Retention.current().days == 90
    administrator.post("/administration/privacy/", {"days": 10})
    erase_expired()
    assert list(Booking.objects.exclude(passenger="").values_list("reference", flat=True)) == ["B10"]


def test_one_passenger_is_found_exported_and_erased(client_of):
    leave_traces(make_plan(days_ago(3), routes=1, unplanned=0, **DETAILS))
    Upload.objects.create(kind="bookings", name="day.csv", data=b"")
    ReplyCache(cache_path()).put("question", ["Grote Markt 2"])
    other = make_booking("OTHER", date=days_ago(3), passenger="Meneer Anders")
    administrator = client_of("administrator")

    [bookings] = administrator.post("/administration/privacy/", {"q": "zeldzaam"}).context["passengers"]
    chosen = {"bookings": " ".join(str(booking.pk) for booking in bookings)}
    exported = administrator.post("/administration/privacy/passenger/", chosen).json()["bookings"]
    assert [(row["reference"], row["notes"], len(row["planned"])) for row in exported] == [
        ("B1", "Slechthorend", 2),
        ("B2", "Slechthorend", 2),
    ]
    administrator.post("/administration/privacy/passenger/", chosen | {"erase": ""})
    assert Booking.objects.get(erased_at=None) == other
    assert traces_left() == ["Grote Markt", "52.5125"], "where the other passenger goes too"
    assert not Upload.objects.exists() and not AddressChoice.objects.exists()
    assert ReplyCache(cache_path()).get("question") is None
    assert list(AuditEntry.objects.order_by("pk").values_list("action", "bookings")) == [("export", 2), ("erase", 2)]


def test_a_ride_that_a_driver_still_has_cannot_be_erased(db):
    make_plan(TODAY + dt.timedelta(days=1), routes=1)
    driven, unplanned = (Booking.objects.get(reference=name).pk for name in ("B1", "U1"))
    with pytest.raises(InputError, match="still to be driven"):
        erase_passenger([unplanned], make_user("administrator"))
    Booking.objects.update(cancelled_at=timezone.now())
    with pytest.raises(InputError, match="B1 .* still to be driven"):
        erase_passenger([driven, unplanned], make_user("administrator"))
    assert erase_passenger([unplanned], make_user("administrator")) == 1


def test_downloads_and_the_api_are_on_record(client_of, published_plan):
    cache.clear()
    firm, route = client_of("S01"), Route.objects.get(code="R0001").pk
    client_of("manager").get(f"/api/routes/{route}/")
    firm.get("/api/routes/")
    assert not AuditEntry.objects.filter(action="export").exists(), "neither names a passenger"
    for path in (f"/api/routes/{route}/", f"/api/routes/{route}/", f"/manifests/{route}/download/?type=csv"):
        firm.get(path)
    exports = AuditEntry.objects.filter(action="export").order_by("pk")
    assert list(exports.values_list("username", "bookings")) == [("S01", None), ("S01", 2)]


def test_logs_are_json_and_hold_nothing_that_was_typed(db, caplog, monkeypatch):
    def fail(text):
        raise ValueError(text)

    caplog.set_level(logging.INFO, "valys")
    monkeypatch.setattr("planning.pages.administration.privacy.find_passengers", fail)
    client, user = Client(raise_request_exception=False), make_user("administrator")
    for _ in range(5):
        client.post("/accounts/login/", {"username": "Zeldzaam", "password": "Zeldzaam"})
    client.force_login(user)
    client.get("/Zeldzaam/?q=Zeldzaam")
    client.get("/accounts/reset/Zeldzaam/Zeldzaam/")
    client.post("/administration/privacy/?q=Zeldzaam", {"q": "Zeldzaam"})

    lines = [JsonFormatter().format(record) for record in caplog.records]
    assert "Zeldzaam" not in str(lines) and "127.0.0.1" not in str(lines)
    failure, request = map(json.loads, lines[-2:])
    assert (failure["error"], failure["trace"][-1].split()[-1]) == ("ValueError", "fail")
    assert (request["route"], request["status"], request["user"]) == ("administration/privacy/", 500, user.pk)


def test_a_passenger_number_gathers_bookings_under_other_spellings(db):
    own = [
        make_booking("A", passenger="Zeldzaam", passenger_id="P1"),
        make_booking("B", passenger="Zeltsam", passenger_id="P1"),
    ]
    namesake = make_booking("C", passenger="Zeldzaam", passenger_id="P2")
    assert find_passengers("zeldzaam") == [own, [namesake]]
