"""The product's settings, with all state in a folder that is thrown away."""

import atexit
import gc
import os
import shutil
import tempfile
from pathlib import Path
from urllib.parse import urlsplit

from tests.prepared import lend_built_in_map

gc.set_threshold(50_000, 20, 100)
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads spin
os.environ["VALYS_HOME"] = tempfile.mkdtemp(prefix="valys-test-")
atexit.register(shutil.rmtree, os.environ["VALYS_HOME"], ignore_errors=True)
lend_built_in_map(Path(os.environ["VALYS_HOME"]))

# Each process that runs tests has its own databases in PostgreSQL and Redis, and hands them on to its children.
_number = int(os.environ.get("PYTEST_XDIST_WORKER", "gw-1").removeprefix("gw")) + 1
if _redis := os.environ.get("REDIS_URL"):
    os.environ["REDIS_URL"] = urlsplit(_redis)._replace(path=f"/{_number}").geturl()

from valys.settings import *  # noqa: E402, F403
from valys.settings import DATABASES  # noqa: E402

# The web server's threads and the engine's process must see the test's rows.
database = DATABASES["default"]
if "sqlite" in database["ENGINE"]:
    database["TEST"] = {"NAME": database["NAME"]}
    database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
    database["OPTIONS"]["cached_statements"] = 2000  # one connection serves many tests
else:
    database["TEST"] = {"NAME": f"test_valys_{_number}"}
    os.environ["DATABASE_URL"] = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/test_valys_{_number}").geturl()
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
