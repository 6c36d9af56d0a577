"""How long a planner waits for changes to a published plan, and how many routes they touch.

    python -m benchmarks.changes BOOKINGS SUBCONTRACTORS --map NAME [--plan PLAN.json] [--checker PROGRAM]

Pages are timed through Django's test client, with their templates, on a database of their own. The late bookings are
rides that are held back from the day, so they are as hard as the others.
"""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from routing.editing import placing
from routing.editing.editor import Editor
from routing.editing.keeping import keep_plan
from routing.editing.situation import Situation
from routing.files.bookings import read_day, write_bookings
from routing.files.fleet import read_fleet
from routing.files.plans import read_plan, write_plan
from routing.home import valys_home
from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.plan import Plan
from routing.model.rules import Rules
from routing.pipeline import plan_day
from routing.roads.store import open_map
from routing.search.settings import SearchSettings

LATE, CANCELLED, MOVES = 10, 5, 20
AFSLUITDIJK = {"lat": 52.9856, "lon": 5.1535, "reach_m": 1000}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bookings", type=Path)
    parser.add_argument("subcontractors", type=Path)
    parser.add_argument("--map")
    parser.add_argument("--plan", type=Path, help="a plan of these bookings (default: 30 seconds of search)")
    parser.add_argument("--checker", type=Path, help="a Python program that takes PLAN BOOKINGS SUBCONTRACTORS --kept")
    parser.add_argument("--shortlist", action="store_true", help="also hold the shortlist against trying every route")
    options = parser.parse_args()

    roads, chance = open_map(options.map), random.Random(0)
    bookings, fleet = read_day(options.bookings), read_fleet(options.subcontractors, Rules())
    whole = read_plan(options.plan) if options.plan else plan_day(bookings, fleet, Rules(), roads, SearchSettings(30))
    picked = chance.sample(bookings, LATE + CANCELLED)
    late, cancelled = picked[:LATE], picked[LATE:]
    on_time = [booking for booking in bookings if booking not in late]
    plan, _ = keep_plan(whole, on_time, fleet, roads)
    print(f"{len(plan.rides):,} rides in {len(plan.routes):,} routes")
    with tempfile.TemporaryDirectory() as folder:
        from_files(plan, [booking for booking in bookings if booking not in cancelled], options, Path(folder))
        if options.shortlist:
            shortlist(plan, bookings, late, fleet)
        client = dashboard(Path(folder))
        in_the_dashboard(client, plan, on_time, late, cancelled, fleet, chance)


def from_files(plan: Plan, bookings: Sequence[Booking], options: argparse.Namespace, folder: Path) -> None:
    earlier, booked, kept = folder / "earlier.json", folder / "bookings.csv", folder / "kept.json"
    write_plan(plan, earlier)
    write_bookings(bookings, booked)
    command = [
        "-m",
        "valys",
        "plan",
        booked,
        "--subcontractors",
        options.subcontractors,
        "--keep",
        earlier,
        "--out",
        kept,
    ]
    report(
        "plan --keep, whole command",
        [lambda: subprocess.run([sys.executable, *command], check=True, capture_output=True)],
    )
    touched = {route.id for route in set(plan.routes) ^ set(read_plan(kept).routes)}
    print(f"{LATE} late bookings and {CANCELLED} cancellations change, add or remove {len(touched)} routes", flush=True)
    if options.checker:
        subprocess.run([sys.executable, options.checker, kept, booked, options.subcontractors, "--kept"], check=False)


def shortlist(plan: Plan, bookings: Sequence[Booking], late: Sequence[Booking], fleet: Fleet) -> None:
    editor = Editor(Situation(plan, bookings, fleet, open_map(plan.map.name if plan.map else None)))
    best = [placing.options(editor, booking.id)[0].added_s for booking in late]
    near = []
    for booking in late:
        placing.place(trial := editor.fork(), [booking.id])
        near.append(trial.change().added_s)
    print(
        f"The shortlist holds the best place for {sum(a == b for a, b in zip(near, best, strict=True))} of {len(late)}"
    )


