"""Measures importing a map, its direct times, a closure, and a whole day's matrix.

python -m benchmarks.roads BOOKINGS.csv --map NAME [--osm FILE] [--direct BOOKINGS.csv OSRM.csv] [--close LAT LON]

With --osm the map is imported first. OSRM.csv has booking_id and seconds.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.ride_ends import ride_ends
from routing.files.bookings import read_bookings
from routing.model.place import Point
from routing.roads.graph.arrays import Ints
from routing.roads.road_map import RoadMap
from routing.roads.speeds_and_closures import Hindrance, RoadChanges
from routing.roads.store import open_map

MANAGE = Path(__file__).parent.parent / "manage.py"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bookings", type=Path)
    parser.add_argument("--map", required=True)
    parser.add_argument("--osm", type=Path)
    parser.add_argument("--direct", type=Path, nargs=2)
    parser.add_argument("--close", type=float, nargs=2, default=(52.98, 5.13), help="default: on the Afsluitdijk")
    options = parser.parse_args()

    if options.osm:
        print("import_map:", run_command("import_map", options.osm, "--name", options.map))
    points = ride_ends(options.bookings)
    with tempfile.TemporaryDirectory() as folder:
        table, out = Path(folder) / "points.csv", Path(folder) / "matrix.npz"
        table.write_text("lat,lon\n" + "".join(f"{lat},{lon}\n" for lat, lon in points))
        cost = run_command("matrix", table, "--map", options.map, "--times-only", "--threads", "2", "--out", out)
        print(f"matrix --times-only, {len(points):,} x {len(points):,}, file to file: {cost}")
        began = time.perf_counter()
        roads = open_map(options.map)
        print(f"opening the map: {time.perf_counter() - began:.3f} s")
        origins, destinations = np.random.default_rng(0).integers(len(points), size=(2, 10_000))
        if (
            np.load(out)["seconds"][origins, destinations] != roads.travel(points).legs(origins, destinations)[0]
        ).any():
            raise SystemExit("The matrix differs from the legs that were found one by one.")

    time_closure(roads, Point(*options.close), points)
    if options.direct:
        compare_direct_times(roads, *options.direct)


def run_command(*arguments: object) -> str:
    began = time.perf_counter()
    command = [sys.executable, str(MANAGE), *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments[0]} failed")
    return f"{time.perf_counter() - began:.1f} s, {usage.ru_maxrss * 1024 / 1e9:.2f} GB at the peak"


def time_closure(roads: RoadMap, click: Point, ends: list[Point]) -> None:
    began = time.perf_counter()
    if (stretch := roads.stretch_at(click, reach_m=1_500)) is None:
        raise SystemExit("There is no road to close there.")
    closed = roads.with_changes(RoadChanges([Hindrance(stretch)]))
    print(f"closing {stretch.name}, from click to new weights: {time.perf_counter() - began:.2f} s")
    delays_s = direct_seconds(closed, ends) - direct_seconds(roads, ends)
    print(f"it delays {np.count_nonzero(delays_s)} of {len(delays_s):,} rides, by up to {delays_s.max() // 60} minutes")


def compare_direct_times(roads: RoadMap, bookings: Path, osrm_table: Path) -> None:
    with osrm_table.open(newline="") as file:
        by_id = {row["booking_id"]: float(row["seconds"]) for row in csv.DictReader(file)}
    osrm = np.array([by_id[booking.id] for booking in read_bookings(bookings)])
    ours, built_in = (direct_seconds(one, ride_ends(bookings)) for one in (roads, open_map()))
    for what, seconds, yardstick in (("ours against OSRM", ours, osrm), ("built-in against imported", built_in, ours)):
        errors = abs(seconds / yardstick - 1)
        print(
            f"direct times, {what}: medians {np.median(seconds):.0f} s and {np.median(yardstick):.0f} s; "
            f"error per ride: median {np.median(errors):.1%}, 95th percentile {np.percentile(errors, 95):.1%}"
        )


def direct_seconds(roads: RoadMap, ends: list[Point]) -> Ints:
    return roads.travel(ends).legs(range(0, len(ends), 2), range(1, len(ends), 2))[0]


if __name__ == "__main__":
    main()
