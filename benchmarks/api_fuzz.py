"""Has Schemathesis look for server errors in the API of a scratch installation. It needs `pip install schemathesis`."""

import datetime as dt
import os
import shutil
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter

from benchmarks.installation import installation, on_each_database
from routing.demo.days import made_up_day
from routing.demo.fleet import made_up_fleet


def fuzz(options: Namespace) -> bool:
    program = shutil.which(options.schemathesis) or sys.exit(f"{options.schemathesis} was not found.")
    os.environ.update(VALYS_API_RATE="1000000", VALYS_PDOK="no")
    with installation(options.database) as site:
        from benchmarks.stored_days import publish_day, token_header
        from planning.services.fleet.storage import store_fleet
        from planning.services.plans.storage import copy_as_draft

        store_fleet(fleet := made_up_fleet())
        plan = publish_day(made_up_day(dt.date(2030, 3, 9), 30, seed=0), fleet, seconds=0.2)
        copy_as_draft(plan)
        site.serve("--no-worker")  # so that the runs which it starts stay in the queue
        firm, all_well = plan.routes.earliest("pk").subcontractor.code, True
        # The administrator goes last, because it may delete what the firm needs.
        for name, only in ((firm, ["--include-path-regex", "^/api/routes/"]), ("administrator", [])):
            command = [program, "--no-color", "run", f"http://127.0.0.1:{site.port}/api/schema/", *only]
            command += [
                "--header",
                f"Authorization: {token_header(name)['Authorization']}",
                "--seed",
                str(options.seed),
            ]
            command += ["--checks", "not_a_server_error", "--max-examples", str(options.examples)]
            command += ["--phases", options.phases, "--suppress-health-check", "all"]
            done = subprocess.run(command, cwd=site.log.parent, capture_output=True, text=True)
            print(done.stdout + done.stderr if done.returncode else f"  as {name}: no failure", flush=True)
            all_well &= done.returncode == 0
        statuses = Counter(entry["status"] for entry in site.logged() if "status" in entry)
        print(f"  {statuses.total():,} requests, by status: {dict(sorted(statuses.items()))}")
        for route, error, where in {
            (e.get("route"), e["error"], e["trace"][-1]) for e in site.logged() if "error" in e
        }:
            print(f"  {route}: {error} at {where}")
    return all_well and max(statuses) < 500


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--schemathesis", default="schemathesis", help="the program")
    parser.add_argument("--examples", type=int, default=20, help="for each operation")
    parser.add_argument("--phases", default="coverage,fuzzing")
    parser.add_argument("--seed", type=int, default=0)
    on_each_database(parser, fuzz)
