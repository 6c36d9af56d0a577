"""Makes the same moves on one thread and on more, checks that the plans are the same, and compares the search times.

    python -m benchmarks.threads BOOKINGS SUBCONTRACTORS [--map NAME | --matrix FILE] [--moves N] [--seeds 3]

The time is that of the whole search, with its linear programmes. Draws that would change nothing are not moves.
"""

import argparse
from statistics import mean
from time import monotonic

from benchmarks.day_options import day_parser, read_inputs
from routing.model.plan import Plan
from routing.pipeline import plan_day
from routing.progress import Progress
from routing.search.settings import SearchSettings


def timed_plan(options: argparse.Namespace, threads: int, seed: int) -> tuple[Plan, float]:
    began = ended = 0.0

    def note_time(progress: Progress) -> None:
        nonlocal began, ended
        if progress.stage == "search" and progress.moves == 0:
            began = monotonic()
        elif progress.stage == "check":
            ended = monotonic()

    settings = SearchSettings(moves=options.moves, threads=threads, seed=seed)
    plan = plan_day(*read_inputs(options), settings, report=note_time)
    return plan, ended - began


def main() -> None:
    parser = day_parser(__doc__)
    parser.add_argument("--moves", type=int, default=50_000_000)
    options, times = parser.parse_args(), []

    def show(label: str, alone_s: float, together_s: float) -> None:
        alone, together = (options.moves / seconds / 1e6 for seconds in (alone_s, together_s * options.threads))
        print(
            f"{label}: {alone_s:.1f} s on one thread, {together_s:.1f} s on {options.threads}, "
            f"{alone_s / together_s:.2f} times as fast; {alone:.2f} M and {together:.2f} M moves a second a thread",
            flush=True,
        )

    for seed in range(options.seeds):
        (alone, alone_s), (together, together_s) = (timed_plan(options, count, seed) for count in (1, options.threads))
        if alone != together:
            raise SystemExit(f"With seed {seed}, the plan depends on the number of threads.")
        times.append((alone_s, together_s))
        show(f"seed {seed}, the same plan", *times[-1])
    show("mean", *map(mean, zip(*times, strict=True)))


if __name__ == "__main__":
    main()
