"""Every address, as a stranger, as each role, and as another subcontractor."""

import re

import pytest
from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator
from channels.routing import URLRouter
from django.contrib.auth.models import AnonymousUser
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, path, reverse

from planning.access import STRANGER, role_of, roles_of
from planning.models import Base, PricingRule, Run
from planning.services.plans.storage import copy_as_draft
from planning.services.rules.rule_sets import default_rule_set
from planning.urls import websocket_urlpatterns
from tests.factories import DAY, make_plan, make_user

VISITORS = [STRANGER, "administrator", "planner", "manager", "S01", "S02"]
OPEN_TO_STRANGERS = re.compile(r"/(healthz|language/|accounts/(login|logout|reset)\b.*|api/schema/)")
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


def attempt(name, method, address):
    """Whatever it changes is undone."""
    with transaction.atomic():
        client = Client()
        if name != STRANGER:
            client.force_login(make_user(name))
        response = getattr(client, method)(address)
        body = response.getvalue()
        transaction.set_rollback(True)
    return response, body


def test_every_url_states_its_roles():
    assert without_roles([*every_pattern(), *websocket_urlpatterns]) == []
    assert without_roles([path("forgotten/", lambda request: None)]) == ["forgotten/"]


@pytest.mark.parametrize("name", VISITORS)
def test_every_url_holds_to_its_roles(samples, name):
    role = STRANGER if name == STRANGER else role_of(make_user(name))
    wrong = []
    for pattern in every_pattern():
        address, roles = address_of(pattern, samples), roles_of(pattern.callback)
        allowed, parameters = role in roles, " ".join(pattern.pattern.regex.groupindex)
        of_s01 = re.search("route|booking|firm|base", parameters.replace("pk", pattern.name))
        for method in ("get", "post"):
            response, body = attempt(name, method, address)
            faults = {
                "is let in": not allowed and not is_refusal(response),
                "is kept out": allowed and method == "get" and STRANGER not in roles and is_refusal(response),
                "is open to strangers": allowed and role == STRANGER and not OPEN_TO_STRANGERS.fullmatch(address),
                "reaches another firm": name == "S02" and of_s01 and response.status_code not in (403, 404, 405),
                "shows a passenger": name in (STRANGER, "manager", "S02") and SECRET.encode() in body,
            }
            wrong += [f"{method} {address} {fault}" for fault, found in faults.items() if found]
    assert wrong == []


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
