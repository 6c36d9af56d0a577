"""Plans one day with OR-Tools, PyVRP and VROOM, and with our engine on the problem that each of them got.

python -m benchmarks.plan_comparison BOOKINGS.csv --subcontractors FILE --matrix FILE --peers PYTHON [--plot FILE.svg]

PYTHON has ortools, pyvrp and pyvroom. Every plan is checked and costed by plan_check.py.
"""

import argparse
import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from benchmarks.plan_check import BrokenRule, Job, from_best_base, plan_cost_s
from benchmarks.plan_plot import Curve, Panel, plot
from benchmarks.plan_problems import Answer, Variant, make_job, our_answer, servable
from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Sites
from routing.errors import InputError
from routing.files.bookings import read_bookings
from routing.files.fleet import read_fleet
from routing.model.rules import Rules
from routing.search.settings import SearchSettings

THREADS = 2
OUR_RUNS = (0.2, 0.4, 1)  # parts of our time; a search cools to fit its time, so each point has runs of its own
SEEDS = 3
WARM_UP_MOVES = 20_000


class Peer(NamedTuple):
    name: str
    package: str
    variant: Variant


ORTOOLS = Peer("OR-Tools", "ortools", Variant("Ride limits", ride_limits=True))
PYVRP = Peer("PyVRP", "pyvrp", Variant("Fixed windows"))
VROOM = Peer("VROOM", "pyvroom", Variant("Fixed windows, no shift limit", driving_only=True))
PEERS, SIDE_BY_SIDE = (ORTOOLS, PYVRP, VROOM), ((ORTOOLS, PYVRP), (VROOM,))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bookings", type=Path)
    for option in ("--subcontractors", "--matrix", "--peers"):
        parser.add_argument(option, type=Path, required=True)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--peer-seconds", type=float, default=120)
    parser.add_argument("--seconds", type=float, default=5, help="ours")
    options = parser.parse_args()

    booked, fleet = read_bookings(options.bookings), read_fleet(options.subcontractors, Rules())
    sites = Sites(booked, fleet, GivenMatrix.read(options.matrix), rules=Rules())
    bookings = servable(booked, fleet.bases, sites)
    jobs = {peer: make_job(bookings, fleet.bases, sites, peer.variant) for peer in PEERS}
    print(f"{len(bookings):,} of {len(booked):,} rides can be served, from {len(fleet.bases)} bases.")
    print("OR-Tools and PyVRP use one thread each and run side by side. VROOM and we run alone, on two threads.")
    print(f"Ours is the mean of {SEEDS} seeds.")
    print("Not counted: compiling, building a peer's model, and moving each of its routes to the best base.\n")

    ours = {}
    for peer in PEERS:
        problem = bookings, fleet.bases, sites, peer.variant
        our_answer(*problem, SearchSettings(moves=WARM_UP_MOVES, threads=THREADS))
        ours[peer] = []
        for part in OUR_RUNS:
            searches = (SearchSettings(part * options.seconds, threads=THREADS, seed=seed) for seed in range(SEEDS))
            runs = [our_answer(*problem, settings) for settings in searches]
            hours = mean(checked_hours("Valys", jobs[peer], answer) for answer in runs)
            ours[peer].append((mean(answer.after_s for answer in runs), hours))

    with ThreadPoolExecutor(THREADS) as pool:
        replies = {}
        for group in SIDE_BY_SIDE:
            replies.update(zip(group, pool.map(lambda peer: ask(peer, jobs[peer], options), group), strict=True))
    panels = []
    for peer in PEERS:
        name, answers = replies[peer]
        measure = "Driving hours" if peer.variant.driving_only else "Operating hours"
        panels.append(
            Panel(name, peer.variant.description, measure, best_so_far(name, jobs[peer], answers), ours[peer])
        )

    print("| Peer | Problem | Objective | The peer's best | Ours | Ours is lower by |\n|---|---|---|---|---|---|")
    for panel in panels:
        lead = f"{1 - panel.ours[-1][1] / panel.theirs[-1][1]:.1%}" if panel.theirs else ""
        cells = panel.peer, panel.problem, panel.measure, last(panel.theirs), last(panel.ours), lead
        print("|", " | ".join(cells), "|")
    if options.plot:
        options.plot.parent.mkdir(parents=True, exist_ok=True)
        options.plot.write_text(plot(panels), encoding="utf-8")


def ask(peer: Peer, job: Job, options: argparse.Namespace) -> tuple[str, list[Answer]]:
    """The peer's name with its version, and its plans over time."""
    with TemporaryDirectory() as folder:
        job_file, reply_file = Path(folder, "job.npz"), Path(folder, "reply.json")
        np.savez(job_file, **job._asdict())
        script = Path(__file__).with_name("plan_peers.py")
        command = [options.peers, "-I", script, peer.package, job_file, str(options.peer_seconds), reply_file]
        subprocess.run(command, check=True)
        reply = json.loads(reply_file.read_text())
    return f"{peer.name} {reply['version']}", [Answer(*answer) for answer in reply["answers"]]


def checked_hours(solver: str, job: Job, answer: Answer) -> float:
    try:
        cost_s = plan_cost_s(job, answer.routes)
    except BrokenRule as broken:
        raise SystemExit(f"{solver}, after {answer.after_s:.1f} s: {broken}") from None
    if answer.claimed_s not in (None, cost_s):
        raise SystemExit(f"{solver} counts {answer.claimed_s:,} s for a plan that costs {cost_s:,} s")
    return cost_s / 3600


def best_so_far(solver: str, job: Job, answers: list[Answer]) -> Curve:
    """A peer has only so many vans at each base and we have no limit, so its routes may change base for free."""
    curve, best = [], np.inf
    for answer in answers:
        checked_hours(solver, job, answer)
        moved = Answer(answer.after_s, [from_best_base(job, route) for route in answer.routes], None)
        best = min(best, checked_hours(solver, job, moved))
        curve.append((answer.after_s, best))
    return curve


def last(curve: Curve) -> str:
    return f"{curve[-1][1]:,.1f} after {curve[-1][0]:.1f} s" if curve else "no plan"


if __name__ == "__main__":
    try:
        main()
    except (InputError, OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(str(error)) from None
