"""A planner's work, done by a program."""

import datetime as dt

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from knox.models import AuthToken

from planning.models import Base, Booking, Plan, Subcontractor
from planning.services.rules.rule_sets import rules_for
from tests.factories import AWKWARD, DAY, make_booking, make_fleet, make_plan, make_user

pytestmark = pytest.mark.django_db
BOOKING = {"date": "2027-03-10", "time": "00:30", "from_lat": 52.09, "from_lon": 5.11, "to_place": "Zwolle"}


@pytest.fixture
def call():
    """With a token and no cookie, so that the check against forged requests must not get in the way."""
    token = AuthToken.objects.create(make_user("planner"))[1]
    client = Client(enforce_csrf_checks=True, headers={"Authorization": f"Token {token}"})

    def send(request, body=None, status=200):
        method, address = request.split()
        json = {} if method == "GET" else {"content_type": "application/json"}
        response = getattr(client, method.lower())(f"/api/{address}", body or {}, **json)
        assert response.status_code == status, response.content
        return response.json() if response.content else None

    return send


def test_a_token_stands_for_its_user_until_it_expires(call):
    assert call("GET me/") == {"username": "planner", "role": "planner", "subcontractor": None}
    AuthToken.objects.update(expiry=dt.datetime(2020, 1, 1, tzinfo=dt.UTC))
    call("GET me/", status=401)


def test_a_cookie_alone_cannot_change_anything():
    client = Client(enforce_csrf_checks=True)
    client.force_login(make_user("planner"))
    assert client.get("/api/bookings/").status_code == 200
    assert client.post("/api/bookings/", BOOKING, "application/json").status_code == 403


def test_a_booking_is_added_changed_and_pinned(call):
    made = call("POST bookings/", BOOKING | {"passenger": AWKWARD, "arrive_by": True, "solo": True}, 201)
    assert (made["service_day"], made["to_status"], made["passenger"]) == (str(DAY), "approximate", AWKWARD)
    address = f"bookings/{made['id']}/"
    assert call(f"PATCH {address}", {"persons": 2}) == made | {"persons": 2}
    assert "swapped" in call(f"PATCH {address}", {"from_lat": 5.11, "from_lon": 52.09}, 400)["from_lat"][0]
    assert "reference" in call("POST bookings/", BOOKING | {"reference": made["reference"]}, 400)
    pinned = call(f"POST {address}pin/", {"side": "to", "lat": 52.5, "lon": 6.1})
    assert (pinned["to_lat"], pinned["to_place"], pinned["to_status"]) == (52.5, "Zwolle", "found")


def test_a_cancelled_booking_is_found_and_restored(call):
    booking, _other = make_booking(passenger=AWKWARD), make_booking("B2")
    address = f"bookings/{booking.pk}/"
    assert call(f"POST {address}cancel/")["cancelled_at"]
    call(f"POST {address}cancel/", status=409)
    for query in ("state=cancelled", "q=neil"):
        assert [row["id"] for row in call(f"GET bookings/?date={DAY}&{query}")["results"]] == [booking.pk]
    assert call(f"POST {address}restore/")["cancelled_at"] is None


def test_a_file_is_imported_whole_or_not_at_all(planner):
    def upload(**options):
        rows = "booking_id,date,pickup_time,from_lat,from_lon,to_lat,to_lon\n"
        rows += "A,2027-03-09,10:00,52.09,5.11,52.5,6.09\nB,2027-03-09,25:61,52.09,5.11,52.5,6.09\n"
        return planner.post("/api/imports/bookings/", {"file": SimpleUploadedFile("day.csv", rows.encode()), **options})

    assert upload().json()["non_field_errors"][0].startswith("day.csv, row 3, pickup_time")
    preview = upload(dry_run=True).json()
    assert (preview["new"], preview["problems"][0]["row"], Booking.objects.count()) == (1, 3, 0)
    assert (upload(good_rows=True).json()["days"], Booking.objects.count()) == ([str(DAY)], 1)


def test_a_base_is_added_changed_and_deleted(call):
    make_fleet()
    call("POST subcontractors/", {"code": "S03", "name": "Proeftaxi", "share": 2}, 201)
    base = {"code": "S03-1", "subcontractor": "S03", "lat": 51.4, "lon": 5.4, "vehicles": ["van"]}
    assert "S01-1" in call("POST bases/", base | {"postcodes": ["3510-3512"]}, 400)["postcodes"][0]
    made = call("POST bases/", base | {"postcodes": ["5611-5612"], "vehicle_limits": {"van": 3}}, 201)
    assert (made["postcodes"], made["vehicle_limits"]) == (["5611", "5612"], {"van": 3})
    assert call(f"PATCH bases/{made['id']}/", {"lat": 51.5}) == made | {"lat": 51.5}
    call(f"DELETE bases/{made['id']}/", status=204)
    assert Base.objects.count() == 2