def dashboard(home: Path) -> Any:
    """A planner who is logged in to an empty installation with the real one's maps."""
    if (maps := valys_home() / "maps").is_dir():
        shutil.copytree(maps, home / "maps", copy_function=os.symlink)
    os.environ.pop("DATABASE_URL", None)
    os.environ |= {"VALYS_HOME": str(home), "DJANGO_SETTINGS_MODULE": "valys.settings"}
    import django
    from django.core.management import call_command
    from django.test import Client

    django.setup()
    from planning.models import Role, User

    call_command("migrate", verbosity=0)
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.create_user("planner", role=Role.PLANNER))
    return client


def in_the_dashboard(
    client: Any,
    plan: Plan,
    on_time: Sequence[Booking],
    late: Sequence[Booking],
    cancelled: Sequence[Booking],
    fleet: Fleet,
    chance: random.Random,
) -> None:
    from django.conf import settings

    from planning import models
    from planning.services.editing.drafts import newest_of
    from planning.services.fleet.storage import store_fleet
    from planning.services.plans.storage import save_plan
    from planning.services.workflows.publishing import publish

    def get(address: str, expected: str) -> Callable[[], None]:
        def fetch() -> None:
            assert expected in client.get(address, headers={"HX-Request": "true"}).text, address

        return fetch

    def post(address: str, *body: Any) -> Callable[[], None]:
        def send() -> None:
            assert client.post(address, *body).status_code in (201, 302), address

        return send

    settings.MAP_NAME = plan.map.name if plan.map else ""
    store_fleet(fleet)
    rows = {
        row.reference: row.pk
        for row in models.Booking.objects.bulk_create(map(models.Booking.from_engine, [*on_time, *late]))
    }
    stored = publish(save_plan(replace(plan, shares=fleet.shares), on_time))
    page = stored.get_absolute_url()
    get(page, "Place all")()
    report("Options for a late booking", [get(f"{page}rides/{rows[booking.id]}/", "Take") for booking in late])
    pairs = [chance.sample(plan.routes, 2) for _ in range(MOVES)]
    moves = [
        f"{page}edit/?action=move&booking={rows[source.bookings[0]]}&route={target.id}" for source, target in pairs
    ]
    report("The effect of a move to a random route", [get(move, "Operating time") for move in moves])
    report(
        "The next best subcontractors", [get(f"{page}offers/?route={source.id}", "Details") for source, _ in pairs[:5]]
    )

    report("Placing all, into a new draft", [post(f"{page}edit/?action=place", {"revision": 0})])
    report("Cancelling, with the repair", [post(f"/bookings/{rows[booking.id]}/cancel/") for booking in cancelled])
    draft = newest_of(stored)
    report("Publishing", [post(f"{draft.get_absolute_url()}publish/", {"revision": draft.revision})])
    before, after = (set(version.routes.values_list("code", "fingerprint")) for version in (stored, draft))
    print(f"In the dashboard they change, add or remove {len({code for code, _ in before ^ after})} routes")

    def close_and_list() -> None:
        post("/api/closures/", {"picks": [AFSLUITDIJK]}, "application/json")()
        print(f"Closing {models.Closure.objects.get()} makes {len(client.get(late_routes).json())} routes late")

    late_routes = f"/api/plans/{draft.pk}/late-routes/"
    report("Closing the Afsluitdijk, and listing the late routes", [close_and_list])
    report("Repairing them", [post(f"{draft.get_absolute_url()}edit/?action=reroute", {"revision": draft.revision})])
    print(f"Still late: {len(client.get(f'/api/plans/{newest_of(draft).pk}/late-routes/').json())}")


def report(label: str, actions: Sequence[Callable[[], object]]) -> None:
    seconds = []
    for action in actions:
        began = time.perf_counter()
        action()
        seconds.append(time.perf_counter() - began)
    spread = f" (median of {len(seconds)}; first {seconds[0]:.2f}, slowest {max(seconds):.2f})" * (len(seconds) > 1)
    print(f"{label}: {statistics.median(seconds):.2f} s{spread}", flush=True)


if __name__ == "__main__":
    main()
