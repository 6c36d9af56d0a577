"""The driver's link. In `round_trip`, R0001 of S01 picks up "out" at 10:00 and "home" at 11:30."""

import pytest
from django.test import Client
from django.urls import reverse
from playwright.sync_api import expect

from planning.models import Actual, AuditEntry, DriverLink, Event, Route
from planning.services.delivery.driver_links import make_link, withdraw_link
from planning.services.editing.drafts import newest_of
from planning.services.editing.remedies import EditKind
from planning.services.plans.answers import reject
from planning.services.workflows.bookings import cancel_booking
from planning.services.workflows.publishing import publish
from tests.days import apply, at, booking, change, report
from tests.factories import AWKWARD, DAY, make_user


@pytest.fixture
def link(round_trip, clock):
    clock.set("08:00")
    return f"/drive/{make_link(round_trip.routes.get(), make_user('S01')).token}/"


def ask(link, *taps, stamp="", seen=0):
    """Each tap is the kind of stop, the booking, what was tapped and when."""
    sent = [
        {"kind": kind, "booking": ride, "what": what, "at": 1000 * at(time).timestamp()}
        for kind, ride, what, time in taps
    ]
    client = Client(enforce_csrf_checks=True)
    return client.post(f"{link}taps/", {"taps": sent, "stamp": stamp, "seen": seen}, "application/json").json()


def states(answer):
    return [receipt["state"] for receipt in answer["receipts"]]


def test_a_link_shows_its_own_route_alone_and_no_fee(quiet_day, client_of, client):
    route = quiet_day.routes.get(code="R0001")
    address = f"/api/routes/{route.pk}/driver-link/"
    url = client_of("S01").post(address).json()["url"]
    page = client.get(url)
    assert "Passenger out" in page.text and "Passenger back" not in page.text and "€" not in page.text
    assert "no-store" in page["Cache-Control"]
    assert client_of("S01").post(address).json()["url"] == url
    assert client_of("S02").post(address).status_code == 404
    assert AuditEntry.objects.filter(subject__startswith="driver's link").count() == 1


def test_the_subcontractors_page_and_manifest_carry_the_code(round_trip, client_of):
    firm, route = client_of("S01"), round_trip.routes.get()
    page = firm.post(reverse("firm-driver-link", args=[route.pk]), follow=True).text
    assert DriverLink.objects.get().token in page
    manifests = [client.get(reverse("manifest", args=[route.pk])).text for client in (firm, client_of("planner"))]
    assert ["QR code" in manifest for manifest in manifests] == [True, False]


def test_taps_become_actual_times_however_often_they_are_sent(link, clock):
    clock.set("10:10")
    taps = [("pickup", "out", "arrived", "10:01"), ("pickup", "out", "done", "10:04")]
    assert [states(ask(link, *taps)) for _ in range(2)] == [["applied"] * 2, ["duplicate"] * 2]
    assert Actual.objects.values_list("arrived", "departed", "outcome").get() == (at("10:01"), at("10:04"), "done")
    assert list(ask(link)["reported"].values()) == ["done"]


def test_the_route_is_sent_again_only_when_it_reads_differently(link):
    stamp = ask(link)["stamp"]
    assert "html" not in ask(link, stamp=stamp)
    change("home", notes=AWKWARD)
    assert "&lt;b&gt;bold" in ask(link, stamp=stamp)["html"]


def test_the_link_follows_a_new_version_and_says_what_changed_until_that_is_seen(link, round_trip):
    cancel_booking(booking("home"), None)
    assert "Cancelled" in ask(link)["html"]
    publish(newest_of(round_trip))
    html = ask(link)["html"]
    assert "Ride home, at 11:" in html and "Passenger home" not in html and "fee" not in html
    assert "Your route has changed" not in ask(link, seen=2)["html"]


@pytest.mark.parametrize("how", ["given away", "rejected"])
def test_a_route_that_is_given_up_shows_no_passenger_but_keeps_late_taps(link, round_trip, clock, how):
    if how == "rejected":
        reject(round_trip.routes.get(), make_user("S01"), "No driver")
    else:
        publish(apply(round_trip, EditKind.GIVE, route="R0001", firm="S03", reason="Asked"))
    clock.set("10:10")
    answer = ask(link, ("pickup", "out", "arrived", "10:01"))
    assert "no longer yours" in answer["html"] and "Passenger" not in answer["html"]
    assert (states(answer), Event.objects.get().subcontractor.code) == (["applied"], "S01")


def test_a_withdrawn_link_shows_and_takes_nothing_and_a_new_one_differs(link, client, clock):
    route = Route.objects.get()
    withdraw_link(route, make_user("S01"))
    page = client.get(link)
    assert (page.status_code, "Passenger" in page.text) == (410, False)
    assert states(ask(link, ("start", "", "left", "07:59"))) == ["refused"]
    assert make_link(route, make_user("S01")).token not in link


@pytest.mark.parametrize("why", ["back at the base", "hours later"])
def test_a_link_ends_after_its_route_but_takes_kept_taps_for_a_day(link, client, clock, why):
    clock.set("13:00" if why == "back at the base" else "18:00")
    if why == "back at the base":
        report("end", arrived="12:55")
    page = client.get(link)
    assert (page.status_code, "Passenger" in page.text) == (410, False)
    assert states(ask(link, ("pickup", "out", "arrived", "10:01"))) == ["applied"]
    clock.set("18:00", days=1)
    assert states(ask(link, ("pickup", "home", "arrived", "11:31"))) == ["refused"]


@pytest.mark.parametrize("tap", [None, {}, {"kind": "pickup", "booking": "\0", "what": "done", "at": 0}, {"at": 1e300}])
def test_a_tap_that_no_page_sends_is_a_bad_request(link, client, tap):
    assert client.post(f"{link}taps/", {"taps": [tap], "seen": 0}, "application/json").status_code == 400


UNTIL_A_COPY_IS_KEPT = """async () => {
    for (let tries = 0; tries < 300; tries++) {
        if (await caches.match(location.pathname, { ignoreVary: true })) return;
        await new Promise((resolve) => setTimeout(resolve, 100));
    }
    throw new Error("the page kept no copy of itself");
}"""


def test_a_driver_walks_the_route_through_a_dead_spot_and_a_reload(browser, link, clock):
    clock.set("10:01")
    page = browser.open(link, width=375, height=667)
    next_stop = page.locator("#next")

    def tap(name):
        next_stop.get_by_role("button", name=name).click()

    tap("Left the base")
    expect(next_stop).to_contain_text("Passenger out")
    browser.check_accessibility(page)
    tap("No-show")
    page.get_by_role("button", name="Undo").click()
    page.wait_for_function("() => navigator.serviceWorker.controller")
    page.evaluate(UNTIL_A_COPY_IS_KEPT)
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")  # so that only that copy can help
    page.context.set_offline(True)
    tap("Arrived")
    tap("Aboard")
    expect(page.locator("#unsent")).to_be_visible()
    assert not Event.objects.filter(kind="pickup").exists()  # a request sent on leaving the page may slip through
    page.reload()
    expect(next_stop).to_contain_text("Drop-off")
    expect(page.locator("#unsent")).to_be_visible()

    page.context.set_offline(False)
    expect(page.locator("#offline")).to_be_hidden()
    assert list(Actual.objects.filter(service_day=DAY, kind="pickup").values_list("outcome", flat=True)) == ["done"]
    assert Event.objects.count() == 3
    browser.problems[:] = [problem for problem in browser.problems if "ERR_INTERNET_DISCONNECTED" not in problem]
