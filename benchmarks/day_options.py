"""The options that name a day to plan, for the benchmarks that plan one from files."""

import argparse
from pathlib import Path

from routing.day.given_matrix import GivenMatrix
from routing.day.sites import Roads
from routing.files.bookings import read_day
from routing.files.fleet import read_fleet
from routing.model.booking import Booking
from routing.model.fleet import Fleet
from routing.model.rules import Rules
from routing.roads.store import open_map


def day_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bookings", type=Path)
    parser.add_argument("subcontractors", type=Path)
    parser.add_argument("--map")
    parser.add_argument("--matrix", type=Path)
    parser.add_argument("--rides", type=int, help="plan only the file's first rows, to see how the cost grows")
    parser.add_argument("--fairness", action=argparse.BooleanOptionalAction, default=True)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=1)
    return parser


def read_inputs(options: argparse.Namespace) -> tuple[list[Booking], Fleet, Rules, Roads]:
    rules = Rules(fairness=options.fairness)
    roads = GivenMatrix.read(options.matrix) if options.matrix else open_map(options.map)
    return read_day(options.bookings)[: options.rides], read_fleet(options.subcontractors, rules), rules, roads
