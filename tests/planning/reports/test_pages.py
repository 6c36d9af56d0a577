import re

import pytest
from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import escape

from planning.models import Acceptance, Booking, DayOut, Route, ShareSettings, Subcontractor
from planning.services.reports.periods import ONE_DAY
from planning.services.workflows.publishing import publish
from tests.factories import AWKWARD, DAY, make_plan

pytestmark = pytest.mark.django_db


def first_route(date=DAY):
    return Route.objects.published().get(plan__service_day=date, code="R0001")


def pages(date=DAY):
    """Per user, every page and file of the subcontractor, the reports and the shares."""
    route, firm = first_route(date), Subcontractor.objects.get(code="S01")
    of_firm = [reverse(name, args=[date]) for name in ("firm-day", "day-manifests", "day-download")]
    of_firm += [f"{reverse('day-download', args=[date])}?type={kind}" for kind in ("json", "suti")]
    of_firm += [reverse(name, args=[route.pk]) for name in ("firm-route", "manifest")]
    of_firm += [reverse("firm-share"), reverse("firm-statement"), "/api/routes/", f"/api/routes/{route.pk}/"]
    reports = [reverse(name) for name in ("report", "report-fairness", "report-download")]
    reports += [reverse(name, args=[firm.pk]) for name in ("statement", "statement-download")]
    reports += [f"{reverse('report')}?subcontractor=S01"]
    shares = [f"{reverse('shares')}?date={date + ONE_DAY}", reverse("firm-share-settings", args=[firm.pk])]
    return {"S01": of_firm, "manager": reports, "planner": shares}


def test_query_counts_do_not_grow_with_the_plan_or_the_period(client_of, add_baselines):
    def counts(date):
        found = []
        cache.clear()  # or the record of exports is written only the first time
        for user, addresses in pages(date).items():
            client = client_of(user)
            for address in addresses:
                with CaptureQueriesContext(connection) as queries:
                    assert client.get(address).status_code == 200, address
                found.append((re.sub(r"\d+", "", address), len(queries)))
        return found

    add_baselines(make_plan(routes=2))
    small = counts(DAY)
    for days in (1, 2, 3):
        add_baselines(make_plan(DAY + days * ONE_DAY, routes=16))
    assert counts(DAY + 3 * ONE_DAY) == small


def test_typed_text_is_shown_as_typed(client_of, add_baselines):
    add_baselines(make_plan(passenger=AWKWARD, notes=AWKWARD, phone=AWKWARD))
    Booking.objects.update(from_address=AWKWARD, to_place=AWKWARD)
    Subcontractor.objects.update(name=AWKWARD)
    Route.objects.update(driver=AWKWARD, licence_plate=AWKWARD, overruled=AWKWARD)
    DayOut.objects.create(subcontractor=first_route().subcontractor, date=DAY.replace(year=2199), reason=AWKWARD)
    for user, addresses in pages().items():
        client = client_of(user)
        for response in (client.get(address) for address in addresses):
            if response["Content-Type"].startswith("text/html"):
                assert escape(AWKWARD) in response.text
                assert "<b>" not in response.text


def test_batches_of_manifests_hold_every_route_once(client_of):
    make_plan(routes=42)
    firm, address = client_of("S01"), reverse("day-manifests", args=[DAY])
    batches = [re.findall(r"<h2>Route (\w+)", firm.get(f"{address}?page={number}").text) for number in (1, 2)]
    assert [len(batch) for batch in batches] == [20, 1]
    assert sorted(batches[0] + batches[1]) == [f"R{number:04d}" for number in range(1, 42, 2)]


def test_a_manifest_warns_of_bookings_that_moved_on(client_of, published_plan):
    firm, address = client_of("S01"), reverse("manifest", args=[first_route().pk])
    assert "Changed since" not in firm.get(address).text
    changed = Booking.objects.get(reference="B1")
    changed.persons = 3
    changed.save()
    Booking.objects.filter(reference="B2").update(cancelled_at=changed.created_at)
    assert [firm.get(address).text.count(warning) for warning in ("About to change", "Cancelled")] == [2, 2]


def test_managers_see_no_passenger(client_of, published_plan):
    manager = client_of("manager")
    for address in pages()["S01"]:
        response = manager.get(address)
        assert response.status_code == 403 or address.startswith("/api/") and "Passenger" not in response.text


def test_another_firm_sees_and_changes_nothing(client_of, published_plan):
    other, route = client_of("S02"), first_route()
    for name in ("firm-route", "manifest", "route-download"):
        assert other.post(reverse(name, args=[route.pk]), {"action": "accept"}).status_code == 404
    assert other.get(reverse("statement-download", args=[route.subcontractor_id])).status_code == 404
    other.post(reverse("firm-accept-all", args=[published_plan.pk]))
    assert set(Route.objects.filter(acceptance=Acceptance.ACCEPTED).values_list("code", flat=True)) == {
        "R0002",
        "R0004",
    }


def test_an_answer_to_a_replaced_version_is_not_taken(client_of, published_plan):
    stale = [reverse("firm-route", args=[first_route().pk]), reverse("firm-accept-all", args=[published_plan.pk])]
    publish(make_plan(published=False, persons=2), despite_drift=True)
    for address in stale:
        assert "A new version of this day" in client_of("S01").post(address, {"action": "accept"}, follow=True).text
    assert not Route.objects.exclude(acceptance=Acceptance.OPEN).exists()


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "Nothing in this period"),
        ("first=2027-03-02&last=2027-03-01", "ends before it starts"),
        ("first=soon", "Enter a valid date"),
        ("last=9999-12-31", "less than or equal"),
    ],
)
def test_an_empty_or_impossible_period_is_explained(client_of, query, words):
    for user, name in (("manager", "report"), ("manager", "report-fairness"), ("S01", "firm-share")):
        assert words in client_of(user).get(f"{reverse(name)}?{query}").text
    assert client_of("manager").get(f"{reverse('report-download')}?{query}").status_code == (400 if query else 200)


def test_a_planner_sets_shares_days_out_and_the_horizon(planner, published_plan):
    first, second = (reverse("firm-share-settings", args=[firm.pk]) for firm in Subcontractor.objects.all())
    planner.post(first, {"action": "fix", "share_override": "70"})
    assert "at most 30.00% is left" in planner.post(second, {"action": "fix", "share_override": "31"}).text
    assert "70.00%" in planner.get(reverse("shares")).text
    assert "still has routes" in planner.post(first, {"action": "out", "date": DAY}, follow=True).text
    assert "No subcontractor would be left" in planner.post(second, {"action": "out", "date": DAY}).text
    assert "Out for the day" in planner.get(f"{reverse('shares')}?date={DAY}").text
    planner.post(first, {"action": "in", "date": DAY})
    planner.post(reverse("share-horizon"), {"horizon_days": 30})
    assert (DayOut.objects.count(), ShareSettings.current().horizon_days) == (0, 30)
