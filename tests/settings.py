"""The product's settings, with all state in a folder that is thrown away."""

import atexit
import os
import shutil
import tempfile

from routing.home import valys_home

os.environ.setdefault("VALYS_KERNEL_CACHE", str(valys_home() / "kernels"))  # compiling again would take minutes
os.environ["VALYS_HOME"] = tempfile.mkdtemp(prefix="valys-test-")
atexit.register(shutil.rmtree, os.environ["VALYS_HOME"], ignore_errors=True)

from valys.settings import *  # noqa: E402, F403
from valys.settings import DATABASES, SQLITE  # noqa: E402

if DATABASES["default"] is SQLITE:
    # A file in its usual place, so that the web server's threads and the engine's process see the test's rows.
    SQLITE["TEST"] = {"NAME": SQLITE["NAME"]}
    SQLITE["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
