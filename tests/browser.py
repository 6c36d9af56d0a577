"""A real server and a real browser."""

import os
import shutil
import socket
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
import uvicorn
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.factories import PASSWORD, make_user

PATIENCE_MS = 30_000
NO_CHROMIUM = "browser tests need Chromium on the PATH"


def find_chromium():
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    if path := next(filter(None, found), None):
        return path
    refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    refuse(NO_CHROMIUM)


@contextmanager
def serving(application):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        config = uvicorn.Config(application, lifespan="off", log_config=None, timeout_graceful_shutdown=5)
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


class Browser:
    """Collects console errors and requests to other machines. A test that expects one removes it from `problems`."""

    def __init__(self, chromium, url):
        self.chromium, self.url, self.problems = chromium, url, []

    def open(self, path="/", *, user=None, width=1440, height=900, **options):
        """A page with cookies of its own. `user` is a role or a firm's code, and logs in through the form."""
        options["reduced_motion"] = "reduce"  # or axe may measure a colour halfway through its transition
        context = self.chromium.new_context(base_url=self.url, viewport={"width": width, "height": height}, **options)
        context.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", self._refuse)
        context.on("console", lambda message: message.type == "error" and self._note(message))
        context.on("weberror", lambda error: self.problems.append(str(error.error)))
        page = context.new_page()
        if user is None:
            page.goto(path)
            return page
        page.goto(f"/accounts/login/?next={path}")
        page.fill("[name=username]", make_user(user).username)
        page.fill("[name=password]", PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_url(lambda url: "/accounts/login/" not in url)
        return page

    def check_accessibility(self, page):
        """Fails on what axe finds serious or critical."""
        page.wait_for_load_state()
        found = Axe().run(page, options={"resultTypes": ["violations"], "preload": False}).response["violations"]
        serious = [problem for problem in found if problem["impact"] in ("serious", "critical")]
        found = [
            (problem["id"], node["html"], node["failureSummary"]) for problem in serious for node in problem["nodes"]
        ]
        assert not found, found[:5]

    def _note(self, message):
        self.problems.append(f"{message.text} ({message.location['url']})")

    def _refuse(self, route):
        self.problems.append(f"a request left the machine: {route.request.url}")
        route.abort()
