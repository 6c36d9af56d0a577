import base64
import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone

from planning.models import Action, Booking
from planning.services.accounts.audit import record
from planning.services.backup.layout import BATCH, FORMAT, MANIFEST, STORED_FILES, file_member, models_at, table_member
from routing.errors import InputError, Message
from routing.files.writing import replacing
from routing.progress import Progress, Report, silent


def write_backup(path: Path, report: Report = silent) -> dict[str, Any]:
    """The database as it is at one moment, while work goes on, and the stored files. Returns the manifest."""
    manifest: dict[str, Any] = {"format": FORMAT, "made_at": timezone.now().isoformat(), "tables": {}}
    with replacing(path) as draft:
        draft.touch(mode=0o600)
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            with _snapshot():
                manifest["migrations"], models = _schema()
                for number, (table, model) in enumerate(models.items()):
                    report(Progress("tables", number / len(models)))
                    manifest["tables"][table] = _write_table(archive, table, model)
            files = sorted(file for pattern in STORED_FILES for file in settings.HOME.glob(pattern))
            manifest["files"] = [file.relative_to(settings.HOME).as_posix() for file in files]
            for number, name in enumerate(manifest["files"]):
                report(Progress("files", number / len(files)))
                archive.write(settings.HOME / name, file_member(name))
            archive.writestr(MANIFEST, json.dumps(manifest, indent=1))
    bookings = manifest["tables"][Booking._meta.db_table]["rows"]
    record(None, Action.BACKUP, f"{path.name}, {manifest['made_at']}", bookings)  # a restore knows its source by this
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """Not `atomic`, which on SQLite would keep every writer waiting."""
    is_sqlite = connection.vendor == "sqlite"
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED" if is_sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _schema() -> tuple[list[tuple[str, str]], dict[str, type[Model]]]:
    loader = MigrationLoader(connection)
    applied = sorted(loader.applied_migrations)
    if not applied:
        raise InputError(Message("There is no database to back up. Check VALYS_HOME and DATABASE_URL."))
    if any(key not in loader.graph.nodes for key in applied):
        raise InputError(Message("The database belongs to a later release of Valys. Install that release."))
    return applied, models_at(loader, applied)


def _write_table(archive: ZipFile, table: str, model: type[Model]) -> dict[str, Any]:
    fields = model._meta.concrete_fields
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    encode, count = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode, 0
    with archive.open(table_member(table), "w", force_zip64=True) as member:
        for row in rows.iterator(BATCH):
            member.write(f"{encode(row)}\n".encode())
            count += 1
    return {"columns": [field.column for field in fields], "rows": count}


def _as_text(value: Any) -> str:
    """In the form that the field's `to_python` reads, to the microsecond."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)
