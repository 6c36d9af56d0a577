"""The options that name a day to plan, for the benchmarks that plan one from files."""

import argparse
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Roads
from routing.files.bookings import read_day
from routing.files.chargers import read_chargers
from routing.files.fleet import read_fleet
from routing.files.rules import read_rules
from routing.files.traffic import read_traffic
from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.rules import Rules
from routing.model.traffic import STANDARD_TRAFFIC
from routing.roads.store import open_map


def day_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bookings", type=Path)
    parser.add_argument("subcontractors", type=Path)
    parser.add_argument("--map")
    parser.add_argument("--matrix", type=Path)
    parser.add_argument("--rules", type=Path)
    parser.add_argument("--traffic", help='a table, or "standard"')
    parser.add_argument("--target", type=float, help="the on-time target")
    parser.add_argument("--chargers", type=Path)
    parser.add_argument("--rides", type=int, help="plan only the file's first rows, to see how the cost grows")
    parser.add_argument("--fairness", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=1)
    return parser


def read_inputs(options: argparse.Namespace) -> tuple[list[Booking], Fleet, Rules, Roads]:
    rules = replace(read_rules(options.rules) if options.rules else Rules(), fairness=options.fairness)
    if options.traffic:
        traffic = STANDARD_TRAFFIC if options.traffic == "standard" else read_traffic(Path(options.traffic))
        rules = replace(rules, traffic=traffic)
    if options.target:
        rules = replace(rules, on_time_target=options.target)
    roads = GivenMatrix.read(options.matrix) if options.matrix else open_map(options.map)
    chargers = read_chargers(options.chargers).chargers if options.chargers else ()
    fleet = replace(read_fleet(options.subcontractors, rules), chargers=chargers)
    return read_day(options.bookings)[: options.rides], fleet, rules, roads


def second_opinion(program: Path, plan: Path, options: argparse.Namespace, *more: str) -> dict[str, float]:
    """Run a program that judges a plan file without our code. Its last line is JSON, and it fails on a violation."""
    files = [f"--{name}={path}" for name in ("matrix", "rules", "chargers") if (path := getattr(options, name))]
    command = [sys.executable, program, plan, options.bookings, options.subcontractors, *files, *more]
    answer = subprocess.run(command, capture_output=True, text=True, check=False)
    if answer.returncode:
        print(answer.stdout, answer.stderr, f"{program.name} does not pass this plan.")
    figures = json.loads(answer.stdout.splitlines()[-1])
    return {name: value for name, value in figures.items() if value is not None}
