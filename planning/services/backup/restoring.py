import datetime as dt
import json
import shutil
import tempfile
import zlib
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import BooleanField, CharField, FloatField, IntegerField, Model, TextField

from planning.models import Booking, Subcontractor, User, Worker
from planning.services.backup.in_use import alone
from planning.services.backup.later_work import LaterWork
from planning.services.backup.layout import BATCH, FORMAT, MANIFEST, STORED_FILES, file_member, models_at, table_member
from planning.services.backup.resuming import resume
from routing.errors import InputError, Message, Problem
from routing.progress import Progress, Report, silent

DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, ValidationError, IntegrityError, DataError)
AS_IN_JSON = (BooleanField, CharField, FloatField, IntegerField, TextField)


def restore_backup(
    path: Path, *, replace: bool = False, unchanged: bool = False, report: Report = silent
) -> dict[str, Any]:
    """All or nothing. `unchanged` says that no work was done after the backup.

    Returns its manifest, with `notes` on what an administrator must still look at.
    """
    with alone():
        _check_target(replace)
        return _restore(path, unchanged, report)


def _restore(path: Path, unchanged: bool, report: Report) -> dict[str, Any]:
    try:
        with ZipFile(path) as archive, tempfile.TemporaryDirectory(prefix=".restore-", dir=settings.HOME) as scratch:
            manifest = _manifest(archive, path)
            made_at = dt.datetime.fromisoformat(manifest["made_at"])
            unpacked = _unpack_files(archive, manifest["files"], Path(scratch), report)
            later = LaterWork.since(made_at)
            # SQLite changes tables only with its checks off, and cannot switch them inside a transaction.
            with connection.constraint_checks_disabled(), transaction.atomic():
                _restore_database(archive, manifest, report)
                _migrate()
                manifest["notes"] = resume(made_at, later, unchanged=unchanged)
                connection.check_constraints()
            for name, file in unpacked.items():
                (settings.HOME / name).parent.mkdir(exist_ok=True)
                shutil.move(file, settings.HOME / name)
    except InputError:
        raise
    except DAMAGE as error:
        raise InputError(Problem(Message("is not a backup, or is damaged. Nothing was changed."), str(path))) from error
    return manifest


def _check_target(replace: bool) -> None:
    tables = connection.introspection.table_names()
    in_use = any(model._meta.db_table in tables and model.objects.exists() for model in (User, Subcontractor, Booking))
    if in_use and not replace:
        raise InputError(Message("The database is not empty. Add --replace to give up what it holds."))


def _manifest(archive: ZipFile, path: Path) -> dict[str, Any]:
    manifest = json.loads(archive.read(MANIFEST))
    known = MigrationLoader(None).graph.nodes
    if manifest["format"] > FORMAT or any(tuple(key) not in known for key in manifest["migrations"]):
        raise InputError(Problem(Message("was made by a later release of Valys. Install that release."), str(path)))
    return manifest


def _unpack_files(archive: ZipFile, names: list[str], scratch: Path, report: Report) -> dict[str, Path]:
    unpacked = {}
    for number, name in enumerate(names):
        report(Progress("files", number / len(names)))
        if not any(PurePosixPath("/", name).match(f"/{pattern}") for pattern in STORED_FILES) or name.startswith("/"):
            raise ValueError("not a file that a backup holds")
        unpacked[name] = scratch / str(number)
        unpacked[name].touch(mode=0o600)
        with archive.open(file_member(name)) as member, unpacked[name].open("wb") as file:
            shutil.copyfileobj(member, file)
    return unpacked


def _restore_database(archive: ZipFile, manifest: dict[str, Any], report: Report) -> None:
    executor, applied = _executor(), {tuple(key) for key in manifest["migrations"]}
    models = models_at(executor.loader, applied)
    has_the_tables = models.keys() <= set(connection.introspection.table_names())
    if has_the_tables and applied == executor.loader.applied_migrations.keys():
        connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), list(models), reset_sequences=True))
    else:
        _drop_tables()
        nodes = executor.loader.graph.node_map
        _executor().migrate([key for key in sorted(applied) if not _has_successor(nodes[key], applied)])
    total, done = sum(table["rows"] for table in manifest["tables"].values()), 0
    for table, model in models.items():
        report(Progress("tables", done / max(total, 1)))
        done += _load_table(archive, model, **manifest["tables"][table])
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
    Worker.objects.all().delete()  # their signs of life belong to the other installation


def _migrate() -> None:
    """From the backup's release to this one."""
    executor = _executor()
    if missing := executor.migration_plan(leaves := executor.loader.graph.leaf_nodes()):
        executor.migrate(leaves, missing)


def _executor() -> MigrationExecutor:
    """For migrations that share one transaction. PostgreSQL alters no table while checks on its rows are pending."""

    def settle_checks(action: str, *_: Any) -> None:
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()  # which also defers those that the migration has made immediate

    return MigrationExecutor(connection, settle_checks)


def _has_successor(node: Any, applied: set[tuple]) -> bool:
    return any(child.key in applied for child in node.children)


def _drop_tables() -> None:
    """Only ours: the database may be shared."""
    ours = {*connection.introspection.django_table_names(), "django_migrations"}
    with connection.cursor() as cursor:
        for table in ours.intersection(connection.introspection.table_names()):
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": connection.ops.quote_name(table)})


def _load_table(archive: ZipFile, model: type[Model], columns: list[str], rows: int) -> int:
    """Plain INSERTs, because saving a model would stamp it with the present time."""
    by_column: dict[Any, Any] = {field.column: field for field in model._meta.concrete_fields}
    fields = [by_column[column] for column in columns]
    converted = [
        (place, field)
        for place, field in enumerate(fields)
        if not isinstance(field.target_field if field.is_relation else field, AS_IN_JSON)
    ]
    quote, table, count = connection.ops.quote_name, model._meta.db_table, 0
    insert = f"INSERT INTO {quote(table)} ({', '.join(map(quote, columns))}) VALUES ({', '.join(['%s'] * len(fields))})"
    with archive.open(table_member(table)) as member, connection.cursor() as cursor:
        while batch := [json.loads(line) for line in islice(member, BATCH)]:
            for row in batch:
                if len(row) != len(fields):
                    raise ValueError("a row of another length")
                for place, field in converted:
                    row[place] = field.get_db_prep_save(field.to_python(row[place]), cursor.db)
            cursor.executemany(insert, batch)
            count += len(batch)
    if count != rows:
        raise ValueError("rows are missing")
    return count
