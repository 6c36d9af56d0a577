"""The last id that each table gave out. Each kind of database keeps those in its own way."""

from collections.abc import Mapping

from django.apps import apps
from django.db import connection
from django.db.models import AutoField


def last_ids() -> dict[str, int]:
    tables = [model._meta.db_table for model in apps.get_models() if isinstance(model._meta.pk, AutoField)]
    query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id')::regclass)"
    if connection.vendor == "sqlite":
        query = "SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s"
    with connection.cursor() as cursor:
        return {table: cursor.execute(query, [table]).fetchone()[0] or 0 for table in tables}


def skip_ids(up_to: Mapping[str, int]) -> None:
    with connection.cursor() as cursor:
        for table, last in last_ids().items():
            if up_to.get(table, 0) <= last:
                continue
            if connection.vendor == "sqlite":
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, up_to[table]])
            else:
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, up_to[table]])
