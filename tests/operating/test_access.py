"""When access ends, who needs two-factor codes, and what callers hear while the database is away."""

import pytest
from asgiref.sync import async_to_sync, sync_to_async
from asgiref.testing import ApplicationCommunicator
from django.db import OperationalError, connection
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from planning.models import AuditEntry, Run, Subcontractor
from planning.services.accounts.users import make_token, require_codes, save_user, switch_codes_off
from tests.factories import DAY, PASSWORD, make_user

pytestmark = pytest.mark.django_db


def software_of(name):
    return Client(headers={"Authorization": f"Token {make_token(make_user(name), 1, None)}"})


def is_in(client):
    return client.get("/api/me/").status_code == 200


def change(name, **values):
    user = make_user(name)
    vars(user).update(values)
    save_user(user, None)


def log_in(name):
    client = Client()
    client.post("/accounts/login/", {"username": name, "password": PASSWORD})
    return client


@pytest.mark.parametrize("what", ["subcontractor", "role", "state"])
def test_a_change_of_access_ends_tokens_and_sessions_for_good(client_of, what):
    callers, own = [client_of("S01"), software_of("S01")], make_user("S01").subcontractor_id
    changes = {
        "subcontractor": {"subcontractor_id": Subcontractor.objects.get(code="S02").pk},
        "role": {"role": "planner", "subcontractor_id": None},
        "state": {"is_active": False},
    }
    change("S01", **changes[what])
    change("S01", role="subcontractor", subcontractor_id=own, is_active=True)
    assert [is_in(caller) for caller in callers] == [False, False]
    assert is_in(log_in("S01"))


def test_a_new_name_ends_nothing(client_of):
    callers = [client_of("S01"), software_of("S01")]
    change("S01", first_name="Anna")
    assert [is_in(caller) for caller in callers] == [True, True]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("ending", ["role", "logout"])
def test_an_open_websocket_closes_when_access_ends(planner, ending):
    from valys.asgi import application

    run = Run.objects.create(service_day=DAY, settings={}, search_s=1)
    headers = [
        (b"cookie", f"sessionid={planner.cookies['sessionid'].value}".encode()),
        (b"origin", b"http://localhost"),
    ]
    scope = {"type": "websocket", "path": f"/ws/runs/{run.pk}/", "query_string": b"", "headers": headers}

    @async_to_sync
    async def heard():
        socket = ApplicationCommunicator(application, scope)
        await socket.send_input({"type": "websocket.connect"})
        messages = [await socket.receive_output(10) for _ in range(2)]
        await sync_to_async(planner.logout if ending == "logout" else lambda: change("planner", role="manager"))()
        messages.append(await socket.receive_output(10))
        await socket.send_input({"type": "websocket.disconnect", "code": 1000})
        await socket.wait(10)
        return [message["type"] for message in messages]

    assert heard() == ["websocket.accept", "websocket.send", "websocket.close"]


def test_requiring_codes_logs_out_only_those_of_the_role_who_have_none(client_of):
    TOTPDevice.objects.create(user=make_user("S02"), confirmed=True)
    callers = [client_of("S01"), client_of("S02"), client_of("planner"), software_of("S01")]
    client_of("administrator").post("/administration/two-factor/", {"roles": ["subcontractor"]})
    assert [is_in(caller) for caller in callers] == [False, True, True, True]
    assert AuditEntry.objects.get(action="codes_required").subject == "subcontractor"


def test_a_user_who_needs_codes_gets_in_only_by_setting_them_up():
    make_user("planner")
    require_codes(["planner"], None)
    client = log_in("planner")
    assert "QR code" in client.get("/accounts/login/code/").text
    assert not is_in(client)
    client.post("/accounts/login/code/", {"code": totp(TOTPDevice.objects.get().bin_key)})
    assert is_in(client)
    assert "QR code" not in log_in("planner").get("/accounts/login/code/").text


def test_switching_required_codes_off_leaves_no_way_in_without_them(client_of):
    require_codes(["planner"], None)
    TOTPDevice.objects.create(user=make_user("planner"), confirmed=True)
    client = client_of("planner")
    switch_codes_off(make_user("planner"), None)
    assert (is_in(client), is_in(log_in("planner"))) == (False, False)


def test_the_requirement_can_be_lifted(client_of):
    make_user("planner")
    require_codes(["planner"], None)
    client_of("administrator").post("/administration/two-factor/", {})
    assert is_in(log_in("planner"))


def test_without_the_database_the_api_answers_503_in_json_and_pages_say_why(planner):
    def away(*_):
        raise OperationalError("connection refused")

    software = software_of("S01")
    with connection.execute_wrapper(away):
        answers = [software.get("/api/routes/"), software.post("/api/routes/1/accept/"), planner.get("/api/routes/")]
        page = planner.get("/days/")
    for answer in answers:
        assert (answer.status_code, answer["Retry-After"], list(answer.json())) == (503, "30", ["detail"])
    assert (page.status_code, "The database cannot be used" in page.text) == (503, True)
