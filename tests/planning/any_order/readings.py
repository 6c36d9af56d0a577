"""Spares the checks from reading again what a step cannot have changed."""

import re
from functools import lru_cache

CLOCK = "the clock"


@lru_cache(maxsize=2000)
def tables_in(sql):
    return re.findall(r"\bplanning_\w+", sql)


class Readings:
    """An answer is kept until one of the tables that it came from is written, or the clock that it read moves."""

    def __init__(self):
        self.changed = set()  # for the caller to clear
        self._answers, self._sources = {}, set()

    def of(self, read, *arguments):
        if (read, arguments) not in self._answers:
            self._sources = set()
            self._answers[read, arguments] = read(*arguments), self._sources
            self._sources = set()
        return self._answers[read, arguments][0]

    def note_read(self, *sources):
        self._sources.update(sources)

    def note_change(self, source):
        self.changed.add(source)
        self._answers = {key: kept for key, kept in self._answers.items() if source not in kept[1]}

    def watch(self, execute, sql, parameters, many, context):
        """For `connection.execute_wrapper`."""
        result, tables = execute(sql, parameters, many, context), tables_in(sql)
        if sql.startswith("SELECT"):
            self.note_read(*tables)
        elif not sql.startswith(("UPDATE", "DELETE", "INSERT")):
            for table in tables:
                self.note_change(table)
        elif tables and (sql.startswith("INSERT") or context["cursor"].rowcount):
            self.note_change(tables[0])
        return result
