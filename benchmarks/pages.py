"""Times every page for every role at 09:00 on a large day, the maps, and the download of all routes.

    python -m benchmarks.pages BOOKINGS.csv SUBCONTRACTORS.csv PLAN.json

The plan is one that `./run plan` made of those files. The maps under VALYS_HOME are used; nothing there is changed.
"""

import argparse
import datetime as dt
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch
from urllib.parse import urlsplit

import django
from django.core.management import call_command
from playwright.sync_api import Page, sync_playwright

from benchmarks.chromium import find_chromium
from benchmarks.installation import command_at
from benchmarks.panning import slowest_pan_s
from routing.home import valys_home

PAGE_TARGET_S, MAP_TARGET_S, PAN_TARGET_S, DOWNLOAD_TARGET_S = 0.5, 2.0, 1.0, 3.0
REPEATS, ONCE_UNDER_S = 3, 0.1
MORNING = dt.time(9)
PASSWORD = "made-up password"
ROLES = ("administrator", "manager", "subcontractor")  # the first stands for the planner, whose pages it may open
QUERIES = {  # tried as well as the bare address
    "plan-search": ["q=dam", "q=06-1234 5678"],
    "bookings": ["q=dam", "q=06-1234 5678", "day={date}", "day={date}&sort=-origin&page=200"],
    "booking-passengers": ["q=jan"],
    "booking-addresses": ["q=kerk"],
    "road-find": ["q=A2", "q=kerkstr"],
}
ALL_ROUTES = "/api/routes/export/?date={date}&type={type}"
SEARCHES = {  # they plan, so they are timed apart from the pages
    "/plans/{plan_id}/rides/{booking_id}/": {"HX-Request": "true", "HX-Target": "fits"},
    "/plans/{plan_id}/offers/?route={route_code}": {},
}


