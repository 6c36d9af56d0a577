"""What writing and reading a backup agree on."""

from collections.abc import Iterable
from typing import Any

from django.apps import apps
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

FORMAT = 1
MANIFEST = "manifest.json"
BATCH = 2000
# Under VALYS_HOME.
STORED_FILES = (
    "secret_key",
    "demo_password",
    "maps/[!.]*.map",
    "maps/default",
    "addresses/index.sqlite3",
)


def models_at(loader: MigrationLoader, migrations: Iterable[Any]) -> dict[str, type[Model]]:
    """By table, as they were after these migrations: the database may be older than this release."""
    applied = set(map(tuple, migrations))
    then = apps if applied == loader.graph.nodes.keys() else loader.project_state(sorted(applied)).apps
    return {model._meta.db_table: model for model in then.get_models(include_auto_created=True)}


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"
