"""Subcontractors, bases, rule sets and pricing rules: what is saved, and what is refused with its field and cause."""

import pytest

from planning.models import Base, PricingRule, RuleSet, Subcontractor
from planning.services.rules.forms import RuleSetForm
from planning.services.rules.rule_sets import default_rule_set
from tests.factories import make_fleet
from tests.forms import fields_of

BASE = {"code": "S01-2", "lat": 52.0, "lon": 5.0, "vehicles": ["van"], "postcodes": "3512-3514, 3600"}


def rule_set_data(**changes):
    form = RuleSetForm(instance=RuleSet())
    return {field.name: field.value() for field in form if field.value() is not None} | {"name": "Crisis"} | changes


def refusals(response):
    return {field: " ".join(causes) for field, causes in response.context["form"].errors.items()}


@pytest.fixture
def firm(db):
    make_fleet()
    return Subcontractor.objects.get(code="S01")


def test_a_rule_set_is_saved_with_its_vehicle_types_in_order(planner):
    standard = default_rule_set()
    data = rule_set_data(
        pooling=False, is_default=True, vehicle_0="", layouts_0="", vehicle_2="bus", layouts_2="3+8; 0 + 16"
    )
    assert planner.post("/rules/add/", data).status_code == 302
    rules = default_rule_set().to_engine()
    assert default_rule_set() != standard
    assert (rules.pooling, list(rules.vehicles), rules.vehicles["bus"]) == (False, ["van", "bus"], ((3, 8), (0, 16)))


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        ("base_fee_per_km", -1, "Must be from 0 to 1000, not -1"),
        ("max_ride_factor", "nan", "Enter a number"),
        ("boarding_minutes.wheelchair", 500, "Must be from 0 to 120"),
        ("time_zone", "Europe/Utrecht", "is not a time zone"),
        ("layouts_1", "six seats", "wheelchair places + seats"),
        ("vehicle_1", "car", "a name of its own"),
    ],
)
def test_a_bad_rule_is_refused(planner, field, value, cause):
    assert cause in refusals(planner.post("/rules/add/", rule_set_data(**{field: value})))[field]
    assert not RuleSet.objects.filter(name="Crisis").exists()


def test_a_negative_fee_and_a_second_rule_for_a_date_are_refused(planner):
    data = {"valid_from": "2027-01-01", **PricingRule().settings}
    assert planner.post("/rules/prices/add/", data).status_code == 302
    refused = refusals(planner.post("/rules/prices/add/", data | {"base_fee_per_km": -1}))
    assert "from 0 to 1000" in refused["base_fee_per_km"]
    assert "already exists" in refused["valid_from"]


def test_a_base_is_saved_and_shown_with_ranges_of_postcodes(planner, firm):
    page = planner.post(f"/subcontractors/{firm.pk}/bases/add/", BASE | {"vehicle_limits": "van:3"}, follow=True)
    base = Base.objects.get(code="S01-2")
    assert (base.postcodes, base.vehicle_limits) == (["3512", "3513", "3514", "3600"], {"van": 3})
    assert "3512-3514 3600" in page.text


def test_a_bases_limits_are_typed_and_shown_with_the_dutch_names(planner, firm):
    planner.cookies["django_language"] = "nl"
    planner.post(f"/subcontractors/{firm.pk}/bases/add/", BASE | {"vehicle_limits": "bus:3"})
    base = Base.objects.get(code="S01-2")
    assert base.vehicle_limits == {"van": 3}
    assert 'value="bus:3"' in planner.get(f"/subcontractors/{firm.pk}/bases/{base.pk}/").text


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"postcodes": "8010-8012"}, "postcodes", "8011 is already in the area of base S02-1"),
        ({"postcodes": "35"}, "postcodes", "not a four-digit postcode"),
        ({"lat": 48.85, "lon": 2.35}, "lat", "outside the map"),
        ({"lat": 5.0, "lon": 52.0}, "lat", "swapped"),
        ({"vehicles": []}, "vehicles", "required"),
        ({"code": "S02-1"}, "code", "already exists"),
    ],
)
def test_a_bad_base_is_refused(planner, firm, changes, field, cause):
    assert cause in refusals(planner.post(f"/subcontractors/{firm.pk}/bases/add/", BASE | changes))[field]
    assert Base.objects.count() == 2


def test_shares_may_not_all_be_zero(planner, firm):
    other = Subcontractor.objects.get(code="S02")
    data = {"name": "Proeftaxi", "share": 0, "active": True}
    assert planner.post(f"/subcontractors/{other.pk}/edit/", data).status_code == 302
    assert "above zero" in refusals(planner.post(f"/subcontractors/{firm.pk}/edit/", data))["share"]


def test_a_fee_of_165_euros_a_km_is_questioned(planner):
    data = {"valid_from": "2027-01-01", **PricingRule().settings, "base_fee_per_km": 165}
    assert "8,250.00" in refusals(planner.post("/rules/prices/add/", data))["base_fee_per_km"]
    assert planner.post("/rules/prices/add/", data | {"is_meant": "on"}).status_code == 302
    made = planner.post("/api/pricing-rules/", data | {"valid_from": "2027-02-01"}, "application/json")
    assert (made.status_code, "is unusual" in made.json()["warnings"][0]) == (201, True)


def test_the_example_fee_follows_what_is_typed(planner):
    assert "100.00" in planner.get("/rules/prices/example/?base_fee_per_km=2").text  # for 50 km
    assert "fee" not in planner.get("/rules/prices/example/?base_fee_per_km=nan").text


def test_a_rule_set_has_no_prices_on_its_page_and_keeps_those_that_it_had(planner):
    rule_set = RuleSet.objects.create(name="Old", is_default=True, settings={"base_fee_per_km": 1.65})
    fields = fields_of(planner.get(f"/rules/{rule_set.pk}/"))
    assert "base_fee_per_km" not in fields
    assert planner.post(f"/rules/{rule_set.pk}/", fields).status_code == 302
    assert fields_of(planner.get("/rules/prices/add/"))["base_fee_per_km"] == "1.65"
