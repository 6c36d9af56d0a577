"""Importing road maps and the address register as runs."""

import secrets
import shutil
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone

from planning.messages import pack
from planning.models import Run, RunKind, User
from planning.services.roads.maps import add_map
from planning.services.runs.starting import queue_run
from routing.addresses.importing import import_addresses
from routing.errors import InputError, Message
from routing.progress import Report
from routing.roads.store import check_name

IMPORTS = (RunKind.MAP, RunKind.ADDRESSES)
LONGEST_COPY_S = 600  # an upload has no run while it is being written


def start_import(kind: RunKind, source: UploadedFile | str, user: User, map_name: str = "") -> Run:
    """`source` is a file, or a map's URL."""
    if kind == RunKind.MAP:
        check_name(map_name)
    described = {"source": source} if isinstance(source, str) else {"source": source.name, "upload": _keep(source)}
    return queue_run(
        kind=kind, service_day=timezone.localdate(), settings=described, map_name=map_name, search_s=0, created_by=user
    )


def import_source(run: Run, report: Report) -> dict[str, Any]:
    """Returns what there is to say of the outcome."""
    upload = _uploads() / name if (name := run.settings.get("upload")) else None
    if upload and not upload.exists():
        raise InputError(Message("The worker cannot see the file. All machines must share the folder imports."))
    try:
        if run.kind == RunKind.MAP:
            add_map(str(upload or run.settings["source"]), run.map_name, report)
            return {}
        assert upload is not None
        imported = import_addresses(upload, report)
        causes = [notice.cause for notice in imported.notices]
        causes += [Message("row {row} is skipped: {cause}", row=bad.row, cause=bad.cause) for bad in imported.problems]
        return {"count": imported.count, "skipped": imported.skipped, "passed_over": list(map(pack, causes))}
    except InputError as error:  # by the name that the user knows
        raise InputError(replace(problem, file=run.settings["source"]) for problem in error.problems) from error
    finally:
        if upload:
            upload.unlink(missing_ok=True)


def delete_used_uploads() -> None:
    """Those of runs that were cancelled or given up."""
    waiting = Run.objects.unfinished().filter(kind__in=IMPORTS).values_list("settings", flat=True)
    for file in _uploads().glob("*"):
        if file.stat().st_mtime < time.time() - LONGEST_COPY_S and all(
            file.name != run.get("upload") for run in waiting
        ):
            file.unlink(missing_ok=True)


def _uploads() -> Path:
    return settings.HOME / "imports"


def _keep(file: UploadedFile) -> str:
    """Both readers tell the kind of file by its first bytes, so it needs no suffix."""
    path = _uploads() / secrets.token_hex(8)
    try:
        path.parent.mkdir(exist_ok=True)
        with path.open("wb") as kept:
            shutil.copyfileobj(file, kept)
    except OSError as error:
        path.unlink(missing_ok=True)
        raise InputError(Message("The file cannot be stored: {cause}.", cause=error.strerror)) from error
    return path.name
