"""The API against its own description."""

import io
import json
from functools import partial
from itertools import product

import pytest
from django.core.management import call_command
from django.db import transaction
from playwright.sync_api import expect

from planning.models import Base, Booking, DayOut, PricingRule, Run
from planning.services.rules.rule_sets import default_rule_set
from tests.factories import DAY, make_plan

JSON = "application/json"
AWKWARD_VALUES = [None, "", "nan", "9999-12-31", "a\0", "\ud800", -1, 1e17, 10**400, True, [[]], {"a": {}}]
AWKWARD_QUERIES = ["", "nan", "0001-01-01", "a\0", "-1", "9" * 30]
SOUND_VALUES = {"date": str(DAY), "first": str(DAY), "last": str(DAY), "valid_from": "2030-01-01", "q": "a"}
SOUND_VALUES |= {"subcontractor": "S01", "code": "X", "name": "x", "concern": "unplanned", "side": "to", "reason": "x"}
SOUND_VALUES |= {"lat": 52, "lon": 5, "vehicles": ["car"], "time": "10:00"}


@pytest.fixture(scope="module")
def schema():
    text = io.StringIO()
    call_command("spectacular", "--format=openapi-json", "--validate", "--fail-on-warn", stdout=text)
    return json.loads(text.getvalue())


def operations(schema):
    """Each with the id of a row that exists, and a role that may call it."""
    plan = make_plan(routes=1)
    route = plan.routes.get()
    rows = {
        "plans": plan,
        "routes": route,
        "subcontractors": route.subcontractor,
        "bases": Base.objects.first(),
        "bookings": Booking.objects.first(),
        "runs": Run.objects.create(service_day=DAY, settings={}, search_s=1),
        "rule-sets": default_rule_set(),
        "pricing-rules": PricingRule.objects.create(valid_from=DAY),
        "days-out": DayOut.objects.create(subcontractor=route.subcontractor, date=DAY),
    }
    for path, methods in schema["paths"].items():
        address = path.replace("{id}", str(getattr(rows.get(path.split("/")[2]), "pk", 1)))
        for method, operation in methods.items():
            role = "planner" if "planner" in operation["description"].rpartition("For:")[2] else "S01"
            yield role, method, address, operation


def try_in_each_field(value, fields, send):
    """In many at once, as long as the answer tells which have refused it or that all have taken it."""
    while fields:
        answer = send(dict.fromkeys(fields, value))
        if answer.status_code < 400:
            return
        if not (refusing := fields.intersection(answer.json() if answer.status_code == 400 else ())):
            break
        fields = fields - refusing
    for name in sorted(fields):
        send({name: value})


def try_awkward_input(schema, operation, send):
    """A sound request, and then each awkward value in each parameter and field."""
    parameters = [parameter for parameter in operation.get("parameters", []) if parameter["in"] == "query"]
    if operation["operationId"] != "routes_list":  # all lists are paged by the same code
        parameters = [one for one in parameters if not one["name"].startswith("page")]
    query = {one["name"]: SOUND_VALUES.get(one["name"], 1) for one in parameters if one.get("required")}
    send(query, "{}")
    for parameter, value in product(parameters, AWKWARD_QUERIES):
        send(query | {parameter["name"]: value}, "{}")
    if reference := operation.get("requestBody", {}).get("content", {}).get(JSON, {}).get("schema", {}).get("$ref"):
        shape = schema["components"]["schemas"][reference.rpartition("/")[2]]
        body = {name: SOUND_VALUES.get(name, 1) for name in shape.get("required", [])}
        fields = set(shape["properties"])
        for value in AWKWARD_VALUES:
            try_in_each_field(value, fields, lambda changes: send(query, json.dumps(body | changes)))
        for text in ("[]", "null", "{", "[" * 100_000):
            send(query, text)


def test_no_input_gives_a_server_error(schema, hasty_client_of):
    clients, failures, answers = {role: hasty_client_of(role) for role in ("planner", "S01")}, [], set()

    def send(client, method, address, query, body):
        with transaction.atomic():
            response = client.generic(method.upper(), address, body, JSON, query_params=query)
            transaction.set_rollback(True)
        answers.add(response.status_code)
        if response.status_code >= 500:
            failures.append((method, address, query, body[:200], repr(response.exc_info[1])))
        return response

    for role, method, address, operation in operations(schema):
        clients[role].raise_request_exception = False
        assert clients[role].options(address).status_code in (403, 405), address
        try_awkward_input(schema, operation, partial(send, clients[role], method, address))
    assert failures == []
    assert {200, 201, 204, 400} <= answers


def test_anybody_can_fetch_the_description(schema, client):
    assert client.get("/api/schema/?format=json").json()["paths"].keys() == schema["paths"].keys()
    assert client.get("/api/schema/").text.startswith("openapi: 3")


def test_the_reference_page_works_offline_under_the_security_policy(browser):
    page = browser.open("/api/", user="S01")
    page.locator(".opblock-get [data-path='/api/availability/']").click()  # a long list is drawn only where it is seen
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"results": []')
