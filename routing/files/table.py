"""The one way to read a table: any CSV, TSV or Excel file becomes rows of text under known column keys."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, Self, TypeVar

from routing.errors import InputError, Message, Problem
from routing.files.cells import ErrorCell, Line
from routing.files.columns import Columns
from routing.files.delimited import read_delimited
from routing.files.limits import MOST_TITLE_ROWS, check_bytes, check_extent
from routing.files.text import read_bytes
from routing.files.values import BadValue
from routing.files.workbook import is_workbook, read_workbook

T = TypeVar("T")


@dataclass(frozen=True)
class Table:
    name: str
    columns: Columns
    header: Line
    lines: list[Line]
    keys: tuple[str, ...]  # per header cell, the column that it is read as; empty for one that is passed over
    keys_are_chosen: bool = False  # by a person, and not from the headers

    def with_keys(self, keys: Sequence[str]) -> Self:
        if len(keys) != len(self.keys) or any(key and key not in self.columns.by_key for key in keys):
            raise InputError(Problem(Message("the chosen columns do not fit the file"), self.name))
        return replace(self, keys=tuple(keys), keys_are_chosen=True)

    def header_problems(self) -> list[Problem]:
        return [Problem(cause, self.name, self.header.number, column) for column, cause in self._header_faults()]

    def rows(self) -> Iterator["Row"]:
        if problems := self.header_problems():
            raise InputError(problems)
        positions = {key: position for position, key in enumerate(self.keys) if key}
        return (Row(self, line, positions) for line in self.lines)

    def _header_faults(self) -> Iterator[tuple[str, Message]]:
        for position, (header, key) in enumerate(zip(self.header.cells, self.keys, strict=True)):
            if key and key in self.keys[:position]:
                other = self.header.cells[self.keys.index(key)]
                yield header, Message("this column and {other} are both read as {key}", other=other, key=key)
            # A misspelt optional column would quietly drop, say, every guide dog.
            meant = "" if key or self.keys_are_chosen else self.columns.resembled_key(header)
            if meant and meant not in self.keys:
                yield header, Message("is not a known column; did you mean {key}?", key=meant)
        for group in self.columns.needed:
            if not any(key in self.keys for key in group):
                yield " / ".join(group), Message("the column is missing")


class Row:
    """One line of a table. It collects its problems, so that all of a file's are told at once."""

    def __init__(self, table: Table, line: Line, positions: dict[str, int]) -> None:
        self.number, self.cells = line
        self.problems: list[Problem] = []
        self._table, self._positions = table, positions
        if any(self.cells[len(table.keys) :]):
            self.refuse("", Message("the row has more cells than the header; is there a stray comma or semicolon?"))

    def text(self, key: str) -> str:
        position = self._positions.get(key, len(self.cells))
        return self.cells[position] if position < len(self.cells) else ""

    def optional(self, key: str, parse: Callable[[str], T], default: T) -> T:
        """The default also stands in for a bad value, after the row is refused for it."""
        if not (text := self.text(key)):
            return default
        try:
            if isinstance(text, ErrorCell):
                raise BadValue(Message("the cell holds a formula that failed"))
            return parse(text)
        except BadValue as bad:
            self.refuse(key, bad.cause)
            return default

    def required(self, key: str, parse: Callable[[str], T]) -> T | None:
        if not self.text(key):
            self.refuse(key, Message("must not be empty"))
        return self.optional(key, parse, None)

    def refuse(self, key: str, cause: str) -> None:
        """The problem names the column as the user's file does."""
        header = self._table.header.cells[self._positions[key]] if key in self._positions else ""
        self.problems.append(Problem(cause, self._table.name, self.number, header or key))


@dataclass
class Reading(Generic[T]):
    """What the good rows gave, by row number, and what is wrong with the others."""

    good: dict[int, T] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def add(self, row: Row, value: T | None) -> None:
        self.problems += row.problems
        if value is not None and not row.problems:
            self.good[row.number] = value

    def all_or_nothing(self) -> list[T]:
        if self.problems:
            raise InputError(self.problems)
        return list(self.good.values())


def open_table(path: Path, columns: Columns) -> Table:
    return parse_table(read_bytes(path), str(path), columns)


def parse_table(data: bytes, name: str, columns: Columns) -> Table:
    """The kind of file is told from its content, since names lie. Wrong headers are left for `Table.rows` to refuse."""
    check_bytes(len(data), name)
    if is_workbook(data):
        lines = _only_table(read_workbook(data, name), name, columns)
    else:
        lines = read_delimited(data, name, columns.count_known)
    if not lines:
        raise InputError(Problem(Message("the file is empty"), name))
    header = _find_header(lines, columns)
    body = [line for line in lines if line.number > header.number and line.cells != header.cells]
    if not body:
        raise InputError(Problem(Message("there are no rows below the header"), name, header.number))
    check_extent(len(body), len(header.cells), name)
    return Table(name, columns, header, body, tuple(columns.key_of(cell) for cell in header.cells))


def _find_header(lines: list[Line], columns: Columns) -> Line:
    """The first row with the most known names. One name alone may be a title; then the first full row is taken."""
    top = lines[:MOST_TITLE_ROWS]
    best = max(top, key=lambda line: columns.count_known(line.cells))
    if columns.count_known(best.cells) > 1:
        return best
    return max(top, key=lambda line: sum(map(bool, line.cells)))


def _only_table(sheets: dict[str, list[Line]], name: str, columns: Columns) -> list[Line]:
    """Covers and notes are passed over, but a second sheet with such a table would be lost in silence."""
    headers = {sheet: _find_header(lines, columns) for sheet, lines in sheets.items() if lines}
    known = {sheet: columns.count_known(header.cells) for sheet, header in headers.items()}
    if not known:
        return []
    enough = max(len(columns.needed), 2)
    tables = [sheet for sheet in known if known[sheet] >= enough and sheets[sheet][-1] is not headers[sheet]]
    if len(tables) > 1:
        cause = Message("the sheets {sheets} each hold such a table; put all rows on one", sheets=", ".join(tables))
        raise InputError(Problem(cause, name))
    return sheets[tables[0] if tables else max(known, key=known.__getitem__)]
