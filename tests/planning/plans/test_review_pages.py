import datetime as dt
import re
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from planning.models import Acceptance, Booking, Order, Plan, Run, Stop
from planning.pages.plans.timeline import spans
from planning.pages.plans.views import ROUTES_A_PAGE
from planning.services.plans.comparing import compare
from planning.services.plans.days import days_between
from planning.services.plans.findings import concerns_of
from planning.services.plans.loading import bookings_of, load_plan
from planning.services.plans.storage import copy_as_draft, save_plan
from planning.services.workflows.publishing import publish
from tests.factories import DAY, make_booking, make_plan


def test_a_day_goes_through_its_states(db):
    def state():
        return days_between(DAY, DAY)[0].state

    assert state() == "empty"
    make_booking("B1")
    assert state() == "bookings"
    run = Run.objects.create(service_day=DAY, settings={}, search_s=1)
    assert state() == "running"
    run.delete()
    Booking.objects.all().delete()
    plan = make_plan(unplanned=0, published=False)
    assert state() == "draft"
    publish(plan).routes.exclude(code="R0001").update(acceptance=Acceptance.ACCEPTED)
    assert state() == "published"
    plan.routes.update(acceptance=Acceptance.ACCEPTED)
    assert state() == "accepted"
    make_booking("late")
    assert state() == "published"


def test_a_sound_plan_needs_no_attention(db):
    assert [concern.key for concern in concerns_of(make_plan(unplanned=0)) if concern.count()] == []


def test_attention_lists_what_is_wrong_with_the_reason(db):
    plan = make_plan(routes=3)
    make_booking("NEW")
    plan.routes.filter(code="R0002").update(acceptance=Acceptance.REJECTED, rejection_reason="No driver")
    Booking.objects.filter(reference="B1").update(cancelled_at=timezone.now())
    Order.objects.filter(reference="B2").update(to_status="approximate")
    Stop.objects.filter(booking__reference="B3").update(ride_s=6240)
    Stop.objects.filter(booking__reference="B4", kind="pickup").update(wait_s=720)
    found = {concern.key: [finding.detail for finding in concern[:10]] for concern in concerns_of(plan) if concern}
    assert found == {
        "unplanned": ["No road near the pickup.", "Booked for 10:00, and in no route yet."],
        "rejected": ["No driver"],
        "new": ["Booked for 10:00, and in no route yet."],
        "changed": ["Cancelled, but still in its route."],
        "approximate": ["Planned from the middle of a postcode or town, not from the door."],
        "limit": ["Rides 1 h 44; direct is 1 h 10, the limit 1 h 45."],
        "waits": ["The vehicle waits 12 min with passengers aboard, until 09:20."],
        "band": ["360 paid km against a target of 270 (33.3%).", "180 paid km against a target of 270 (-33.3%)."],
    }


def test_the_timeline_accounts_for_every_minute_of_a_route(published_plan):
    found = spans(list(published_plan.routes.get(code="R0001").stops.all()))
    minutes = [(kind, (end - start) / 60) for kind, start, end in found]
    assert minutes == [("empty", 10), ("loaded", 7), ("waiting", 3), ("shared", 74), ("loaded", 9), ("empty", 80)]


@pytest.mark.parametrize("date", [dt.date(2026, 10, 25), dt.date(2027, 3, 28)])
def test_a_pickup_shows_its_booked_time_when_the_clocks_change(planner, date):
    page = planner.get(make_plan(date).routes.get(code="R0001").get_absolute_url()).text
    assert re.findall(r'"stop-time">(.*?)<', page)[:2] == ["08:00", "08:10"]  # leaving the base, and the booked pickup


def test_a_stop_after_midnight_is_marked_as_the_next_day(planner, published_plan):
    route = published_plan.routes.get(code="R0001")
    route.stops.filter(kind="end").update(time=dt.datetime(2027, 3, 9, 23, 30, tzinfo=dt.UTC))
    assert "00:30\N{NO-BREAK SPACE}+1" in planner.get(route.get_absolute_url()).text


def test_two_plans_are_compared_by_figures_rules_and_routes(published_plan):
    plan = load_plan(published_plan)
    other = replace(plan, routes=plan.routes[1:], rules=replace(plan.rules, pooling=False))
    compared = compare(published_plan, save_plan(other, bookings_of(published_plan).to_engine()))
    assert ([totals.rides for totals in compared.totals], compared.same_routes) == ([8, 6], 3)
    assert compared.rules == {"pooling": (True, False)}
    assert [(firm.code, paid) for firm, paid in compared.paid_m.items()][0] == ("S01", (360_000, 180_000))


def test_publishing_warns_of_what_has_changed_and_asks_again(planner):
    draft = make_plan(published=False)
    Booking.objects.filter(reference="B1").update(cancelled_at=timezone.now())
    address = reverse("plan-publish", args=[draft.pk])
    page = planner.post(address, {"revision": 0}).text
    assert "Unplanned: 1" in page and "Changed since: 1" in page and "Cancelled, but still in its route." in page
    assert not Plan.objects.published().exists()
    planner.post(address, {"revision": 0, "despite_drift": "on"})
    assert Plan.objects.published().get() == draft


def test_a_large_plan_sends_an_overview_and_one_page_of_detail(planner):
    plan = make_plan(routes=3 * ROUTES_A_PAGE)
    last = plan.routes.order_by("starts_at", "code").last()
    assert planner.get(plan.get_absolute_url()).text.count('data-route-code="R') == ROUTES_A_PAGE
    overview = planner.get(reverse("plan-map", args=[plan.pk]))
    assert sum(feature["properties"]["kind"] == "route" for feature in overview.json()["features"]) == 3 * ROUTES_A_PAGE
    assert "Passenger" not in overview.text
    page = planner.get(plan.get_absolute_url(), {"route": last.pk, "show": "rejected"}).context
    assert (page["page"].number, page["routes"][-1]) == (3, last)
    assert "Passenger" in planner.get(reverse("route-map", args=[last.pk])).text


PAGES = ["plan", "plan-attention", "plan-search", "plan-map", "plan-figures", "plan-compare", "plan-publish"]


def test_query_counts_do_not_grow_with_the_plan(planner):
    def counts(date, routes):
        plan = make_plan(date, routes=routes, unplanned=routes)
        draft, route = copy_as_draft(plan), plan.routes.first()
        addresses = {name: reverse(name, args=[draft.pk]) for name in PAGES}
        addresses |= {name: reverse(name, args=[route.pk]) for name in ("route", "route-panel", "route-map")}
        addresses |= {name: reverse(name) for name in ("calendar", "bookings", "subcontractors")}
        found = {}
        for name, address in (addresses | {"day": reverse("day", args=[date])}).items():
            planner.get(address)  # the first visit may create the default rule set
            with CaptureQueriesContext(connection) as queries:
                assert planner.get(address, {"q": "1", "month": f"{date:%Y-%m}"}).status_code == 200
            found[name] = len(queries)
        return found

    assert counts(DAY, 2) == counts(DAY + dt.timedelta(60), 40)


@pytest.mark.parametrize("query", ["route=x", "route=99999999999999999999", "firm=x&show=y&order=z", "page=-1"])
def test_a_mistyped_address_still_shows_the_plan(planner, published_plan, query):
    assert len(planner.get(f"{published_plan.get_absolute_url()}?{query}").context["routes"]) == 4
