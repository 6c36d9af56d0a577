"""Cells that stand for something else: for the row above, or for nothing."""

from collections.abc import Sequence
from itertools import pairwise

from routing.errors import Message
from routing.files.layout import FROM_A_HEADING
from routing.files.table import Row
from routing.files.values import quoted

DITTO = frozenset({'"', "''", "〃", "idem", "Idem", "idem.", "zelfde", "ditto"})
NULL = frozenset({"NULL", "(null)", "\\N"})  # an empty field, as databases export it


def empty_the_nulls(rows: Sequence[Row]) -> None:
    for row in rows:
        if not NULL.isdisjoint(row.cells):
            row.cells = ["" if cell in NULL else cell for cell in row.cells]


def fill_in_dittos(rows: Sequence[Row]) -> None:
    for above, row in pairwise(rows):
        if DITTO.isdisjoint(row.cells):
            continue
        for position, key in enumerate(row.table.keys):
            if key and row.cells[position] in DITTO:
                row.notice(key, Message("{value} is read as the cell above it", value=quoted(row.cells[position])))
                row.put(position, above.cells[position])


def fill_down(rows: Sequence[Row], key: str) -> None:
    """Where each value stands once, over its rows. In a column that repeats its values, a gap is a mistake."""
    given = [row.text(key) for row in rows if row.text(key)]
    if not rows or not rows[0].text(key) or len(set(given)) < len(given):
        return
    [position] = rows[0].filled(key)
    for above, row in pairwise(rows) if rows[0].table.header.cells[position] != FROM_A_HEADING else ():
        if not row.text(key):
            row.notice(key, Message("is empty, and is read as the cell above it"), serious=True)
            row.put(position, above.cells[position])
