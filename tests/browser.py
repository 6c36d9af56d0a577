"""A real server and a real browser."""

import asyncio
import os
import socket
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
import uvicorn
from axe_playwright_python.sync_playwright import Axe
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from benchmarks.chromium import find_chromium
from tests.factories import make_user

PATIENCE_MS = 60_000
NO_CHROMIUM = "browser tests need Chromium on the PATH"
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-gpu",  # emulating one costs more than drawing without
    "--disable-software-rasterizer",
    "--js-flags=--no-turbofan --no-maglev --single-threaded-gc",  # no page lives long enough to repay optimising
]
AXE_OPTIONS = {
    "resultTypes": ["violations"],
    "preload": False,
    "selectors": False,
    "rules": {"region": {"enabled": False}},  # it is slow, and finds nothing that counts as serious
}
# A test is quicker than any user, and would press a button before the script that works it has run.
OUT_OF_REACH_UNTIL_LOADED = """new MutationObserver((changes, observer) => {
  const root = document.documentElement;
  if (!root) return;
  observer.disconnect();
  root.ariaHidden = true;
  root.style.pointerEvents = "none";
  addEventListener("load", () => {
    root.ariaHidden = null;
    root.style.pointerEvents = "";
  });
}).observe(document, { childList: true })"""


class SharedChromium:
    """Playwright leaves its event loop marked as running, which other tests cannot bear. Between uses we unmark it."""

    def __init__(self):
        if not (executable := find_chromium()):
            refuse = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
            refuse(NO_CHROMIUM)
        self._playwright = sync_playwright().start()
        self._loop = asyncio.get_running_loop()
        try:
            self._chromium = self._playwright.chromium.launch(executable_path=executable, args=FLAGS)
        finally:
            asyncio._set_running_loop(None)

    @contextmanager
    def in_use(self):
        asyncio._set_running_loop(self._loop)
        try:
            yield self._chromium
            for context in self._chromium.contexts:
                context.close()
        finally:
            asyncio._set_running_loop(None)

    def close(self):
        asyncio._set_running_loop(self._loop)
        self._chromium.close()
        self._playwright.stop()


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
        """A page with cookies of its own. `user` is a role or a firm's code, and is logged in."""
        options["reduced_motion"] = "reduce"  # or axe may measure a colour halfway through its transition
        context = self.chromium.new_context(base_url=self.url, viewport={"width": width, "height": height}, **options)
        context.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS)
        context.add_init_script(OUT_OF_REACH_UNTIL_LOADED)
        context.on("request", self._note_if_foreign)
        context.on("console", lambda message: message.type == "error" and self._note(message))
        context.on("weberror", lambda error: self.problems.append(str(error.error)))
        if user:
            client = Client()
            client.force_login(make_user(user))
            context.add_cookies([{"name": "sessionid", "value": client.session.session_key, "url": self.url}])
        page = context.new_page()
        page.goto(path)
        return page

    def check_accessibility(self, page):
        """Fails on what axe finds serious or critical."""
        page.wait_for_load_state()
        page.evaluate(Axe().axe_script)
        found = page.evaluate("options => axe.run(options).then(result => result.violations)", AXE_OPTIONS)
        serious = [problem for problem in found if problem["impact"] in ("serious", "critical")]
        found = [
            (problem["id"], node["html"], node["failureSummary"]) for problem in serious for node in problem["nodes"]
        ]
        assert not found, found[:5]

    def _note(self, message):
        self.problems.append(f"{message.text} ({message.location['url']})")

    def _note_if_foreign(self, request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            self.problems.append(f"a request was for another machine: {request.url}")