def test_shares_follow_a_fixed_share_and_a_day_out(call):
    make_fleet()
    firm = call("POST subcontractors/", {"code": "S03", "name": "Proeftaxi", "share": 2}, 201)
    call("POST bases/", {"code": "S03-1", "subcontractor": "S03", "lat": 51.4, "lon": 5.4, "vehicles": ["van"]}, 201)
    call(f"PATCH subcontractors/{firm['id']}/", {"share_override": 0.8})
    first = Subcontractor.objects.get(code="S01")
    assert "share_override" in call(f"PATCH subcontractors/{first.pk}/", {"name": "x", "share_override": 0.3}, 400)
    assert Subcontractor.objects.get(code="S01").name == first.name
    out = call("POST days-out/", {"subcontractor": "S03", "date": str(DAY)}, 201)
    assert [row["share"] for row in call(f"GET shares/?date={DAY}")["results"]] == [0.5, 0.5, 0]
    call(f"DELETE days-out/{out['id']}/", status=204)
    assert call(f"GET shares/?date={DAY}")["results"][2]["share"] == pytest.approx(0.8)


def test_the_horizon_of_shares_is_set(call):
    assert call("PATCH shares/horizon/", {"horizon_days": 30}) == call("GET shares/horizon/") == {"horizon_days": 30}


def test_a_new_default_rule_set_and_price_hold_for_the_day(call):
    (standard,) = (rule_set for rule_set in call("GET rule-sets/")["results"] if rule_set["is_default"])
    call(f"DELETE rule-sets/{standard['id']}/", status=400)
    assert "did you mean pooling" in call("POST rule-sets/", {"name": "x", "settings": {"poling": 0}}, 400)["poling"][0]
    settings = {"pooling": False, "vehicles": {"van": [[1, 2]]}}
    call("POST rule-sets/", {"name": "Crisis", "is_default": True, "settings": settings}, 201)
    assert "base_fee_per_km" in call("POST pricing-rules/", {"valid_from": str(DAY), "base_fee_per_km": -1}, 400)
    call("POST pricing-rules/", {"valid_from": str(DAY), "base_fee_per_km": 2}, 201)
    assert (rules_for(DAY).pooling, list(rules_for(DAY).vehicles), rules_for(DAY).base_fee_per_km) == (
        False,
        ["van"],
        2,
    )


def test_a_run_is_queued_stopped_and_cancelled(call):
    make_fleet()
    assert "no bookings" in call("POST runs/", {"date": str(DAY)}, 400)["non_field_errors"][0]
    make_booking()
    run = call("POST runs/", {"date": str(DAY), "search_s": 7}, 201)
    assert (run["state"], run["search_s"]) == ("queued", 7)
    assert [day["state"] for day in call(f"GET days/?first={DAY}&last=2027-03-10")["results"]] == ["running", "empty"]
    call(f"POST runs/{run['id']}/stop/")
    assert call(f"POST runs/{run['id']}/cancel/")["state"] == "cancelled"
    call(f"POST runs/{run['id']}/stop/", status=409)


def test_a_draft_is_reviewed(call):
    draft, other = make_plan(published=False), make_plan(routes=1, published=False)
    address = f"plans/{draft.pk}/"
    assert call(f"GET {address}attention/")["results"][0] == {
        "key": "unplanned",
        "name": "Unplanned",
        "urgent": True,
        "count": 1,
        "needs_confirmation": False,
        "remedy": "place",
    }
    assert call(f"GET {address}findings/?concern=unplanned")["results"][0]["detail"] == "No road near the pickup."
    assert call(f"GET {address}search/?q=B3")["results"][0]["route"] == draft.routes.get(code="R0002").pk
    assert call(f"GET {address}figures/")["totals"]["margin_cents"] == 28_000
    compared = call(f"GET {address}compare/?other={other.pk}")
    assert (compared["same_routes"], compared["paid_m"]["S02"]) == (1, [360_000, 0])
    assert call(f"GET {address}file/")["kpis"]["paid_km"] == 720


def test_a_draft_is_published_or_discarded(call):
    draft, other = make_plan(published=False), make_plan(routes=1, published=False)
    address = f"plans/{draft.pk}/"
    call(f"POST {address}publish/", {"revision": 5}, 409)
    assert call(f"POST {address}publish/")["version"] == 1
    call(f"DELETE {address}", status=409)
    call(f"DELETE plans/{other.pk}/", status=204)
    assert list(Plan.objects.all()) == [draft]
