from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from django.core.management.base import CommandError

from planning.management.base import EngineCommand
from planning.management.road_options import add_road_options, open_roads
from routing.errors import InputError, Problem
from routing.files.points import read_points_by_row
from routing.files.writing import replacing

BYTES_A_TIME, BYTES_A_TIME_AND_LENGTH = 2, 10


class Command(EngineCommand):
    help = "Writes the fastest times, and the lengths of those routes, between all rows of a table with lat and lon."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("points", metavar="POINTS.csv", type=Path)
        parser.add_argument("--out", type=Path, default=Path("matrix.npz"), help="default: matrix.npz")
        parser.add_argument("--threads", type=int, help="default: one per core")
        parser.add_argument("--times-only", action="store_true", help="no metres, and seconds as uint16")
        add_road_options(parser)

    def handle(
        self, *args: Any, points: Path, out: Path, threads: int | None, times_only: bool, **options: Any
    ) -> None:
        if threads is not None and threads < 1:
            raise CommandError("--threads must be at least 1.")
        roads = open_roads(options, self.stdout.write)
        by_row = read_points_by_row(points, roads.bounds)
        _check_memory(len(by_row), BYTES_A_TIME if times_only else BYTES_A_TIME_AND_LENGTH)
        travel = roads.travel(list(by_row.values()), threads)
        if not travel.on_road.all():
            raise InputError(
                Problem(
                    f"{lat}, {lon} has no road connection: it is over 2 km from a road, or cut off", str(points), row
                )
                for (row, (lat, lon)), on_road in zip(by_row.items(), travel.on_road, strict=True)
                if not on_road
            )

        everywhere = range(len(by_row))
        with replacing(out) as draft, draft.open("wb") as file, self.progress() as report:
            if times_only:
                np.savez(file, seconds=travel.seconds(everywhere, everywhere, report))
            else:
                seconds, metres = travel.seconds_and_metres(everywhere, everywhere, report)
                np.savez(file, seconds=seconds.astype(np.int32), metres=metres)
        self.stdout.write(f"Wrote {len(by_row):,} x {len(by_row):,} to {out}, on the map {roads.stamp.name}.")
        if roads.stamp.approximate:
            self.stdout.write("The built-in map is approximate. For real roads, use import_map and --map.")


def _check_memory(count: int, bytes_a_pair: int) -> None:
    needed_gb, free_gb = count**2 * bytes_a_pair / 1e9, psutil.virtual_memory().available / 1e9
    if needed_gb > free_gb:
        raise CommandError(
            f"A matrix of {count:,} points needs {needed_gb:.1f} GB of memory; {free_gb:.1f} GB is free."
        )
