import pytest

from planning.models import Base, HistoryEntry, PricingRule, Subcontractor, TrafficTable
from planning.services.rules.changes import changing_settings
from planning.services.rules.rule_sets import default_rule_set
from planning.services.rules.traffic import save_traffic
from routing.model.traffic import Traffic
from tests.factories import DAY, make_fleet
from tests.forms import fields_of
from tests.racing import race

pytestmark = pytest.mark.django_db


@pytest.fixture
def ids():
    make_fleet()
    firm, base = Subcontractor.objects.get(code="S01"), Base.objects.get(code="S01-1")
    price = PricingRule.objects.create(valid_from=DAY)
    return {"firm": firm.pk, "base": base.pk, "price": price.pk, "rules": default_rule_set().pk}


def last_change():
    entry = HistoryEntry.objects.first()
    return entry.username, [(change["field"], change["old"], change["new"]) for change in entry.changes]


@pytest.mark.parametrize(
    ("address", "body", "change"),
    [
        ("pricing-rules/{price}/", {"base_fee_per_km": 2}, ("base_fee_per_km", 1.5, 2)),
        ("subcontractors/{firm}/", {"share_override": 0.25}, ("share_override", None, 0.25)),
        ("bases/{base}/", {"vehicles": ["car"]}, ("vehicles", ["car", "van"], ["car"])),
        ("rule-sets/{rules}/", {"settings": {"pooling": False}}, ("pooling", True, False)),
        ("shares/horizon/", {"horizon_days": 30}, ("horizon_days", 90, 30)),
        ("cutoff/", {"time": "20:00"}, ("time", "21:00:00", "20:00:00")),
    ],
)
def test_a_change_by_api_is_on_record_with_who_old_and_new(planner, ids, address, body, change):
    planner.patch(f"/api/{address.format(**ids)}", body, "application/json")
    assert last_change() == ("planner", [change])
    assert "→" in planner.get("/rules/history/").text


@pytest.mark.parametrize(
    ("address", "field", "value"),
    [
        ("/rules/prices/{price}/", "base_fee_per_km", "2"),
        ("/rules/{rules}/", "break_minutes", "20"),
        ("/rules/cutoff/", "closing_days", "3"),
        ("/subcontractors/{firm}/edit/", "share", "3"),
        ("/subcontractors/{firm}/bases/{base}/", "lat", "52.2"),
        ("/shares/horizon/", "horizon_days", "30"),
    ],
)
def test_a_form_records_its_change_and_a_stale_one_does_not_undo_it(planner, ids, address, field, value):
    address = address.format(**ids)
    one, other = fields_of(planner.get(address)), fields_of(planner.get(address))
    planner.post(address, one | {field: value})
    planner.post(address, other)
    assert [(name, new) for name, _old, new in last_change()[1]] == [(field, float(value))]
    assert "The form has your value instead" in planner.post(address, other | {field: f"{value}1"}).text
    assert HistoryEntry.objects.count() == 1


def test_a_deleted_price_stays_on_record(planner, ids):
    planner.post(f"/rules/prices/{ids['price']}/delete/")
    assert ("base_fee_per_km", 1.5, None) in last_change()[1]


def test_two_changes_to_a_subcontractor_at_once_are_both_kept(transactional_db, client_of, ids):
    address, one, other = f"/api/subcontractors/{ids['firm']}/", client_of("planner"), client_of("administrator")
    race(
        lambda: one.patch(address, {"name": "Renamed"}, "application/json"),
        lambda: other.patch(address, {"share": 7}, "application/json"),
    )
    assert Subcontractor.objects.values_list("name", "share").get(code="S01") == ("Renamed", 7)


def test_a_change_of_traffic_is_shown_by_the_hour_and_a_rule_set_by_the_tables_name(planner):
    table, level = TrafficTable(), (1.0,) * 24
    for factor in (1.0, 1.6):
        with changing_settings(None):
            save_traffic(
                Traffic("Winter", (factor, *level[1:]), level, level), table=table, use_in=[default_rule_set()]
            )
    page = planner.get("/rules/history/").text
    assert "Weekday 00:00: 1.0 → 1.6" in page and "Weekday 01:00" not in page
    assert "Traffic: Standard traffic (assumed) → Winter" in page
