"""How good a long search is when it is stopped early, beside a search that was given just that time.

python -m benchmarks.stopping BOOKINGS SUBCONTRACTORS [--matrix FILE] [--seconds 240] [--stops 15 45 120]
"""

import argparse
import math
from time import monotonic

from benchmarks.day_options import day_parser, read_inputs
from benchmarks.plans import show
from routing.pipeline import plan_day
from routing.progress import Progress
from routing.review.fairness import outside_band
from routing.review.kpis import plan_kpis
from routing.search.settings import SearchSettings


def search(options: argparse.Namespace, seed: int, seconds: float, stop_after: float = math.inf) -> dict[str, float]:
    began, ended, shown_hours = math.inf, math.inf, math.nan

    def note(progress: Progress) -> None:
        nonlocal began, ended, shown_hours
        if progress.stage == "check":
            ended = monotonic()
        elif progress.operating_hours:
            began = min(began, monotonic())
            shown_hours = progress.operating_hours if monotonic() - began < stop_after else shown_hours

    settings = SearchSettings(seconds, threads=options.threads, seed=seed)
    plan = plan_day(*read_inputs(options), settings, report=note, should_stop=lambda: monotonic() - began > stop_after)
    return {
        "hours": plan_kpis(plan)["operating_hours"],
        "subcontractors outside": len(outside_band(plan)),
        "hours of the last checkpoint": shown_hours,
        "seconds": ended - began,
    }


def main() -> None:
    parser = day_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=240)
    parser.add_argument("--stops", type=float, nargs="+", default=[15, 45, 120])
    options = parser.parse_args()
    for seed in range(options.seeds):
        for moment in options.stops:
            show(f"seed {seed}, stopped at {moment:g} s", search(options, seed, options.seconds, moment))
            show(f"seed {seed}, a run of {moment:g} s", search(options, seed, moment))


if __name__ == "__main__":
    main()
