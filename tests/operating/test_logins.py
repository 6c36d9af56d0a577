import datetime as dt
import io
import re
import time

import pytest
from axes.models import AccessAttempt
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice
from huey.contrib.djhuey import HUEY

from planning.models import User
from tests.factories import PASSWORD, make_user

pytestmark = pytest.mark.django_db
NEW_PASSWORD = "another made-up one"


def log_in(name, password=PASSWORD, address="127.0.0.1"):
    client = Client(REMOTE_ADDR=address)
    client.answer = client.post("/accounts/login/", {"username": name, "password": password})
    return client


def is_in(client):
    return client.get("/accounts/password/").status_code == 200


def choose_password(link):
    client = Client()
    page = client.get(link, follow=True)
    return client.post(page.request["PATH_INFO"], {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD})


def test_five_failures_lock_one_name_at_one_address_for_a_while():
    make_user("planner"), make_user("manager")
    assert [log_in("planner", "wrong").answer.status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert not is_in(log_in("planner"))
    assert is_in(log_in("manager"))
    assert is_in(log_in("planner", address="127.0.0.2"))
    AccessAttempt.objects.update(attempt_time=timezone.now() - dt.timedelta(minutes=16))
    assert is_in(log_in("planner"))


def test_an_administrator_lifts_a_lockout(client_of):
    user, administrator = make_user("planner"), client_of("administrator")
    for _ in range(5):
        log_in("planner", "wrong")
    assert "Locked out" in administrator.get("/administration/").text
    administrator.post(f"/administration/users/{user.pk}/help/", {"unlock": ""})
    assert is_in(log_in("planner"))


@pytest.mark.parametrize("name", ["a\0b", "x" * 400, ""])
def test_an_impossible_name_is_only_a_failed_login(name):
    assert log_in(name).answer.status_code == 200


def test_with_codes_on_the_password_alone_opens_nothing(planner, settings):
    settings.OTP_TOTP_THROTTLE_FACTOR = 0
    planner.get("/accounts/two-factor/")
    assert is_in(log_in("planner")), "looking at the page must not switch the codes on"
    key = TOTPDevice.objects.get().bin_key
    planner.post("/accounts/two-factor/", {"code": totp(key)})

    client = log_in("planner")
    assert client.answer.url == "/accounts/login/code/"
    for code in ("nonsense", totp(key, drift=9), totp(key, drift=-1)):
        client.post("/accounts/login/code/", {"code": code})
        assert not is_in(client)
        assert client.get("/api/routes/").status_code == 401
    client.post("/accounts/login/code/", {"code": (good := totp(key, drift=1))})
    assert is_in(client)

    replay = log_in("planner")
    replay.post("/accounts/login/code/", {"code": good})
    assert not is_in(replay)


def test_a_wrong_code_delays_the_next_try_and_the_second_step_expires(monkeypatch):
    device = TOTPDevice.objects.create(user=make_user("planner"))
    client = log_in("planner")
    for code in ("nonsense", totp(device.bin_key)):
        client.post("/accounts/login/code/", {"code": code})
    assert not is_in(client)
    later = time.time() + 301
    monkeypatch.setattr(time, "time", lambda: later)
    assert client.get("/accounts/login/code/").url == "/accounts/login/"


@pytest.mark.django_db(transaction=True)
def test_a_mailed_link_sets_a_password_once(client, mailoutbox, settings):
    from planning.services.accounts.password_mail import mail_password_links

    settings.SENDS_MAIL = True
    cache.clear(), HUEY.flush()
    User.objects.filter(pk=make_user("planner").pk).update(email="planner@example.org")
    for address in ("Planner@example.org", "planner@example.org", "nobody@example.org"):
        assert client.post("/accounts/reset/", {"email": address}).url == "/accounts/login/"
    for task in HUEY.pending():
        mail_password_links.call_local(*task.args)

    [mail] = mailoutbox
    link = re.search(r"http\S+", mail.body)[0]
    assert choose_password(link).url == "/accounts/login/"
    assert is_in(log_in("planner", NEW_PASSWORD))
    assert "has been used" in Client().get(link, follow=True).text


def test_a_new_user_chooses_a_password_by_link(client_of):
    form = {"username": "anna", "role": "manager", "is_active": "on"}
    page = client_of("administrator").post("/administration/users/new/", form)
    assert not is_in(log_in("anna", ""))
    choose_password(page.context["link"])
    assert is_in(log_in("anna", NEW_PASSWORD))


def test_the_first_administrator_is_made_and_let_back_in_by_command(monkeypatch):
    monkeypatch.setattr("planning.management.commands.create_admin.bring_up_to_date", lambda: None)
    monkeypatch.setenv("VALYS_ADMIN_PASSWORD", "12345678")
    with pytest.raises(CommandError, match="too common"):
        call_command("create_admin", "anna")
    monkeypatch.setenv("VALYS_ADMIN_PASSWORD", PASSWORD)
    call_command("create_admin", "anna", stdout=io.StringIO())
    assert log_in("anna").get("/administration/").status_code == 200

    TOTPDevice.objects.create(user=User.objects.get())
    monkeypatch.setenv("VALYS_ADMIN_PASSWORD", NEW_PASSWORD)
    with pytest.raises(CommandError, match="exists already"):
        call_command("create_admin", "anna")
    call_command("create_admin", "anna", "--reset", stdout=io.StringIO())
    assert is_in(log_in("anna", NEW_PASSWORD))