class Timing(NamedTuple):
    seconds: float  # the median; of a download, its one time
    is_download: bool


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("bookings", "subcontractors", "plan"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--chargers", type=Path, help="of an electric plan")
    parser.add_argument("--keep", type=Path, help="a folder to keep the stored day in, for the next time")
    parser.add_argument("--only", default="", help="a pattern for the addresses of the pages and searches to time")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        home = options.keep or Path(scratch)
        if is_new := not (home / "maps").exists():
            home.mkdir(exist_ok=True)
            (home / "maps").symlink_to(valys_home() / "maps")
        os.environ.setdefault("VALYS_KERNEL_CACHE", str(valys_home() / "kernels"))
        os.environ.update(VALYS_HOME=str(home), DJANGO_SETTINGS_MODULE="valys.settings")
        os.environ.pop("DATABASE_URL", None)
        django.setup()
        call_command("migrate", verbosity=0)
        if is_new:
            store_day(options)
        samples = _samples()
        command = command_at(samples["now"], "serve", "--no-worker", "--port", "0")
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                met = _measure(re.findall(r"http://\S+", server.stdout.readline())[0], samples, options.only)
            finally:
                server.send_signal(signal.SIGINT)
    sys.exit(0 if met else "Over a target.")


def store_day(files: argparse.Namespace) -> None:
    """A plan that was published the day before, with a draft beside it, and a login for each role."""
    from benchmarks.stored_days import store_plan
    from planning.models import Role, Run, RunState, User
    from planning.services.fleet.chargers import import_chargers
    from planning.services.plans.storage import copy_as_draft
    from planning.services.reports.standings import standings
    from routing.files.bookings import read_bookings
    from routing.files.fleet import read_fleet
    from routing.files.plans import read_plan

    plan = read_plan(files.plan)
    if files.chargers:
        import_chargers(files.chargers.read_bytes(), files.chargers.name, None)
    eve = dt.datetime.combine(plan.date, MORNING, plan.rules.zone) - dt.timedelta(days=1)
    with patch("django.utils.timezone.now", lambda: eve):
        stored = store_plan(plan, read_bookings(files.bookings), read_fleet(files.subcontractors, plan.rules))
        copy_as_draft(stored)
    Run.objects.create(service_day=plan.date, settings={}, search_s=1, state=RunState.DONE, plan=stored)
    admin, _ = (User.objects.create_user(role, password=PASSWORD, role=role) for role in ROLES[:2])
    busiest = max(standings(admin, type(stored).objects.published()), key=lambda row: row.totals.rides).subcontractor
    User.objects.create_user(Role.SUBCONTRACTOR, password=PASSWORD, role=Role.SUBCONTRACTOR, subcontractor=busiest)


def _samples() -> dict[str, Any]:
    """Values for the addresses' parameters: of the longest route that the busiest subcontractor has yet to drive."""
    from planning.models import Plan, Role, User
    from planning.services.delivery.driver_links import make_link
    from planning.services.roads.maps import default_map
    from planning.services.rules.rule_sets import default_rule_set

    plan, user = Plan.objects.published().get(), User.objects.get(role=Role.SUBCONTRACTOR)
    now = dt.datetime.combine(plan.service_day, MORNING, plan.rules.zone)
    route = plan.routes.filter(subcontractor=user.subcontractor, starts_at__gt=now).latest("rides")
    with patch("django.utils.timezone.now", lambda: now):
        link = make_link(route, user)
    return {
        "now": now,
        "date": plan.service_day,
        "plan_id": plan.pk,
        "draft_id": Plan.objects.exclude(pk=plan.pk).latest("pk").pk,
        "route_id": route.pk,
        "route_code": route.code,
        "booking_id": route.stops.exclude(booking=None)[0].booking_id,
        "firm_id": route.subcontractor_id,
        "base_id": route.subcontractor.bases.earliest("pk").pk,
        "rule_set_id": default_rule_set().pk,
        "token": link.token,
        "name": "planner",
        "has_own_roads": not default_map().stamp.approximate,
    }


def _addresses(samples: dict[str, Any], role: str) -> Iterator[tuple[str, str]]:
    """With the names of their patterns."""
    from django.urls import NoReverseMatch, reverse

    from planning.access import roles_of
    from planning.urls import urlpatterns

    for pattern in (inner for outer in urlpatterns for inner in getattr(outer, "url_patterns", [outer])):
        values = {name: samples.get(name, 1) for name in pattern.pattern.regex.groupindex}
        if "pk" in values and "route" in pattern.name:
            values["pk"] = samples["route_id"]
        if role not in (roles_of(pattern.callback) or ()):
            continue
        try:
            variants = [reverse(pattern.name, kwargs=values)]
        except NoReverseMatch:
            continue
        if "plan_id" in values:
            variants.append(reverse(pattern.name, kwargs=values | {"plan_id": samples["draft_id"]}))
        variants += [f"{variants[0]}?{query.format(**samples)}" for query in QUERIES.get(pattern.name, ())]
        yield from ((pattern.name, address) for address in variants if not ALL_ROUTES.startswith(f"{address}?"))


def _measure(server: str, samples: dict[str, Any], only: str) -> bool:
    timings, tried, answered = [], set(), set()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        for role in ROLES:
            page = browser.new_page(base_url=server, viewport={"width": 1366, "height": 768})
            page.goto("/accounts/login/")
            page.fill("[name=username]", role)
            page.fill("[name=password]", PASSWORD)
            with page.expect_navigation():
                page.keyboard.press("Enter")
            if role == ROLES[0]:
                map_s, selection_s = _time_the_map(page, samples["plan_id"])
                pan_s = slowest_pan_s(page) if samples["has_own_roads"] else 0
            page.goto("about:blank")  # an open page asks for news
            signed_in = {"Cookie": "; ".join(f"{one['name']}={one['value']}" for one in page.context.cookies())}
            for name, address in (one for one in _addresses(samples, role) if re.search(only, one[1])):
                tried.add(name)
                if timing := _time(server, signed_in, role, address):
                    timings.append(timing)
                    answered.add(name)
            if role == ROLES[0]:
                files = [ALL_ROUTES.format(type=kind, **samples) for kind in ("json", "csv", "xlsx")]
                all_routes = [_time(server, signed_in, role, address) or sys.exit(f"No {address}") for address in files]
                for address, headers in SEARCHES.items():
                    if re.search(only, address):
                        _time(server, signed_in | headers, "a search", address.format(**samples))
    print("Not timed, since they redirect, take only posts or have nothing to show:", *sorted(tried - answered))
    pages = [one.seconds for one in timings if not one.is_download]
    print(f"{len(pages)} pages: median {statistics.median(pages):.3f} s, slowest {max(pages):.3f} s")
    print(f"The plan's map is usable after {map_s:.2f} s, and shows a chosen route after {selection_s:.2f} s")
    print("All routes as JSON, CSV and Excel:", ", ".join(f"{one.seconds:.2f} s" for one in all_routes))
    are_quick = max(pages) <= PAGE_TARGET_S and max(all_routes).seconds <= DOWNLOAD_TARGET_S
    return are_quick and map_s <= MAP_TARGET_S and pan_s <= PAN_TARGET_S


def _time_the_map(page: Page, plan_id: int) -> tuple[float, float]:
    """The second time, when the server has opened the map."""
    for _ in range(2):
        page.goto("about:blank")
        began = time.perf_counter()
        page.goto(f"/plans/{plan_id}/", wait_until="commit")
        page.wait_for_selector("#review[data-ready]")
        page.evaluate("new Promise(painted => requestAnimationFrame(() => requestAnimationFrame(painted)))")
        map_s, began = time.perf_counter() - began, time.perf_counter()
        page.locator(".timeline .route-code").first.click()
        page.wait_for_selector("#map .pin-pickup")
    return map_s, time.perf_counter() - began


def _time(server: str, headers: dict[str, str], role: str, address: str) -> Timing | None:
    """None for a redirect, or an address for posting."""
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        with closing(HTTPConnection(urlsplit(server).netloc)) as connection:
            connection.request("GET", address.replace(" ", "+"), headers=headers)
            response = connection.getresponse()
            response.read()
        times.append(time.perf_counter() - began)
        if response.status >= 500:
            sys.exit(f"{address} failed with status {response.status}.")
        if response.status != 200:
            return None
        is_download = "attachment" in response.headers.get("content-disposition", "")
        if is_download or times[0] < ONCE_UNDER_S:
            break
    remark = "a download" if is_download else f"first {times[0]:.2f} s"
    print(f"{statistics.median(times):6.3f} s  {role:14} {address}  ({remark})", flush=True)
    return Timing(statistics.median(times), is_download)


if __name__ == "__main__":
    main()
