"""The one way to read a table: any spreadsheet becomes rows of text under known column keys."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Generic, NamedTuple, Self, TypeVar

from routing.errors import InputError, Message, Problem
from routing.files.cells import ERROR_CAUSES, Line, column_letters
from routing.files.columns import Columns
from routing.files.layout import FROM_A_HEADING, ROWS_A_SHEET, lay_out
from routing.files.limits import MOST_TITLE_ROWS, check_extent
from routing.files.notices import Kind, Notice, tell
from routing.files.sheets.opening import read_sheets
from routing.files.text import read_bytes, squeeze
from routing.files.values import BadValue, quoted

T = TypeVar("T")


class UnreadColumn(NamedTuple):
    position: int
    name: str
    concerns: list[str]  # keys of `Columns.concerns`


@dataclass(frozen=True)
class Table:
    name: str
    columns: Columns
    header: Line
    lines: list[Line]
    keys: tuple[str, ...]  # per header cell, the column that it is read as; empty for one that is passed over
    keys_are_chosen: bool = False  # by a person, and not from the headers
    sheets: Sequence[str] = ("",)
    layout_notices: Sequence[Notice] = ()
    asides: Sequence[Line] = ()

    def with_keys(self, keys: Sequence[str]) -> Self:
        if len(keys) != len(self.keys) or any(key and key not in self.columns.by_key for key in keys):
            raise InputError(Problem(Message("the chosen columns do not fit the file"), self.name))
        return replace(self, keys=tuple(keys), keys_are_chosen=True)

    def with_meanings(self, meanings: Mapping[str, str]) -> Self:
        """Keys by header. They take the place of any other column that was read as the same."""
        by_header = {squeeze(header): key for header, key in meanings.items()}
        headers = [squeeze(header) for header in self.header.cells]
        for header, key in meanings.items():
            if squeeze(header) not in headers:
                raise InputError(Problem(Message("the column is missing"), self.name, self.header.number, header))
            if key and key not in self.columns.by_key:
                known = ", ".join(self.columns.by_key)
                cause = Message("{value} is not a known column; use one of {known}", value=quoted(key), known=known)
                raise InputError(Problem(cause, column=header))
        taken = {key for key in meanings.values() if key and not self.columns.by_key[key].joiner}
        pairs = zip(headers, self.keys, strict=True)
        return self.with_keys([by_header.get(header, "" if key in taken else key) for header, key in pairs])

    def rows(self) -> Iterator["Row"]:
        if problems := self.header_problems():
            raise InputError(problems)
        return (Row(self, line) for line in self.lines)

    @cached_property
    def positions(self) -> dict[str, list[int]]:
        positions = defaultdict(list)
        for position, key in enumerate(self.keys):
            positions[key].append(position)
        return {key: places for key, places in positions.items() if key}

    @cached_property
    def has_our_headers(self) -> bool:
        """Such a file is a program's or the template, and is held to the format in full."""
        pairs = zip(self.header.cells, self.keys, strict=True)
        return not self.keys_are_chosen and all(header == key for header, key in pairs if key)

    def cells_at(self, position: int) -> list[str]:
        """Those that are filled."""
        return [line.cells[position] for line in self.lines if position < len(line.cells) and line.cells[position]]

    def column_name(self, position: int) -> str:
        return " ".join(self.header.cells[position].split()) or f"({column_letters(position)})"

    def problem(self, cause: str, number: int, column: str = "") -> Problem:
        """About the line with this number."""
        sheet, row = divmod(number, ROWS_A_SHEET)
        return Problem(cause, self.name, row, column, self.sheets[sheet])

    def notice(
        self, cause: str, number: int, column: str = "", kind: Kind = Kind.CHECK, *, serious: bool = False
    ) -> Notice:
        return Notice(**vars(self.problem(cause, number, column)), kind=kind, serious=serious)

    def row_name(self, number: int) -> str:
        where = self.problem("", number)
        return f"{where.row} ({where.sheet})" if where.sheet else str(where.row)

    def number_of(self, problem: Problem) -> int:
        return self.sheets.index(problem.sheet) * ROWS_A_SHEET + problem.row if problem.row else 0

    @cached_property
    def unread_columns(self) -> list[UnreadColumn]:
        unread = []
        for position, (header, key) in enumerate(zip(self.header.cells, self.keys, strict=True)):
            if not key and ((cells := self.cells_at(position)) or header):
                concerns = self.columns.concerns_in(header, cells) if cells else []
                unread.append(UnreadColumn(position, self.column_name(position), concerns))
        return unread

    @cached_property
    def notices(self) -> list[Notice]:
        """All that is passed over before any cell is read."""
        notices = [*self.layout_notices, *map(self._unread_notice, self.unread_columns)]
        return notices if self.keys_are_chosen else [*notices, *self._inferred_notices()]

    def _inferred_notices(self) -> Iterator[Notice]:
        guesses, inferred = self.columns.guesses(self.header.cells, self.keys), []
        for position, (header, key) in enumerate(zip(self.header.cells, self.keys, strict=True)):
            if not key or header == FROM_A_HEADING or key == self.columns.key_of(header):
                continue
            name = f"{self.column_name(position)} ({column_letters(position)})"
            if position in guesses:
                meaning = self.columns.by_key[key].meaning
                cause = Message("is read as “{meaning}”, though the header leaves room for doubt", meaning=meaning)
                yield Notice(cause, self.name, column=name, serious=True)
            else:
                inferred.append(f"{name} = {key}")
        if inferred:
            cause = Message(
                "some columns are read by their words, cells or place: {columns}", columns=", ".join(inferred)
            )
            yield Notice(cause, self.name)

    def header_problems(self) -> list[Problem]:
        return [self.problem(cause, self.header.number, column) for column, cause in self._header_faults()]

    def _header_faults(self) -> Iterator[tuple[str, Message]]:
        missing = self.columns.missing(self.keys, self.lines)
        if len(missing) > 2 and len(self.positions) < 2 and not self.keys_are_chosen:
            yield "", Message("no header with known names was found in the first {most} rows", most=MOST_TITLE_ROWS)
        missing = [group for group in missing if self.has_our_headers or group[0] not in self.columns.dispensable]
        for position, (header, key) in enumerate(zip(self.header.cells, self.keys, strict=True)):
            if key and key in self.keys[:position] and not self.columns.by_key[key].joiner:
                other = self.header.cells[self.keys.index(key)]
                yield header, Message("this column and {other} are both read as {key}", other=other, key=key)
            if not (key or self.keys_are_chosen) and (cause := self._near_miss(header, missing)):
                yield header, cause
        for group in missing:
            yield " / ".join(group), Message("the column is missing")

    def _near_miss(self, header: str, missing: list[Sequence[str]]) -> Message | None:
        """A misspelt optional column would quietly drop, say, every guide dog."""
        meant = self.columns.key_of(header) or self.columns.match_without_remark(header).key
        if any(meant in group for group in missing) or (meant in self.columns.dispensable and meant not in self.keys):
            if remark := self.columns.telling_remark(header):
                return Message("is not read as {key}, because it says {remark}", key=meant, remark=quoted(remark))
            return Message("may be {key}, but so may another column", key=meant)
        meant = "" if meant else self.columns.resembled_key(header)
        if meant and meant not in self.keys:
            return Message("is not a known column; did you mean {key}?", key=meant)
        return None

    def _unread_notice(self, column: UnreadColumn) -> Notice:
        cause = Message("the column is not read")
        if column.concerns:
            subject = self.columns.concerns[column.concerns[0]].subject
            cause = Message("the column is not read, though it seems to tell of {subject}", subject=subject)
        return Notice(cause, self.name, column=column.name, kind=Kind.UNREAD_COLUMN, serious=bool(column.concerns))


