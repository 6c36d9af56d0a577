"""Queries that are built once. Django takes some ten times as long to build one as the database takes to answer it."""

import datetime as dt
from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import cached_property
from inspect import signature
from typing import Any

from django.db import connections
from django.db.models import Expression, QuerySet


class Prepared:
    """`published_on = Prepared(lambda date: Plan.objects.published().filter(service_day=date))`

    A call gives the rows as a list. `build` runs only once, on placeholders, so it may not branch on them or read the
    clock. An argument is an id, text, a date or a moment, or a collection of those for `filter(...__in=...)`. Do not
    `exclude` by a collection: an empty one would leave no rows.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, Any]]) -> None:
        self._build = build

    def __call__(self, *arguments: Any) -> list[Any]:
        template, compiled, pieces, parameters = self._compiled
        rows, compiler = template.all(), copy(compiled)
        compiler.connection = connections[rows.db]  # each thread has its own
        values = [arguments[one.place] if isinstance(one, _Placeholder) else one for one in parameters]
        statement = _filled(pieces, values, compiler.connection)
        compiler.as_sql = lambda: statement
        rows.query.get_compiler = lambda using: compiler
        return list(rows)

    def first(self, *arguments: Any) -> Any:
        """Or None. It reads all rows, so slice a query that has many."""
        return next(iter(self(*arguments)), None)

    @cached_property
    def _compiled(self) -> tuple[Any, Any, list[str], Sequence[Any]]:
        template = self._build(*map(_Placeholder, range(len(signature(self._build).parameters))))
        compiler = template.query.get_compiler(template.db)
        sql, parameters = compiler.as_sql()
        return template, compiler, sql.split("%s"), parameters


class _Placeholder(Expression):
    def __init__(self, place: int) -> None:
        super().__init__()
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "%s", (self,)


def _filled(pieces: Sequence[str], values: Sequence[Any], connection: Any) -> tuple[str, list[Any]]:
    sql = [pieces[0]]
    parameters: list[Any] = []
    for value, piece in zip(values, pieces[1:], strict=True):
        if isinstance(value, Collection) and not isinstance(value, str):
            sql += [", ".join(["%s"] * len(value)) or "NULL", piece]
            parameters += value
        else:
            sql += ["%s", piece]
            parameters.append(value)
    adapt = connection.ops.adapt_datetimefield_value
    return "".join(sql), [adapt(value) if isinstance(value, dt.datetime) else value for value in parameters]
