"""Hundreds of tests start from the same few published days. Copying a day's rows is far quicker than planning it."""

import datetime as dt
import sqlite3

from django.db import connection, transaction

from planning.models import Plan

LOGINS = {"planning_user"}  # a test may have logged in before it asks for its day
_rows = {}
sqlite3.register_adapter(dt.time, str)  # Django has SQLite read times, but not write them


def replayed(key, make):
    """The plan that `make` stores. Only on SQLite, and in tables that are still empty, is it ever a copy."""
    if connection.vendor != "sqlite" or _stored_rows():
        return make()
    if key not in _rows:
        plan = make()
        _rows[key] = plan.pk, _stored_rows()
        return plan
    plan_id, tables = _rows[key]
    with transaction.atomic():  # so that references are checked at the end
        for table, rows in tables.items():
            connection.connection.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(rows[0]))})", rows)
    return Plan.objects.get(pk=plan_id)


def _stored_rows():
    names = {name for name in connection.introspection.table_names() if name.startswith("planning_")} - LOGINS
    tables = {name: connection.connection.execute(f"SELECT * FROM {name}").fetchall() for name in names}
    return {name: rows for name, rows in tables.items() if rows}
