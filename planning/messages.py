"""Showing the engine's messages in the user's language, and storing them so that they still can be."""

from functools import reduce
from typing import Any

from django.utils.formats import get_format
from django.utils.translation import gettext, gettext_noop

from routing.errors import MOST_PROBLEMS_SHOWN, InputError, Message, Problem

# These get the language's decimal sign. Coordinates, and what a user typed, stay as they are.
QUANTITIES = ("euros", "minutes", "short", "threshold", "room", "needed", "available", "lowest", "highest")
NAMES = ("vehicle", "smaller", "rule_set")  # these may be ready names
READY_NAMES = (
    gettext_noop("car"),
    gettext_noop("van"),
    gettext_noop("e-van"),
    gettext_noop("built-in"),
    gettext_noop("Standard"),
    gettext_noop("Punctual"),
    gettext_noop("Crisis rules"),
    gettext_noop("City transport"),
)


class Conflict(InputError):
    """Somebody else got there first, and nothing was changed."""


def ready_name(name: str) -> str:
    """A vehicle type, map or rule set that comes with Valys is shown in the reader's language. Users' names stay."""
    return gettext(name) if name in READY_NAMES else name


def translate(text: str) -> str:
    if not isinstance(text, Message):
        return text
    values = {name: translate(value) if isinstance(value, str) else value for name, value in text.values.items()}
    for name in values.keys() & NAMES:
        values[name] = ready_name(values[name])
    for name in values.keys() & QUANTITIES:
        values[name] = str(values[name]).replace(".", get_format("DECIMAL_SEPARATOR"))
    return gettext(text.template).format(**values)


def describe(problem: Problem, rows: str = "") -> str:
    """`rows` takes the place of the problem's own row, as in "3-9, 12"."""
    rows = rows or str(problem.row or "")
    row = (gettext("row %(number)s") if rows.isdigit() else gettext("rows %(number)s")) % {"number": rows}
    sheet = gettext("sheet %(name)s") % {"name": problem.sheet} if problem.sheet else ""
    where = ", ".join(part for part in (problem.file, sheet, rows and row, problem.column) if part)
    return f"{where}: {translate(problem.cause)}" if where else translate(problem.cause)


def explain(error: InputError) -> list[str]:
    lines = [describe(problem) for problem in error.problems[:MOST_PROBLEMS_SHOWN]]
    if more := len(error.problems) - len(lines):
        lines.append(gettext("... and %(count)s more") % {"count": more})
    return lines


def in_one_message(error: InputError) -> str:
    """To store, and translate later. Only the problems of a file stay in English."""
    if any(problem.row for problem in error.problems):
        return str(error)
    lines = [
        Message("{where}: {cause}", where=problem.column, cause=problem.cause) if problem.column else problem.cause
        for problem in error.problems
    ]
    if len(lines) > MOST_PROBLEMS_SHOWN:
        lines[MOST_PROBLEMS_SHOWN:] = [Message("... and {count} more", count=len(lines) - MOST_PROBLEMS_SHOWN)]
    return reduce(lambda above, line: Message("{above}\n{line}", above=above, line=line), lines)


def pack(text: Any) -> Any:
    """For a JSON column."""
    if isinstance(text, Message):
        return {"template": text.template, "values": {name: pack(value) for name, value in text.values.items()}}
    if hasattr(text, "item"):  # a numpy number
        return text.item()
    return text if isinstance(text, int | float) else str(text)


def unpack(packed: Any) -> Any:
    if isinstance(packed, dict):
        return Message(packed["template"], **{name: unpack(value) for name, value in packed["values"].items()})
    return packed
