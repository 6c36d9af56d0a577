"""Compiles the kernels once before the tests start side by side, so that not every process compiles them itself."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

from routing.model.place import Point
from routing.pipeline import plan_day
from routing.roads.store import open_map
from routing.search.settings import SearchSettings
from tests.line_world import RULES, fleet_at, matrix_of, ride

ROOT = Path(__file__).parent.parent


def compile_once():
    sources = (path.read_bytes() for path in sorted((ROOT / "routing").rglob("*.py")))
    digest = hashlib.sha256(b"".join(source for source in sources if b"routing.jit" in source)).hexdigest()
    done = Path(os.environ["VALYS_KERNEL_CACHE"]) / f"compiled-for-tests-{digest[:16]}"
    if done.exists():
        return
    print("Compiling the roads and the search ...", flush=True)
    compilers = [subprocess.Popen([sys.executable, "-m", __name__, part], cwd=ROOT) for part in PARTS]
    if {compiler.wait() for compiler in compilers} == {0}:
        done.touch()


def use_the_roads():
    points, roads = [Point(52.0894, 5.1101), Point(52.5125, 6.0944)], open_map()
    travel = roads.travel(points)
    travel.seconds([0], [1])
    travel.legs([0], [1])
    roads.shapes(points)


def use_the_search():
    bookings, fleet = [ride("A", "10:00", 5, 40), ride("B", "10:05", 6, 41)], fleet_at(0)
    plan_day(bookings, fleet, RULES, matrix_of(bookings, fleet), SearchSettings(moves=1000))


PARTS = {"roads": use_the_roads, "search": use_the_search}

if __name__ == "__main__":
    PARTS[sys.argv[1]]()
