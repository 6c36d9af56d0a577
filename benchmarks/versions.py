"""What a new version of a published day costs, in time and in storage.

    python -m benchmarks.versions BOOKINGS SUBCONTRACTORS PLAN.json [--versions 20]

Each version gives one route to another subcontractor and is published, both through the API, on SQLite.
"""

import argparse
import gc
import random
import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.changes import dashboard
from routing.files.bookings import read_day
from routing.files.fleet import read_fleet
from routing.files.plans import read_plan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("bookings", "subcontractors", "plan"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--versions", type=int, default=20)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        client = dashboard(Path(folder))
        plan = publish_day(options)
        gc.collect()
        gc.freeze()  # as `serve` does
        measure(client, plan, options.versions)


def publish_day(options: argparse.Namespace) -> Any:
    from benchmarks.stored_days import store_plan
    from planning.services.plans.figures import BASELINES, store_figures

    plan, bookings = read_plan(options.plan), read_day(options.bookings)
    stored = store_plan(plan, bookings, read_fleet(options.subcontractors, plan.rules))
    for mode in BASELINES:  # only for the room that their rows take in each version
        store_figures(stored, replace(plan, mode=mode), bookings)
    print(f"{len(plan.rides):,} rides in {len(plan.routes):,} routes")
    return stored


def measure(client: Any, plan: Any, versions: int) -> None:
    def post(plan_id: int, step: str, body: dict[str, Any]) -> Any:
        answer = client.post(f"/api/plans/{plan_id}/{step}/", body, "application/json")
        assert answer.status_code == 200, answer.text
        return answer.json()

    current, seconds, sizes = {"id": plan.pk, "revision": 0}, [], [database_bytes()]
    for route in random.Random(0).sample(list(plan.routes.order_by("code")), versions):
        offer = client.get(f"/api/plans/{current['id']}/offers/?route={route.code}").json()[0]
        began = time.perf_counter()
        edit = post(current["id"], "edit", offer["edit"] | {"revision": current["revision"], "reason": "Measured"})
        current = post(edit["plan"], "publish", {})
        seconds.append(time.perf_counter() - began)
        sizes.append(database_bytes())
    added_kb = [(after - before) / 1000 for before, after in zip(sizes, sizes[1:], strict=False)]
    print(f"Editing one route and publishing: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")
    print(f"A version adds: mean {statistics.mean(added_kb):.0f} kB, most {max(added_kb):.0f} kB")


def database_bytes() -> int:
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()")
        return cursor.fetchone()[0]


if __name__ == "__main__":
    main()
