import base64
import datetime as dt
import hmac
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from xml.etree import ElementTree

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from planning.models import Delivery, Subcontractor, Webhook
from planning.services.delivery.deliveries import RETRY_AFTER_MINUTES, send_again, send_due
from planning.services.delivery.webhooks import address_fault, set_webhook
from planning.services.editing.applying import apply_edit
from planning.services.editing.proposals import Edit, EditKind
from planning.services.plans.storage import copy_as_draft
from planning.services.workflows.publishing import publish
from tests.factories import AWKWARD, DAY, UTRECHT, ZWOLLE, make_booking, make_user


@pytest.fixture
def receiver():
    """A firm's software, on this machine. It answers with `statuses` in turn, and then with 200."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.requests.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(server.statuses.pop(0) if server.statuses else 200)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.statuses, server.url = [], [], f"http://127.0.0.1:{server.server_port}/routes"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def firm(quiet_day):
    return quiet_day.routes.get(code="R0001").subcontractor


def published_with(plan, *edit, **named):
    return publish(apply_edit(plan, Edit(*edit, **named), None, revision=plan.revision, reason="Asked").plan)


def with_late_ride(plan):
    late = make_booking("late", time=dt.time(11, 30), origin=ZWOLLE, destination=UTRECHT, passenger=AWKWARD)
    return published_with(plan, EditKind.MOVE, late, "R0001")


def hook(firm, receiver, format="json"):
    return set_webhook(firm, receiver.url, format, make_user("administrator"))[0]


def test_a_subcontractors_pages_make_as_many_queries_after_50_versions_as_after_2(quiet_day, firm, client_of):
    def queries(page):
        with CaptureQueriesContext(connection) as made:
            assert client.get(reverse(page, args=[DAY])).status_code == 200
        return len(made)

    client, plan = client_of(firm.code), with_late_ride(quiet_day)
    after_two = [queries("firm-day"), queries("firm-changes")]
    while plan.version < 50:
        plan = publish(copy_as_draft(plan))
    assert queries("firm-day") == after_two[0]
    assert queries("firm-changes") <= after_two[1]
    assert "New ride late" in client.get(reverse("firm-day", args=[DAY])).text


def test_each_firm_polls_exactly_its_own_changes_since_any_version(quiet_day, firm, client_of):
    def poll(code, since):
        return client_of(code).get(f"/api/changes/?date={DAY}&since={since}")

    def summary(code, since):
        return [(change["code"], change["change"]) for change in poll(code, since).json()["changes"]]

    second = with_late_ride(quiet_day)
    (change,) = poll(firm.code, 1).json()["changes"]
    assert (change["differences"][0]["what"], change["differences"][0]["booking"]) == ("ride_added", "late")
    assert AWKWARD in [stop["booking"] and stop["booking"]["passenger"] for stop in change["route"]["stops"]]
    assert summary("S03", 1) == summary(firm.code, 2) == []

    published_with(second, EditKind.GIVE, route="R0001", firm="S03")
    assert (summary(firm.code, 1), summary("S03", 1)) == ([("R0001", "withdrawn")], [("R0001", "added")])
    assert poll(firm.code, 2).json()["changes"][0]["route"] is None
    assert poll(firm.code, 4).status_code == 400
    assert client_of(firm.code).get(f"/api/changes/?date={DAY}&subcontractor=S03").status_code == 400
    page = client_of(firm.code).get(reverse("firm-changes", args=[DAY])).text
    assert "Withdrawn" in page and "New ride late, picked up at 11:" in page


def test_only_the_firm_concerned_gets_mail_and_it_names_no_passenger(quiet_day, firm, settings, mailoutbox):
    settings.SENDS_MAIL = True
    for other in Subcontractor.objects.all():
        Subcontractor.objects.filter(pk=other.pk).update(email=f"{other.code}@taxi.example")
    with_late_ride(quiet_day)
    send_due()
    send_due()
    (mail,) = mailoutbox
    assert (mail.to, mail.subject) == (
        [f"{firm.code}@taxi.example"],
        "Your routes for Tue 9 Mar 2027 have changed (version 2)",
    )
    assert "New ride late" in mail.body and "R0002" not in mail.body and "O'Neil" not in mail.body


def test_a_webhook_is_signed_and_retried(quiet_day, firm, receiver, clock, client_of):
    webhook = hook(firm, receiver)
    receiver.statuses = [503, 307]
    for minutes in (0, 0, 1, 2):
        clock.advance(minutes=minutes)
        send_due()
    with_late_ride(quiet_day)
    send_due()
    updates = [json.loads(body) for _, body in receiver.requests]
    assert [(update["since"], update["version"]) for update in updates] == [(0, 1), (0, 1), (0, 1), (1, 2)]
    assert len({headers["webhook-id"] for headers, _ in receiver.requests}) == 2
    for headers, body in receiver.requests:
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
        digest = hmac.digest(base64.b64decode(webhook.secret[len("whsec_") :]), signed, "sha256")
        assert headers["webhook-signature"] == "v1," + base64.b64encode(digest).decode()
    assert [attempt["outcome"] for attempt in Delivery.objects.last().log] == ["HTTP 503", "HTTP 307", "HTTP 200"]
    assert "HTTP 503" in client_of("planner").get(reverse("day-deliveries", args=[DAY])).text


def test_a_webhook_that_stays_down_fails_and_can_be_sent_again(quiet_day, firm, receiver, clock):
    hook(firm, receiver)
    receiver.statuses = [500] * (len(RETRY_AFTER_MINUTES) + 1)
    for minutes in (0, *RETRY_AFTER_MINUTES, 1000):
        clock.advance(minutes=minutes)
        send_due()
    assert (Delivery.objects.get().state, len(receiver.requests)) == ("failed", len(RETRY_AFTER_MINUTES) + 1)
    send_again(Delivery.objects.get())
    send_due()
    assert (Delivery.objects.first().state, json.loads(receiver.requests[-1][1])["since"]) == ("delivered", 0)


def test_in_suti_a_changed_route_is_cancelled_and_ordered_again(quiet_day, firm, receiver):
    hook(firm, receiver, "suti")
    second = with_late_ride(quiet_day)
    send_due()
    published_with(second, EditKind.MOVE, second.routes.get(code="R0002").stops.get(position=1).booking, "R0001")
    send_due()
    messages = ElementTree.fromstring(receiver.requests[-1][1]).findall("msg")
    ids = [(one.get("msgType"), one.find(".//idOrder").get("id").removeprefix(f"{DAY}-")) for one in messages]
    assert ids == [("2010", "R0001-v2"), ("2010", "R0002"), ("2000", "R0001-v3")]


@pytest.mark.parametrize(
    ("url", "allowed"),
    [
        ("https://taxi.example/valys?key=1", True),
        ("http://localhost:8080/", True),
        ("http://[::1]/", True),
        ("http://taxi.example/", False),
        ("http://localhost.taxi.example/", False),
        ("https://name:word@taxi.example/", False),
        ("https://[fe80::1]/", False),
        ("https://0.0.0.0/", False),
        ("https://taxi.example:port/", False),
        ("https://taxi.example/\r\nHost: other", False),
        ("file:///routes", False),
    ],
)
def test_an_address_is_judged_from_its_text_without_connecting(url, allowed):
    assert (address_fault(url) is None) == allowed


def test_only_an_administrator_sets_the_address_and_sees_the_secret_once(firm, receiver, client_of):
    form = {"firm": firm.pk, "url": receiver.url, "format": "json"}
    for name in ("planner", firm.code):
        assert client_of(name).post(reverse("webhooks"), form).status_code == 403
        assert client_of(name).post("/api/webhooks/", form, "application/json").status_code == 403
    administrator = client_of("administrator")
    made = administrator.post(reverse("webhooks"), form).text
    secret = Webhook.objects.get().secret
    again = administrator.post("/api/webhooks/", {"subcontractor": firm.code, "url": receiver.url}, "application/json")
    later = [again.text, administrator.get(reverse("webhooks")).text, administrator.get("/api/webhooks/").text]
    assert secret in made and all(receiver.url in text and secret not in text for text in later)
