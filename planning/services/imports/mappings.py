"""What a planner said that a layout's columns hold, or may be left unread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from planning.models import ColumnMapping
from planning.services.bookings.addresses import digest
from routing.errors import InputError, Message, Problem
from routing.files.notices import Notice
from routing.files.table import Table, UnreadColumn
from routing.files.text import squeeze

UNDECIDED = "?"  # in place of a key: neither mapped nor dismissed
REMEMBERED = Message("the columns are read as a planner chose for an earlier file with these headers")


@dataclass(frozen=True)
class MappedTable:
    table: Table
    undecided: list[UnreadColumn]  # they may matter, and nobody has dismissed them

    def insist_on_decisions(self) -> None:
        cause = Message("this column may matter; say what it holds, or that it need not be read")
        if self.undecided:
            raise InputError(Problem(cause, self.table.name, column=column.name) for column in self.undecided)


def mapped(kind: str, table: Table, keys: Sequence[str] = ()) -> MappedTable:
    """By the chosen keys, or else as remembered, or else by the headers."""
    if keys:
        table = table.with_keys([key.removeprefix(UNDECIDED) for key in keys])
        return MappedTable(table, [c for c in table.unread_columns if c.concerns and keys[c.position] == UNDECIDED])
    stored = ColumnMapping.objects.filter(kind=kind, layout=_layout(table)).first()
    if stored is None:
        return MappedTable(table, [column for column in table.unread_columns if column.concerns])
    table = replace(
        table.with_keys(stored.keys), layout_notices=[*table.layout_notices, Notice(REMEMBERED, table.name)]
    )
    # A dismissed column is asked about again when it starts to speak of something else.
    undecided = [c for c in table.unread_columns if not set(c.concerns) <= set(stored.dismissed[c.position])]
    return MappedTable(table, undecided)


def remember(kind: str, table: Table) -> None:
    """Without headers, nothing tells one layout from another."""
    if any(table.header.cells):
        concerns = {column.position: column.concerns for column in table.unread_columns}
        dismissed = [concerns.get(position, []) for position in range(len(table.keys))]
        values = {"keys": list(table.keys), "dismissed": dismissed}
        ColumnMapping.objects.update_or_create(kind=kind, layout=_layout(table), defaults=values)


def _layout(table: Table) -> str:
    return digest(*map(squeeze, table.header.cells))