class Row:
    """One line of a table. It collects its problems, so that all of a file's are told at once."""

    def __init__(self, table: Table, line: Line) -> None:
        self.number, self.cells = line
        self.problems: list[Problem] = []
        self.notices: list[Notice] = []
        self.table, self._positions = table, table.positions
        if len(self.cells) < len(table.keys):
            self.cells = self.cells + [""] * (len(table.keys) - len(self.cells))
        elif any(self.cells[len(table.keys) :]):
            self.refuse("", Message("the row has more cells than the header; is there a stray comma or semicolon?"))

    @property
    def name(self) -> str:
        return self.table.row_name(self.number)

    def text(self, key: str) -> str:
        """Where several columns have the key, the first that is filled."""
        for position in self._positions.get(key, ()):
            if text := self.cells[position]:
                return text
        return ""

    def optional(self, key: str, parse: Callable[[str], T], default: T) -> T:
        """The default also stands in for a bad value, after the row is refused for it."""
        for position in self._positions.get(key, ()):
            if self.cells[position]:
                return self.read_at(position, parse, default)
        return default

    def required(self, key: str, parse: Callable[[str], T]) -> T | None:
        if not self.text(key):
            self.refuse(key, Message("must not be empty"))
        return self.optional(key, parse, None)

    def filled(self, key: str) -> list[int]:
        """The positions of the key's cells that are not empty."""
        return [position for position in self._positions.get(key, ()) if self.cells[position]]

    def read_at(self, position: int, parse: Callable[[str], T], default: T) -> T:
        text = self.cells[position]
        try:
            if text in ERROR_CAUSES:
                raise BadValue(ERROR_CAUSES[text])
            return parse(text)
        except BadValue as bad:
            self.problems.append(self.table.problem(bad.cause, self.number, self.table.column_name(position)))
            return default

    def put(self, position: int, text: str) -> None:
        self.cells = [*self.cells[:position], text, *self.cells[position + 1 :]]  # the table keeps its own

    def refuse(self, key: str, cause: str) -> None:
        self.problems.append(self.table.problem(cause, self.number, self._column_name(key)))

    def notice(self, key: str, cause: str, *, serious: bool = False) -> None:
        self.notices.append(self.table.notice(cause, self.number, self._column_name(key), serious=serious))

    def _column_name(self, key: str) -> str:
        """As the user's file has it."""
        positions = self.filled(key) or self._positions.get(key)
        return self.table.column_name(positions[0]) if positions else key


