"""Writing thousands of rows at once. On SQLite, every other writer waits for that."""

from collections.abc import Sequence
from functools import cache, partial
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import CharField, JSONField, Model, TextField


def insert_all(model: type[Model], rows: Sequence[Model], on_conflict: str = "") -> None:
    """As `bulk_create`, which spends five times as long on building its statements. The rows get no ids.

    `on_conflict` is that clause of the statement, if any.
    """
    connection = connections[DEFAULT_DB_ALIAS]
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    names = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    statement = f"INSERT INTO {model._meta.db_table} ({names}) VALUES ({', '.join(['%s'] * len(fields))}) {on_conflict}"
    columns = []
    for field in fields:
        values = map(attrgetter(field.attname), rows)
        convert: Any = partial(field.get_db_prep_save, connection=connection)
        if isinstance(field, JSONField):
            values = map(convert, values)
        elif not isinstance(field, CharField | TextField):
            values = map(cache(convert), values)
        columns.append(values)
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*columns, strict=True)))
