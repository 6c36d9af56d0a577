"""What takes long to make, and is therefore made once and kept beside the compiled kernels.

`python -m tests.prepared` makes all of it, side by side. So does a run of the tests in several processes.
"""

import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from routing.home import valys_home

ROOT = Path(__file__).parent.parent
KERNELS = Path(os.environ.setdefault("VALYS_KERNEL_CACHE", str(valys_home() / "kernels")))
KEPT = KERNELS / "for-tests"


def digest_of(sources):
    return hashlib.sha256(b"".join(sources)).hexdigest()[:16]


def lend_built_in_map(home):
    """Or each new VALYS_HOME would generate it again. The file is named after the code that makes it."""
    (KEPT / "maps").mkdir(parents=True, exist_ok=True)
    (home / "cache").symlink_to(KEPT / "maps")


def migrated_database():
    """An SQLite file with all tables and no rows."""
    sources = [ROOT / "requirements.txt", ROOT / "valys/settings.py", *sorted(ROOT.glob("planning/migrations/*.py"))]
    kept = KEPT / f"{digest_of(path.read_bytes() for path in sources)}.sqlite3"
    if not kept.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=KEPT) as home:
            environment = os.environ | {"VALYS_HOME": home, "DATABASE_URL": "", "REDIS_URL": ""}
            subprocess.run([sys.executable, ROOT / "manage.py", "migrate", "-v0"], env=environment, check=True)
            Path(home, "valys.sqlite3").replace(kept)
    return kept


def use_the_roads():
    from routing.model.place import Point
    from routing.roads.store import open_map

    with tempfile.TemporaryDirectory() as os.environ["VALYS_HOME"]:
        lend_built_in_map(valys_home())
        points, roads = [Point(52.0894, 5.1101), Point(52.5125, 6.0944)], open_map()
        travel = roads.travel(points)
        travel.seconds([0], [1])
        travel.legs([0], [1])
        roads.shapes(points)


def use_the_search():
    from routing.compiling import compile_search

    compile_search()


PARTS = {"roads": use_the_roads, "search": use_the_search}


def prepare():
    sources = (path.read_bytes() for path in sorted(ROOT.glob("routing/**/*.py")))
    compiled = KEPT / f"{digest_of(source for source in sources if b'routing.jit' in source)}.compiled"
    compilers = []
    if not compiled.exists():
        print("Compiling the roads and the search ...", flush=True)
        compilers = [subprocess.Popen([sys.executable, "-m", "tests.prepared", part], cwd=ROOT) for part in PARTS]
    migrated_database()
    if {compiler.wait() for compiler in compilers} == {0}:
        compiled.touch()


if __name__ == "__main__":
    (PARTS[sys.argv[1]] if sys.argv[1:] else prepare)()
