"""The product's settings, with all state in a folder that is thrown away."""

import atexit
import os
import shutil
import tempfile
from urllib.parse import urlsplit

from routing.home import valys_home

os.environ.setdefault("VALYS_KERNEL_CACHE", str(valys_home() / "kernels"))  # compiling again would take minutes
os.environ["VALYS_HOME"] = tempfile.mkdtemp(prefix="valys-test-")
atexit.register(shutil.rmtree, os.environ["VALYS_HOME"], ignore_errors=True)

from valys.settings import *  # noqa: E402, F403
from valys.settings import DATABASES  # noqa: E402

# The web server's threads and the engine's process must see the test's rows.
database = DATABASES["default"]
if "sqlite" in database["ENGINE"]:
    database["TEST"] = {"NAME": database["NAME"]}
    database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    os.environ["DATABASE_URL"] = (
        urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/test_{database['NAME']}").geturl()
    )
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
