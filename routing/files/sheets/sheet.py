"""One sheet, whatever kind of file held it."""

import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field

from routing.errors import InputError, Message, Problem
from routing.files import limits
from routing.files.cells import Line, cell_name, tidy
from routing.files.text import CONTROL


@dataclass
class Sheet:
    name: str = ""
    lines: list[Line] = field(default_factory=list)  # those that are not empty
    hidden: bool = False  # then it has no lines
    hidden_rows: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)  # with a cell that is struck through
    commented_rows: set[int] = field(default_factory=set)
    remark: str = ""  # on how it was read


class Grid:
    """Collects a sheet's cells. Rows count from 1 and columns from 0. Only filled cells take memory."""

    def __init__(self, sheet_name: str, file_name: str) -> None:
        self.sheet = Sheet(sheet_name)
        self._file_name = file_name
        self._rows: dict[int, dict[int, str]] = defaultdict(dict)
        self._width = self._merged_cells = 0

    def put(self, row: int, column: int, text: str) -> None:
        if type(text) is str:  # numbers and failed formulas are clean, and keep their class
            if not (text.isascii() and text.isprintable()):
                text = CONTROL.sub("", unicodedata.normalize("NFC", text)).replace("\r\n", "\n")
            if not (text := tidy(text)):
                return
        if column >= limits.MOST_COLUMNS:
            values = {"cell": cell_name(row, column), "most": limits.MOST_COLUMNS}
            cause = Message("cell {cell} is filled, and a table may not have more than {most} columns", **values)
            raise InputError(Problem(cause, self._file_name, sheet=self.sheet.name))
        grows = column >= self._width or row not in self._rows
        self._rows[row][column] = text
        if grows:
            self._width = max(self._width, column + 1)
            limits.check_extent(len(self._rows) - limits.MOST_TITLE_ROWS, self._width, self._file_name)

    def merge_down(self, first_row: int, last_row: int, column: int) -> None:
        """A merged cell speaks for each row beside it. Call this when all cells are in."""
        if first_row not in self._rows or column not in self._rows[first_row]:
            return
        self._merged_cells += max(last_row - first_row, 0)
        limits.check_cells(self._merged_cells, self._file_name)
        for row in range(first_row + 1, last_row + 1):
            if row in self._rows:
                self._rows[row][column] = self._rows[first_row][column]

    def finish(self) -> Sheet:
        columns = range(self._width)
        for row, cells in sorted(self._rows.items()):
            self.sheet.lines.append(Line(row, [cells.get(column, "") for column in columns]))
        return self.sheet
