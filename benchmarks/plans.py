"""Plans one day for several seeds, and prints each plan's quality with the search's speed, time and memory.

    python -m benchmarks.plans BOOKINGS SUBCONTRACTORS [--map NAME | --matrix FILE] [--seconds N] [--seeds 3]

Each run is a process of its own, timed from reading the files to the written plan. `--checker` names a program that
checks the plan file again without our code; it is called as `CHECKER PLAN BOOKINGS SUBCONTRACTORS`, with the options
that name files. `--driver` names one that drives the plan on made-up days.
"""

import argparse
import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean
from time import monotonic

from benchmarks.day_options import day_parser, read_inputs, second_opinion
from routing.files.plans import write_plan
from routing.pipeline import plan_day
from routing.progress import Progress
from routing.review.fairness import outside_band
from routing.review.kpis import plan_kpis
from routing.review.timing import is_rest
from routing.search.settings import SearchSettings


def plan_once(options: argparse.Namespace, seed: int, out: Path) -> dict[str, float]:
    began = monotonic()
    searched: list[Progress] = []
    settings = SearchSettings(options.seconds, threads=options.threads, seed=seed)
    plan = plan_day(*read_inputs(options), settings, report=searched.append)
    write_plan(plan, out)
    kpis, last = plan_kpis(plan), max(searched, key=lambda step: step.moves)
    charges = [stop for route in plan.routes for stop in route.stops if stop.charger]
    return {
        "hours": kpis["operating_hours"],
        "ratio": kpis["combination_ratio"],
        "multi-ride": kpis["multi_ride_share"],
        "on time": kpis["on_time"],
        "within the ride limit": kpis["within_ride_limit"],
        "routes": len(plan.routes),
        "charges": len(charges),
        "charges that are the break": sum(is_rest(stop, plan.rules) for stop in charges),
        "unplanned": len(plan.unplanned),
        "firms outside": len(outside_band(plan)),
        "M moves/s": last.moves / (last.done * options.seconds) / 1e6,
        "seconds in all": monotonic() - began,
        "GB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6,
    }


def show(label: str, figures: dict[str, float]) -> None:
    print(f"{label}: " + ", ".join(f"{name} {round(value, 4):g}" for name, value in figures.items()), flush=True)


def main() -> None:
    parser = day_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--checker", type=Path)
    parser.add_argument("--driver", type=Path)
    parser.add_argument("--first-seed", type=int, default=0)
    options, runs = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
        out = Path(folder) / "plan.json"
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            runs.append(fresh.submit(plan_once, options, seed, out).result())
            if options.checker:
                in_traffic = ["--in-traffic"] if options.traffic else []
                runs[-1]["violations"] = second_opinion(options.checker, out, options, *in_traffic)["violations"]
            if options.driver:
                traffic = ["--traffic", options.traffic] if options.traffic else []
                driven = second_opinion(options.driver, out, options, *traffic)
                runs[-1] |= {f"driver's {name}": value for name, value in driven.items()}
            show(f"seed {seed}", runs[-1])
    show("mean", {name: mean(run[name] for run in runs) for name in runs[0]})


if __name__ == "__main__":
    main()
