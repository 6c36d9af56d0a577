"""Where stored state lives."""

import os
from pathlib import Path


def valys_home() -> Path:
    return Path(os.environ.get("VALYS_HOME") or Path.home() / ".valys").expanduser().resolve()
