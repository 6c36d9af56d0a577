import os
import subprocess
import sys

import pytest
from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator
from django.conf import settings
from playwright.sync_api import expect

from planning.models import Run, User
from planning.services.demo.loading import close_demo
from tests.factories import AWKWARD, DAY, make_booking, make_user

SITE = "https://valys.example.org"


def valys(*words, **environment):
    command = [sys.executable, settings.ROOT / "manage.py", *words]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def test_the_deployment_checks_are_clean_in_production():
    done = valys("check", "--deploy", "--fail-level", "WARNING", VALYS_URL=SITE)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "mysql://valys:secret@localhost/valys"),
        ("VALYS_URL", "secret.example"),
        ("VALYS_API_RATE", "0"),
    ],
)
def test_a_bad_setting_is_named_without_its_password(name, value):
    done = valys("check", **{name: value})
    assert (done.returncode, done.stderr.startswith(f"{name} must be"), "secret" in done.stderr) == (1, True, False)


def test_demo_logins_stop_with_the_demo(planner):
    User.objects.update(is_demo=True)
    close_demo()
    assert planner.get("/api/routes/").status_code == 401


@pytest.mark.parametrize(
    ("origin", "accepted"),
    [(SITE, True), ("https://other.example.org", False), ("http://localhost", False), ("", False)],
)
def test_only_our_own_pages_open_a_websocket(transactional_db, planner, settings, origin, accepted):
    from valys.asgi import _application

    settings.PRODUCTION, settings.PUBLIC_URL = True, SITE
    run = Run.objects.create(service_day=DAY, settings={}, search_s=1)
    headers = [(b"cookie", f"sessionid={planner.cookies['sessionid'].value}".encode())]
    headers += [(b"origin", origin.encode())] if origin else []
    scope = {"type": "websocket", "path": f"/ws/runs/{run.pk}/", "query_string": b"", "headers": headers}
    application = _application()

    @async_to_sync
    async def answer():
        socket = ApplicationCommunicator(application, scope)
        await socket.send_input({"type": "websocket.connect"})
        reply = await socket.receive_output(10)
        await socket.send_input({"type": "websocket.disconnect", "code": 1000})
        await socket.wait(10)
        return reply["type"]

    assert answer() == ("websocket.accept" if accepted else "websocket.close")


def test_an_administrator_walks_the_pages_in_a_browser(browser):
    make_booking(date=DAY.replace(year=2020), passenger=AWKWARD)
    make_user("S01")
    page = browser.open("/administration/", user="administrator")
    page.on("dialog", lambda dialog: dialog.accept())

    def visit(name, role="link"):
        page.get_by_role(role, name=name, exact=True).click()
        page.wait_for_load_state()
        browser.check_accessibility(page)

    visit("Add a user")
    page.get_by_label("Username").fill("anna")
    page.get_by_label("Role").select_option("planner")
    visit("Save", "button")
    expect(page.locator("#link")).to_contain_text("/accounts/reset/")
    visit("Done")
    visit("API tokens")
    page.get_by_label("Acts as").select_option(label="S01")
    visit("Make a token", "button")
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("No tokens yet")).to_be_visible()
    visit("Maps and addresses")
    page.get_by_label("Address file").set_input_files({"name": "bag.csv", "mimeType": "text/csv", "buffer": b"x"})
    visit("Import the addresses", "button")
    Run.objects.update(state="failed", failure="no rows")
    expect(page.get_by_text("no rows")).to_be_visible()
    visit("Privacy")
    page.get_by_role("searchbox").fill("O'Neil")
    visit("Search", "button")
    page.get_by_label(AWKWARD).check()
    page.get_by_role("button", name="Erase the chosen").click()
    expect(page.get_by_text("1 booking has been erased.")).to_be_visible()
    visit("Record")
    page.get_by_role("button", name="administrator").click()
    visit("Two-factor codes")
    expect(page.get_by_role("img", name="QR code")).to_be_visible()
