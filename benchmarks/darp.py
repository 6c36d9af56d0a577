"""Solves the public dial-a-ride instances, checks each answer unrounded, and prints the gap to the best known.

    python -m benchmarks.darp FOLDER [--only a b] [--seconds 60]

The folder has NAME.txt files and best_known.csv with the columns instance and best_value. A search ends early when it
reaches the best known value.
"""

import argparse
import csv
import math
from itertools import accumulate, pairwise
from pathlib import Path
from statistics import mean
from time import monotonic

import numpy as np

from routing.darp import Instance, read_instance, solve_instance
from routing.search.settings import SearchSettings

PUBLISHED_ROUNDING = 0.005
TOLERANCE = 1e-9


def checked_length(instance: Instance, route: list[int]) -> float:
    """Holds the load, and finds by Floyd-Warshall whether any times keep the windows and limits."""
    nodes = [instance.start, *(instance.nodes[number - 1] for number in route), instance.end]
    legs = [math.dist((a.x, a.y), (b.x, b.y)) for a, b in pairwise(nodes)]
    zero, requests = len(nodes), len(instance.nodes) // 2
    most = np.full((zero + 1, zero + 1), np.inf)  # most[a, b] bounds time b less time a
    most[0, zero - 1] = instance.most_duration
    for place, node in enumerate(nodes):
        most[zero, place], most[place, zero] = node.latest, -node.earliest
        if place > 0:
            most[place, place - 1] = -nodes[place - 1].service - legs[place - 1]
        if 1 <= node.number <= requests:
            dropoff = route.index(int(node.number) + requests, place) + 1
            most[place, dropoff] = node.service + instance.most_ride
    for via in range(zero + 1):
        most = np.minimum(most, most[:, via, None] + most[via])
    if most.diagonal().min() < -TOLERANCE or max(accumulate(node.load for node in nodes)) > instance.capacity:
        raise SystemExit(f"This route breaks a rule: {route}")
    return sum(legs)


def checked_distance(instance: Instance, routes: list[list[int]]) -> float:
    visited = sorted(number for route in routes for number in route)
    if visited != list(range(1, len(instance.nodes) + 1)) or len(routes) > instance.vehicles:
        raise SystemExit("A node is missing or visited twice, or there are too many routes.")
    return sum(checked_length(instance, route) for route in routes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", default=[""], metavar="PREFIX")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0)
    options, gaps = parser.parse_args(), []
    with (options.folder / "best_known.csv").open(encoding="utf-8") as file:
        known = {row["instance"]: float(row["best_value"]) for row in csv.DictReader(file)}
    for name in (name for name in known if name.startswith(tuple(options.only))):
        instance, began = read_instance(options.folder / f"{name}.txt"), monotonic()
        settings = SearchSettings(options.seconds, threads=options.threads, seed=options.seed)
        answer = solve_instance(instance, settings, good_enough=known[name] + PUBLISHED_ROUNDING)
        distance = checked_distance(instance, answer.routes)
        gaps.append(round(distance, 2) / known[name] - 1)
        print(f"{name:6} {distance:8.2f} {known[name]:8.2f} {gaps[-1]:7.2%} {monotonic() - began:5.1f} s", flush=True)
    print(f"Mean gap over {len(gaps)} instances: {mean(gaps):.3%}; {sum(gap <= 0 for gap in gaps)} at the best known")


if __name__ == "__main__":
    main()
