"""A planner's day in a real browser, with the real engine."""

import base64
import datetime as dt
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from planning.models import Booking, Plan, RuleSet, Run, Subcontractor
from planning.pages.maps.base import base_script
from planning.pages.plans.views import ROUTES_A_PAGE
from planning.services.fleet.storage import store_fleet
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet
from routing.files.bookings import write_bookings
from tests.factories import AWKWARD, DAY, make_plan

COMPILING_MS = 300_000  # with cold kernels, the first run compiles them
PIXEL = base64.b64decode("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==")
PAINTED = """pane => document.querySelector(`${pane} canvas`).getContext("2d")
    .getImageData(0, 0, 2000, 2000).data.some(value => value)"""


def press(page, role, name, **options):
    """Everything is done by keyboard."""
    page.get_by_role(role, name=name, **options).first.press("Enter")


def start_planning(page, seconds):
    page.goto(f"/days/{DAY}/")
    page.get_by_label("Search time").fill(str(seconds))
    press(page, "button", "Start planning")


def test_a_planner_uploads_runs_reviews_and_publishes(browser, engine, tmp_path):
    store_fleet(made_up_fleet())
    write_bookings(made_up_day(DAY, 14), tmp_path / "day.csv")
    page = browser.open(user="planner")
    browser.check_accessibility(page)
    press(page, "link", "Upload bookings")
    page.locator("input[type=file]").set_input_files(tmp_path / "day.csv")
    press(page, "button", "Show the preview")
    press(page, "button", "Import", exact=True)
    expect(page.get_by_role("alert").first).to_contain_text("14")

    start_planning(page, 3000)
    expect(page.locator("#hours")).to_be_visible(timeout=COMPILING_MS)  # it can only have come over the websocket
    browser.check_accessibility(page)
    press(page, "button", "Stop and keep the best plan")
    press(page, "link", "Review the plan")
    expect(page.locator("#review[data-ready]")).to_be_visible()
    plan, booking = Plan.objects.get(), Booking.objects.earliest("pk")
    route = plan.routes.filter(stops__booking=booking).first()

    page.keyboard.press("/")
    page.keyboard.type(booking.reference)
    expect(page.locator(".hit")).to_have_count(1)
    page.keyboard.press("Enter")
    expect(page.locator("#panel h2")).to_contain_text(route.code, timeout=COMPILING_MS)
    expect(page.locator("#map .pin-pickup")).to_have_count(route.rides)
    expect(page.locator("#map .pin.is-selected")).to_have_count(2)
    expect(page.locator(".timeline-row.is-selected")).to_have_attribute("data-route-code", route.code)
    browser.check_accessibility(page)
    press(page, "button", "Table")
    expect(page.locator("tr.is-selected")).to_contain_text(route.code)
    press(page, "link", f"Route {route.code}")
    expect(page.locator("#map .pin-dropoff")).to_have_count(route.rides)
    browser.check_accessibility(page)
    shapes = page.request.get(f"/maps/routes/{route.pk}.json").json()["features"]
    assert max(len(shape["geometry"]["coordinates"]) for shape in shapes) > 2  # it follows roads

    start_planning(page, 3000)
    page.once("dialog", lambda question: question.accept())
    press(page, "button", "Cancel the run")
    expect(page.get_by_text("This run was cancelled")).to_be_visible()

    RuleSet.objects.create(name="Alone", settings={"pooling": False})
    page.goto(f"/days/{DAY}/")
    browser.check_accessibility(page)
    page.get_by_label("Rules").select_option(label="Alone")
    page.get_by_label("Search time").fill("1")
    press(page, "button", "Start planning")
    press(page, "link", "Review the plan")
    press(page, "button", "More")
    press(page, "link", "Compare")
    expect(page.get_by_role("row", name="Bookings may share a vehicle")).to_contain_text(re.compile(r"No\s*Yes"))
    browser.check_accessibility(page)
    press(page, "link", f"Publish {plan}")
    press(page, "button", "Publish")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Version 1")
    assert Plan.objects.published().get() == plan
    assert list(Run.objects.planning().order_by("pk").values_list("state", flat=True)) == ["done", "cancelled", "done"]


