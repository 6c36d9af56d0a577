"""Plans one day for several seeds, and prints each plan's quality with the search's speed, time and memory.

    python -m benchmarks.plans BOOKINGS SUBCONTRACTORS [--map NAME | --matrix FILE] [--seconds N] [--seeds 3]

Each run is a process of its own, timed from reading the files to the written plan. `--checker` names a program that
checks the plan file again without our code; it is called as `CHECKER PLAN BOOKINGS SUBCONTRACTORS`.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean
from time import monotonic

from benchmarks.day_options import day_parser, read_inputs
from routing.files.plans import write_plan
from routing.pipeline import plan_day
from routing.progress import Progress
from routing.review.fairness import outside_band
from routing.review.kpis import plan_kpis
from routing.search.settings import SearchSettings


def plan_once(options: argparse.Namespace, seed: int, out: Path) -> dict[str, float]:
    began = monotonic()
    searched: list[Progress] = []
    settings = SearchSettings(options.seconds, threads=options.threads, seed=seed)
    plan = plan_day(*read_inputs(options), settings, report=searched.append)
    write_plan(plan, out)
    kpis, last = plan_kpis(plan), max(searched, key=lambda step: step.moves)
    return {
        "hours": kpis["operating_hours"],
        "ratio": kpis["combination_ratio"],
        "multi-ride": kpis["multi_ride_share"],
        "unplanned": len(plan.unplanned),
        "firms outside": len(outside_band(plan)),
        "M moves/s": last.moves / (last.done * options.seconds) / 1e6,
        "seconds in all": monotonic() - began,
        "GB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6,
    }


def show(label: str, figures: dict[str, float]) -> None:
    print(f"{label}: " + ", ".join(f"{name} {round(value, 3):g}" for name, value in figures.items()), flush=True)


def main() -> None:
    parser = day_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--checker", type=Path)
    options, runs = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
        out = Path(folder) / "plan.json"
        for seed in range(options.seeds):
            runs.append(fresh.submit(plan_once, options, seed, out).result())
            show(f"seed {seed}", runs[-1])
            if options.checker:
                matrix = ["--matrix", options.matrix] if options.matrix else []
                files = [out, options.bookings, options.subcontractors]
                subprocess.run([sys.executable, options.checker, *files, *matrix], check=True)
    show("mean", {name: mean(run[name] for run in runs) for name in runs[0]})


if __name__ == "__main__":
    main()
