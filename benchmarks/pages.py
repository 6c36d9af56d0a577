"""Times every page for every role with a large day stored, and the plan's map in a browser.

    python -m benchmarks.pages BOOKINGS.csv SUBCONTRACTORS.csv PLAN.json

The plan is one that `./run plan` made of those files. The maps under VALYS_HOME are used; nothing there is changed.
"""

import argparse
import os
import re
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import django
from playwright.sync_api import BrowserContext, sync_playwright

from routing.home import valys_home

PAGE_TARGET_S, MAP_TARGET_S = 0.5, 2.0
REPEATS = 3
PASSWORD = "made-up password"
QUERIES = {"plan-search": "?q=dam", "bookings": "?q=dam"}  # tried as well as the bare address


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("bookings", "subcontractors", "plan"):
        parser.add_argument(name, type=Path)
    files = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        (Path(home) / "maps").symlink_to(valys_home() / "maps")
        os.environ.setdefault("VALYS_KERNEL_CACHE", str(valys_home() / "kernels"))
        os.environ.update(VALYS_HOME=home, DJANGO_SETTINGS_MODULE="valys.settings")
        os.environ.pop("DATABASE_URL", None)
        django.setup()
        samples = store_day(files.bookings, files.subcontractors, files.plan)
        addresses = _addresses(samples)
        command = [sys.executable, "-m", "valys", "serve", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                met = _measure(re.findall(r"http://\S+", server.stdout.readline())[0], addresses, samples["plan_id"])
            finally:
                server.send_signal(signal.SIGINT)
    sys.exit(0 if met else "Over a target.")


def store_day(bookings_file: Path, fleet_file: Path, plan_file: Path) -> dict[str, Any]:
    """A published plan with a draft beside it, and a login for each role. Returns values for the URLs' parameters."""
    from django.core.management import call_command

    from planning.models import Booking, Role, Run, RunState, User
    from planning.services.fleet.storage import store_fleet
    from planning.services.plans.storage import copy_as_draft, save_plan
    from planning.services.reports.standings import standings
    from planning.services.rules.rule_sets import default_rule_set
    from planning.services.workflows.publishing import publish
    from routing.files.bookings import read_bookings
    from routing.files.fleet import read_fleet
    from routing.files.plans import read_plan

    call_command("migrate", verbosity=0)
    plan, bookings = read_plan(plan_file), read_bookings(bookings_file)
    store_fleet(read_fleet(fleet_file, plan.rules))
    Booking.objects.bulk_create(map(Booking.from_engine, bookings))
    began = time.perf_counter()
    stored = publish(save_plan(plan, bookings, rule_set_name=default_rule_set().name))
    saved_s = time.perf_counter() - began
    print(f"{len(bookings)} rides in {len(plan.routes)} routes, saved and published in {saved_s:.1f} s")
    draft = copy_as_draft(stored)
    users = [
        User.objects.create_user(role, password=PASSWORD, role=role) for role in (Role.ADMINISTRATOR, Role.MANAGER)
    ]
    busiest = max(standings(users[0], type(stored).objects.published()), key=lambda row: row.totals.rides).subcontractor
    User.objects.create_user(Role.SUBCONTRACTOR, password=PASSWORD, role=Role.SUBCONTRACTOR, subcontractor=busiest)
    route = stored.routes.filter(subcontractor=busiest).latest("rides")
    return {
        "date": plan.date,
        "plan_id": stored.pk,
        "draft_id": draft.pk,
        "route_id": route.pk,
        "booking_id": route.stops.get(position=1).booking_id,
        "firm_id": busiest.pk,
        "base_id": busiest.bases.earliest("pk").pk,
        "rule_set_id": default_rule_set().pk,
        "run_id": Run.objects.create(
            service_day=plan.date, settings={}, search_s=1, state=RunState.DONE, plan=stored
        ).pk,
    }


def _addresses(samples: dict[str, Any]) -> dict[str, list[str]]:
    """By role. The administrator stands for the planner, whose every page it may open."""
    from django.urls import NoReverseMatch, reverse

    from planning.access import roles_of
    from planning.urls import urlpatterns

    found: dict[str, list[str]] = {"administrator": [], "manager": [], "subcontractor": []}
    patterns = [inner for outer in urlpatterns for inner in getattr(outer, "url_patterns", [outer])]
    for pattern in patterns:
        values = {name: samples.get(name, 1) for name in pattern.pattern.regex.groupindex}
        if "pk" in values and "route" in pattern.name:
            values["pk"] = samples["route_id"]
        try:
            variants = [reverse(pattern.name, kwargs=values)]
        except NoReverseMatch:
            continue
        if "plan_id" in values:
            variants.append(reverse(pattern.name, kwargs=values | {"plan_id": samples["draft_id"]}))
        if pattern.name in QUERIES:
            variants.append(variants[0] + QUERIES[pattern.name])
        for role in found.keys() & set(roles_of(pattern.callback) or ()):
            found[role] += variants
    return found


def _measure(server: str, addresses: dict[str, list[str]], plan_id: int) -> bool:
    rows = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for role, own in addresses.items():
            context = browser.new_context(base_url=server, viewport={"width": 1440, "height": 900})
            page = context.new_page()
            page.goto("/accounts/login/")
            page.fill("[name=username]", role)
            page.fill("[name=password]", PASSWORD)
            with page.expect_navigation():
                page.keyboard.press("Enter")
            rows += [(*timed, role, address) for address in own if (timed := _time(context, address))]
            if role == "administrator":
                began = time.perf_counter()
                page.goto(f"/plans/{plan_id}/", wait_until="commit")
                page.wait_for_selector("#review[data-ready]")
                page.evaluate("new Promise(painted => requestAnimationFrame(() => requestAnimationFrame(painted)))")
                map_s, began = time.perf_counter() - began, time.perf_counter()
                page.locator(".timeline .route-code").first.click()
                page.wait_for_selector("#map .pin-pickup")
                selection_s = time.perf_counter() - began
    for seconds, is_file, role, address in sorted(rows):
        print(f"{seconds:6.3f} s  {role:14} {address}{'  (a download)' if is_file else ''}")
    pages = [seconds for seconds, is_file, _, _ in rows if not is_file]
    print(f"{len(pages)} pages: median {statistics.median(pages):.3f} s, slowest {max(pages):.3f} s")
    print(f"The plan's map is usable after {map_s:.2f} s, and shows a chosen route after {selection_s:.2f} s")
    return max(pages) <= PAGE_TARGET_S and map_s <= MAP_TARGET_S


def _time(context: BrowserContext, address: str) -> tuple[float, bool] | None:
    """A page's median or a download's one time, and which it is. None for a redirect or an address for posting."""
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        response = context.request.get(address, max_redirects=0, timeout=120_000)
        times.append(time.perf_counter() - began)
        if response.status >= 500:
            sys.exit(f"{address} failed with status {response.status}.")
        if response.status != 200:
            return None
        if "attachment" in response.headers.get("content-disposition", ""):
            return times[0], True
    return statistics.median(times), False


if __name__ == "__main__":
    main()
