"""Every address with every method, as a stranger, as each role, and as another subcontractor."""

import re
from contextlib import nullcontext
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator
from channels.routing import URLRouter
from django.contrib.auth.models import AnonymousUser
from django.core.cache import cache
from django.db import connection, transaction
from django.template.backends.django import Template
from django.urls import URLResolver, get_resolver, path, reverse

from planning.access import STRANGER, role_of, roles_of
from planning.models import AuditEntry, Base, Booking, PricingRule, Run
from planning.services.plans.storage import copy_as_draft
from planning.services.rules.rule_sets import default_rule_set
from planning.urls import websocket_urlpatterns
from tests.factories import DAY, make_plan, make_user
from tests.who_may import who_may

VISITORS = [STRANGER, "administrator", "planner", "manager", "S01", "S02"]
READING, WRITING = ["GET", "HEAD", "OPTIONS"], ["POST", "PUT", "PATCH", "DELETE"]
STORES = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "planning_(?!auditentry)')
EMPTY_PAGE = SimpleNamespace(render=lambda *args, **kwargs: "")
SECRET = "Only for planners and S01"


def every_pattern(patterns=None):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from every_pattern(pattern.url_patterns)
        else:
            yield pattern


def without_roles(patterns):
    return [str(pattern.pattern) for pattern in patterns if not roles_of(pattern.callback)]


@pytest.fixture
def samples(db):
    """A value for each name of a URL parameter. All of it is S01's; S02 has no route."""
    plan = make_plan(routes=1, passenger=SECRET, phone=SECRET, notes=SECRET)
    copy_as_draft(plan)
    route = plan.routes.get()
    return {
        "date": DAY,
        "plan_id": plan.pk,
        "route_id": route.pk,
        "booking_id": route.stops.get(position=1).booking_id,
        "firm_id": route.subcontractor_id,
        "base_id": Base.objects.get(code="S01-1").pk,
        "run_id": Run.objects.create(service_day=DAY, settings={}, search_s=1).pk,
        "rule_set_id": default_rule_set().pk,
        "pricing_id": PricingRule.objects.create(valid_from=DAY).pk,
    }


def address_of(pattern, samples):
    """An API's `pk` takes the sample of its resource. A parameter with no sample points at nothing."""
    own = samples.get(re.sub(r"^api-|s?-.*", "", pattern.name).replace("subcontractor", "firm") + "_id", 1)
    values = {name: samples.get(name, own) for name in pattern.pattern.regex.groupindex}
    for name, converter in pattern.pattern.converters.items():
        if not re.fullmatch(converter.regex, str(values[name])):
            values[name] = "00000000-0000-0000-0000-000000000000"
    return reverse(pattern.name, kwargs=values)


def is_refusal(response):
    to_login = response.status_code == 302 and response.url.startswith(reverse("login"))
    return to_login or response.status_code in (401, 403)


def attempt(client, method, address):
    """The response, its body, and whether it stored anything. Whatever it changes is undone."""
    cookies, statements = dict(client.cookies), []
    is_drawn = method in ("GET", "POST")  # a page that takes other methods shows them what it shows to GET

    def note(execute, sql, *arguments):
        statements.append(sql)
        return execute(sql, *arguments)

    with transaction.atomic():
        with (
            connection.execute_wrapper(note),
            nullcontext() if is_drawn else patch.object(Template, "render", EMPTY_PAGE.render),
        ):
            response = client.generic(method, address)
            body = response.getvalue()
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.update(cookies)
    return response, body, any(map(STORES.match, statements))


def is_offered(pattern, method):
    """An API endpoint lists its methods. A page is asked with any."""
    actions = getattr(pattern.callback, "actions", None)
    return actions is None or {"HEAD": "get"}.get(method, method.lower()) in actions


@pytest.fixture
def visit_as(client, hasty_client_of, monkeypatch):
    """A refusal's page is not drawn."""
    monkeypatch.setattr("django.views.defaults.loader", SimpleNamespace(get_template=lambda name: EMPTY_PAGE))
    return lambda name: client if name == STRANGER else hasty_client_of(name)


def test_every_url_states_its_roles():
    assert without_roles([*every_pattern(), *websocket_urlpatterns]) == []
    assert without_roles([path("forgotten/", lambda request: None)]) == ["forgotten/"]


@pytest.mark.parametrize("name", VISITORS)
def test_every_url_lets_in_exactly_those_who_may(samples, visit_as, name):
    client, role, wrong = visit_as(name), STRANGER if name == STRANGER else make_user(name).role, []
    for pattern in every_pattern():
        address, parameters = address_of(pattern, samples), " ".join(pattern.pattern.regex.groupindex)
        of_s01 = re.search("route|booking|firm|base", parameters.replace("pk", pattern.name))
        for method in READING + WRITING:
            allowed = role in who_may(address, writing=method in WRITING)
            if name == "administrator" and method != "GET" and "planner" in who_may(address, writing=True):
                continue  # the planner tries these, and drawing a page takes time
            response, body, has_stored = attempt(client, method, address)
            is_turned_away = is_refusal(response) or response.status_code == 405
            is_open = STRANGER in who_may(address, writing=False)  # those may lead on to the login page
            faults = {
                "is let in": not allowed and not is_turned_away,
                "is kept out": allowed and is_offered(pattern, method) and is_refusal(response) and not is_open,
                "stores something": has_stored and (method in READING or not allowed),
                "reaches another firm": name == "S02" and of_s01 and response.status_code not in (403, 404, 405),
                "shows a passenger": name in (STRANGER, "manager", "S02") and SECRET.encode() in body,
            }
            wrong += [f"{method} {address} {fault}" for fault, found in faults.items() if found]
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize("name", VISITORS)
def test_every_websocket_holds_to_its_roles(transactional_db, samples, name):
    user = AnonymousUser() if name == STRANGER else make_user(name)

    @async_to_sync
    async def connects(address):
        scope = {"type": "websocket", "path": address, "query_string": b"", "headers": [], "user": user}
        socket = ApplicationCommunicator(URLRouter(websocket_urlpatterns), scope)
        await socket.send_input({"type": "websocket.connect"})
        answer = await socket.receive_output(10)
        await socket.send_input({"type": "websocket.disconnect", "code": 1000})
        await socket.wait(10)
        return answer["type"] == "websocket.accept"

    for pattern in websocket_urlpatterns:
        address = re.sub(r"<(?:\w+:)?(\w+)>", lambda part: str(samples[part[1]]), f"/{pattern.pattern}")
        assert connects(address) == (role_of(user) in roles_of(pattern.callback)), address


def test_every_api_answer_that_names_a_passenger_is_on_record(samples, planner):
    Booking.objects.update(time="23:00", terms="changed")  # so that findings name them
    planner.patch(f"/api/bookings/{samples['booking_id']}/", {"phone": ""}, "application/json")
    asked = {"concern": "changed", "q": "B1", "date": DAY, "subcontractor": "S01", "booking": samples["booking_id"]}
    naming, unrecorded = [], []
    for address in (address_of(pattern, samples) for pattern in every_pattern() if pattern.name.startswith("api-")):
        cache.clear()
        AuditEntry.objects.all().delete()
        if SECRET.encode() in planner.get(address, asked).getvalue():
            naming.append(address)
            unrecorded += [] if AuditEntry.objects.exists() else [address]
    assert unrecorded == []
    assert {"findings", "shape", "history"} <= {address.split("/")[-2] for address in naming}
