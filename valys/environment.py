"""Reading settings from the environment."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NoReturn
from urllib.parse import SplitResult, urlsplit


def flag(name: str) -> bool:
    return os.environ.get(name, "").strip().lower() in ("1", "true", "yes", "on")


def words(name: str, default: str = "") -> list[str]:
    return (os.environ.get(name) or default).replace(",", " ").split()


def whole_number(name: str, default: int) -> int:
    text = os.environ.get(name, "").strip() or str(default)
    if not (text.isdecimal() and int(text) > 0):
        refuse(name, f"must be a whole number above 0, not {text!r}")
    return int(text)


def choice(name: str, default: str, *choices: str) -> str:
    text = os.environ.get(name, "").strip().lower() or default
    if text not in choices:
        refuse(name, f"must be one of {', '.join(choices)}, not {text!r}")
    return text


def address(name: str, *schemes: str, needs_host: bool = True) -> SplitResult | None:
    """A refusal does not repeat the value, which may hold a password."""
    if not (text := os.environ.get(name, "").strip()):
        return None
    with suppress(ValueError):
        parts = urlsplit(text)
        if parts.scheme in schemes and (parts.hostname or not needs_host) and parts.port != 0:
            return parts
    refuse(name, f"must be an address that starts with {' or '.join(f'{scheme}://' for scheme in schemes)}")


def refuse(name: str, cause: str) -> NoReturn:
    raise SystemExit(f"{name} {cause}.")


def stored_secret(path: Path, size: int = 50) -> str:
    """A random secret, made on first use and readable by its owner only."""
    if not path.exists():
        # Linking a finished file means that processes which start together all read the same, whole secret.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(size))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()
