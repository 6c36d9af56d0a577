"""How closely `learn_traffic` finds the traffic in which made-up days were driven, and how punctual its table plans.

python -m benchmarks.learning BOOKINGS.csv SUBCONTRACTORS.csv MATRIX.npz TRAFFIC.csv --drive DRIVE_PLAN.py

The first plan knows no traffic. `--drive` is a program that drives a plan and writes its actual times.
"""

import argparse
import csv
import datetime as dt
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from routing.files.plans import read_plan
from routing.files.traffic import read_traffic
from routing.model.traffic import day_kind

MANAGE = Path(__file__).parent.parent / "manage.py"
JUDGED_HOURS = range(8, 21)
LATE_SHARE, LATEST_S = 0.1, 1200
TIMES = ("arrived", "departed")
SPOILT = {  # how a row's taps go wrong: the groups of them that are late together
    "exact taps": [],
    "a tenth of the taps late": [("arrived",), ("departed",)],
    "a tenth of the stops late": [TIMES],
    "a tenth of the arrivals late": [("arrived",)],
}


def run(program: Path, *arguments: object) -> str:
    command = [sys.executable, *map(str, (program, *arguments))]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True).stdout


def with_late_taps(source: Path, groups: list[tuple[str, ...]], rng: random.Random) -> Path:
    with source.open(newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        for group in groups:
            late = dt.timedelta(seconds=rng.randrange(LATEST_S) * (rng.random() < LATE_SHARE))
            row.update({key: (dt.datetime.fromisoformat(row[key]) + late).isoformat() for key in group})
    target = source.with_stem(f"{source.stem}-late")
    with target.open("w", newline="") as file:
        csv.writer(file).writerows([rows[0].keys(), *(row.values() for row in rows)])
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("bookings", "subcontractors", "matrix", "traffic"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--drive", type=Path, required=True)
    parser.add_argument("--days", type=int, default=5)
    parser.add_argument("--moves", type=int, default=20_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        plan, learnt, rules = (Path(name) / file for file in ("plan.json", "learnt.csv", "rules.toml"))
        rules.write_text("fairness = false\n")
        day = (options.bookings, "--subcontractors", options.subcontractors, "--matrix", options.matrix)
        planning = ("plan", *day, "--rules", rules, "--moves", options.moves, "--out", plan)
        driving = (plan, options.bookings, options.subcontractors, "--matrix", options.matrix)
        driving += ("--traffic", options.traffic)

        run(MANAGE, *planning)
        first = read_plan(plan)
        kind = day_kind(first.date, first.rules.time_zone)
        actuals = [Path(name) / f"day-{seed}.csv" for seed in range(options.days)]
        for seed, path in enumerate(actuals):
            run(options.drive, *driving, "--days", 1, "--seed", seed + 1, "--actuals", path)
        tables = {}
        for title, groups in SPOILT.items():
            rng = random.Random(0)
            pairs = [file for path in actuals for file in (plan, with_late_taps(path, groups, rng))]
            told = run(MANAGE, "learn_traffic", *pairs, "--out", learnt).splitlines()
            found, true = getattr(read_traffic(learnt), kind), getattr(read_traffic(options.traffic), kind)
            worst = max(abs(found[hour] - true[hour]) for hour in JUDGED_HOURS)
            print(f"{title}: largest error from 08 to 20 h {worst:.2f};", "; ".join(told[-9:-1]), flush=True)
            tables[title] = learnt.read_text()

        learnt.write_text(tables["a tenth of the taps late"])
        run(MANAGE, *planning, "--traffic", learnt, "--on-time-target", 0.98)
        print(
            f"planned with the table from late taps: {json.loads(run(options.drive, *driving))['on_time']:.1%} on time"
        )


if __name__ == "__main__":
    main()