def test_typed_text_is_shown_as_typed(browser):
    plan = make_plan(routes=1, passenger=AWKWARD, notes=AWKWARD)
    Booking.objects.update(from_address=AWKWARD)
    Subcontractor.objects.update(name=AWKWARD)
    plan.routes.update(acceptance="rejected", rejection_reason=AWKWARD)
    route, booking = plan.routes.get(), Booking.objects.get(reference="B1")
    page = browser.open("/bookings/", user="planner")
    pages = [
        "/bookings/",
        booking,
        "/subcontractors/",
        route.subcontractor,
        route,
        f"/plans/{plan.pk}/?route={route.pk}",
    ]
    for shown in pages:
        page.goto(shown if isinstance(shown, str) else shown.get_absolute_url())
        expect(page.locator("main")).to_contain_text(AWKWARD)
        assert page.locator("b", has_text=re.compile("^bold$")).count() == 0
        browser.check_accessibility(page)
    page.locator("#map .pin-pickup").last.hover()
    expect(page.locator(".leaflet-tooltip")).to_contain_text(AWKWARD)
    page.locator("#find").fill("{{7*7}} <b>")
    expect(page.locator(".hit b").first).to_have_text(AWKWARD)
    for form in (
        f"/bookings/{booking.pk}/edit/",
        "/rules/add/",
        f"/subcontractors/{route.subcontractor_id}/bases/add/",
    ):
        page.goto(form)
        browser.check_accessibility(page)


class Tiles(BaseHTTPRequestHandler):
    referers = []

    def do_GET(self):
        self.referers.append(self.headers["Referer"])
        self.send_response(200 if self.headers["Referer"] else 403)
        self.end_headers()
        self.wfile.write(PIXEL)

    def log_message(self, *args):
        pass


@pytest.fixture
def tile_servers(settings):
    """One that demands a Referer, and a port of our own where nothing listens."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server, socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        origins = {"Strict": server.server_port, "Absent": silent.getsockname()[1]}
        origins = {name: f"http://127.0.0.1:{port}" for name, port in origins.items()}
        settings.TILE_LAYERS = {name: (f"{origin}/{{z}}/{{x}}/{{y}}", "Made up") for name, origin in origins.items()}
        directives = settings.CONTENT_SECURITY_POLICY["DIRECTIVES"]
        images = {"img-src": [*directives["img-src"], *origins.values()]}
        settings.CONTENT_SECURITY_POLICY = {"DIRECTIVES": directives | images}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        base_script.cache_clear()
        yield
        base_script.cache_clear()
        server.shutdown()


def test_tiles_are_off_until_chosen_and_routes_draw_without_them(tile_servers, browser):
    page = browser.open(make_plan().get_absolute_url(), user="planner")
    expect(page.locator("#review[data-ready]")).to_be_visible()
    assert Tiles.referers == []
    page.get_by_role("button", name="Choose a background").press("Enter")
    page.evaluate("new Promise(resolve => setTimeout(resolve))")  # Leaflet ignores a choice until its timer has run
    page.get_by_label("Strict").press("Space")
    expect(page.locator(".leaflet-tile-loaded").first).to_be_attached()
    assert set(Tiles.referers) == {f"{browser.url}/"}

    with page.expect_event("requestfailed", lambda request: "REFUSED" in request.failure):
        page.get_by_label("Absent").press("Space")
    assert page.evaluate(PAINTED, ".leaflet-overlay-pane") and page.evaluate(PAINTED, ".leaflet-background-pane")
    expect(page.locator(".map-town span").first).to_be_visible()
    page.close()
    browser.problems[:] = [problem for problem in browser.problems if "ERR_CONNECTION_REFUSED" not in problem]


def test_choosing_a_route_on_the_map_turns_to_it_in_the_timeline_and_the_table(browser):
    plan = make_plan(DAY + dt.timedelta(1), routes=ROUTES_A_PAGE + 10)
    page = browser.open(plan.get_absolute_url(), user="planner")
    expect(page.locator("#review[data-ready]")).to_be_visible()
    expect(page.locator("#map .pin")).to_have_count(0)
    page.get_by_label("Order").select_option("code")
    expect(page.locator(".timeline-row[data-route-code]").nth(1)).to_have_attribute("data-route-code", "R0002")
    page.locator("#routes-next").click()
    expect(page.locator(".timeline-row[data-route-code]")).to_have_count(10)

    start = plan.routes.get(code="R0040").stops.get(position=1).booking.origin.point  # no other route starts here
    spot = page.evaluate(
        "at => document.getElementById('map').valysMap.leaflet.latLngToContainerPoint(at)", list(start)
    )
    page.locator("#map").click(position=spot)
    expect(page.locator("#map .pin-pickup")).to_have_count(2)
    for view in (".timeline-row", "tr"):
        expect(page.locator(f"{view}.is-selected .route-code")).to_have_text("R0040")
    page.locator(".timeline-row.is-selected .route-code").press("ArrowDown")
    expect(page.locator("#panel h2")).to_contain_text("R0041")
    page.keyboard.press("Escape")
    expect(page.locator("#map .pin")).to_have_count(0)
