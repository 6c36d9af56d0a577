"""What the preview of an upload shows."""

from dataclasses import replace
from typing import Any

from planning.messages import describe, translate
from planning.services.imports.mappings import MappedTable
from planning.services.imports.outcome import Outcome
from routing.files.cells import column_letters
from routing.files.notices import Kind, Notice, grouped

MOST_LINES = 12
MOST_EXAMPLES = 3


def columns_context(mapped: MappedTable) -> dict[str, Any]:
    table, undecided = mapped.table, {column.position for column in mapped.undecided}
    columns = [
        {
            "header": header,
            "letters": column_letters(position),
            "key": key,
            "examples": list(dict.fromkeys(table.cells_at(position)))[:MOST_EXAMPLES],
            "undecided": position in undecided,
        }
        for position, (header, key) in enumerate(zip(table.header.cells, table.keys, strict=True))
    ]
    return {
        "table": table,
        "columns": columns,
        "columns_are_wrong": bool(table.header_problems()),
        "undecided": [(column.name, table.columns.concerns[column.concerns[0]].subject) for column in mapped.undecided],
        "unread": [column.name for column in table.unread_columns if column.position not in undecided],
    }


def notices_context(outcome: Outcome, *, in_full: bool) -> dict[str, Any]:
    """Unread columns have their own place on the page."""
    notices = grouped(notice for notice in outcome.notices if notice.kind != Kind.UNREAD_COLUMN)
    warnings = [_line(notice, rows) for notice, rows in notices if notice.serious]
    warnings += [f"{clash.booking}: {translate(clash.message)}" for clash in outcome.clashes]
    remarks = [_line(notice, rows) for notice, rows in notices if not notice.serious]
    most = None if in_full else MOST_LINES
    left_out = len(warnings) + len(remarks) - len(warnings[:most]) - len(remarks[:most])
    return {"warnings": warnings[:most], "remarks": remarks[:most], "lines_left_out": left_out}


def _line(notice: Notice, rows: str) -> str:
    return describe(replace(notice, file=""), rows)
