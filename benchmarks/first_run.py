"""Times the first `./run` of a fresh clone, from its packages being installed to a demo route drawn on the map."""

import argparse
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.chromium import find_chromium

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = "made-up password"
TARGET_S = 60
PATIENCE_S = 900


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--install", action="store_true", help="install the packages anew instead of linking these")
    install = parser.parse_args().install
    with tempfile.TemporaryDirectory() as folder:
        clone = Path(folder) / "valys"
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        environment = {name: value for name, value in os.environ.items() if not name.startswith("VALYS_")}
        environment["VALYS_DEMO_PASSWORD"] = PASSWORD
        if install:
            began = time.monotonic()
            subprocess.run([clone / "run", "version"], env=environment, check=True, stdout=subprocess.DEVNULL)
            print(f"{time.monotonic() - began:6.1f} s  installing the packages, which is not counted")
        else:
            (clone / ".venv").symlink_to(sys.prefix)
        began = time.monotonic()
        with subprocess.Popen(
            [clone / "run", "--port", "0"], env=environment, stdout=subprocess.PIPE, text=True
        ) as server:
            try:
                assert server.stdout
                address = re.findall(r"http://\S+", server.stdout.readline())[0]
                took_s = _walk(address, began)
            finally:
                server.send_signal(signal.SIGINT)
    sys.exit(0 if took_s <= TARGET_S else f"Over the target of {TARGET_S} s.")


def _walk(address: str, began: float) -> float:
    def note(what: str) -> float:
        print(f"{time.monotonic() - began:6.1f} s  {what}", flush=True)
        return time.monotonic() - began

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=find_chromium()).new_page()
        page.set_default_timeout(1000 * PATIENCE_S)
        page.goto(address)
        note("the login page")
        page.fill("[name=username]", "planner")
        page.fill("[name=password]", PASSWORD)
        page.get_by_role("button", name="Log in").click()
        _open_the_plan(page, began + PATIENCE_S)
        page.wait_for_selector("#review[data-ready]")
        note("the planned day on the map")
        page.locator(".timeline .route-code").first.click()
        page.wait_for_selector("#map .pin-pickup")
        return note("a route on its roads")


def _open_the_plan(page: Page, deadline: float) -> None:
    page.wait_for_selector(".calendar")
    link = page.get_by_role("link", name="Open the plan")
    while not link.count():
        if time.monotonic() > deadline:
            sys.exit("The demo day was not planned.")
        time.sleep(1)
        page.reload()
    link.first.click()


if __name__ == "__main__":
    main()
