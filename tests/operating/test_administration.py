import datetime as dt
from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.test import Client
from django.utils import timezone
from knox.models import AuthToken
from redis import RedisError

from planning.models import AuditEntry, Subcontractor, User
from planning.services.accounts.users import make_token
from tests.factories import make_fleet, make_user


@pytest.fixture
def administrator(client_of):
    return client_of("administrator")


def status_with(token):
    return Client().get("/api/routes/", headers={"Authorization": f"Token {token}"}).status_code


def test_a_subcontractor_needs_a_firm_and_others_have_none(administrator):
    make_fleet()
    firm = Subcontractor.objects.get(code="S01").pk
    for role, chosen in [("subcontractor", ""), ("planner", firm)]:
        page = administrator.post(
            "/administration/users/new/", {"username": "x", "role": role, "subcontractor": chosen}
        )
        assert "needs a firm" in page.text
    administrator.post("/administration/users/new/", {"username": "x", "role": "subcontractor", "subcontractor": firm})
    assert User.objects.get(username="x").subcontractor.code == "S01"


@pytest.mark.parametrize("change", [{"role": "planner", "is_active": "on"}, {"role": "administrator"}])
def test_the_last_administrator_stays(administrator, change):
    user = make_user("administrator")
    page = administrator.post(f"/administration/users/{user.pk}/", {"username": user.username, **change})
    assert "last administrator" in page.text
    assert administrator.get("/administration/").status_code == 200


def test_switching_a_user_off_ends_sessions_and_tokens(administrator, planner):
    user = make_user("planner")
    token = make_token(user, 1, None)
    administrator.post(f"/administration/users/{user.pk}/", {"username": "planner", "role": "planner"})
    assert planner.get("/api/routes/").status_code == status_with(token) == 401


def test_a_token_is_shown_once_and_works_until_it_expires_or_is_revoked(administrator):
    form = {"user": make_user("S01").pk, "days": 30}
    expiring, revoked = (administrator.post("/administration/tokens/", form).context["made"] for _ in range(2))
    assert status_with(expiring) == status_with(revoked) == 200
    assert expiring not in administrator.get("/administration/tokens/").text

    AuthToken.objects.filter(token_key=expiring[:15]).update(expiry=timezone.now() - dt.timedelta(seconds=1))
    administrator.post("/administration/tokens/revoke/", {"digest": AuthToken.objects.get(token_key=revoked[:15]).pk})
    assert status_with(expiring) == status_with(revoked) == 401
    acts = AuditEntry.objects.filter(username="administrator").order_by("pk").values_list("action", flat=True)
    assert list(acts) == ["token_made", "token_made", "token_revoked"]


def test_the_rate_limit_is_per_user_and_per_minute(planner, client_of, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE = 2
    cache.clear()
    monkeypatch.setattr("planning.api.throttling.time", SimpleNamespace(time=lambda: 45.0))
    answers = [planner.get("/api/routes/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert answers[-1]["Retry-After"] == "15"
    assert client_of("S01").get("/api/routes/").status_code == 200
    monkeypatch.setattr("planning.api.throttling.time", SimpleNamespace(time=lambda: 61.0))
    assert planner.get("/api/routes/").status_code == 200


def test_the_api_goes_on_without_redis(planner, monkeypatch):
    def away(*args):
        raise RedisError

    monkeypatch.setattr("planning.api.throttling.cache", SimpleNamespace(incr=away))
    assert planner.get("/api/routes/").status_code == 200
