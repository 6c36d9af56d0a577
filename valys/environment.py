"""Reading settings from the environment."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def flag(name: str) -> bool:
    return os.environ.get(name, "").strip().lower() in ("1", "true", "yes", "on")


def words(name: str, default: str = "") -> list[str]:
    return (os.environ.get(name) or default).replace(",", " ").split()


def stored_secret(path: Path, size: int = 50) -> str:
    """A random secret, made on first use and readable by its owner only."""
    if not path.exists():
        # Linking a finished file means that processes which start together all read the same, whole secret.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(size))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()