@dataclass
class Reading(Generic[T]):
    """What the good rows gave, by line number, and what is wrong with the others."""

    good: dict[int, T] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def add(self, row: Row, value: T | None) -> None:
        self.problems += row.problems
        self.notices += row.notices
        if value is not None and not row.problems:
            self.good[row.number] = value

    def all_or_nothing(self) -> list[T]:
        tell(self.notices)
        if self.problems:
            raise InputError(self.problems)
        return list(self.good.values())


def open_table(path: Path, columns: Columns, meanings: Mapping[str, str] | None = None) -> Table:
    """For commands and scripts: it tells what it passes over."""
    table = parse_table(read_bytes(path), str(path), columns)
    if meanings:
        table = table.with_meanings(meanings)
    tell(table.notices)
    return table


def parse_table(data: bytes, name: str, columns: Columns) -> Table:
    """The caller shows `Table.notices`. Wrong headers are left for `Table.rows` to refuse."""
    layout = lay_out(read_sheets(data, name, columns.count_known), name, columns)
    if not layout.lines:
        raise InputError(Problem(Message("there are no rows below the header"), name, layout.header.number))
    check_extent(len(layout.lines), len(layout.keys), name)
    return Table(
        name,
        columns,
        layout.header,
        layout.lines,
        tuple(layout.keys),
        False,
        layout.sheets,
        layout.notices,
        layout.asides,
    )
