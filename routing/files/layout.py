"""Makes one table of a file's sheets, and says what it leaves out."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from routing.errors import InputError, Message, Problem
from routing.files.cells import Line
from routing.files.columns import Columns
from routing.files.headers import DATE_OR_TIME, Header, find_header, header_at
from routing.files.limits import MOST_TITLE_ROWS
from routing.files.notices import Kind, Notice
from routing.files.sheets.sheet import Sheet
from routing.files.stray_rows import StrayRows
from routing.files.text import squeeze
from routing.files.values import quoted

ROWS_A_SHEET = 10_000_000  # a line's number counts on by this much for each sheet, so that it is unique in the file
FEWEST_LABELS = 4  # of a form: a date, a time and two ends
SET_ASIDE = re.compile(r"annul|cancel|vervallen|afgemeld|afgezegd|voorbeeld|example", re.IGNORECASE)
FROM_A_HEADING = Message("(from the heading)")


@dataclass
class Layout:
    header: Line
    keys: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)  # those that are read; a lone sheet has no name
    notices: list[Notice] = field(default_factory=list)
    asides: list[Line] = field(default_factory=list)  # the rows around the table, which may hold a legend


def lay_out(sheets: Sequence[Sheet], name: str, columns: Columns) -> Layout:
    found = [(sheet, find_header(sheet.lines, columns)) for sheet in sheets if sheet.lines]
    if columns.tables_add_up and all(header.known < FEWEST_LABELS - 1 for _, header in found):
        sheets = [_upright(sheet, columns) for sheet in sheets]
        found = [(sheet, find_header(sheet.lines, columns)) for sheet in sheets if sheet.lines]
    if not found:
        raise InputError(Problem(Message("the file is empty"), name))
    tables = _tables_among(found, name, columns)
    builder = _Builder(name, columns, several_sheets=len(tables) > 1)
    for sheet, header in tables:
        builder.add_sheet(sheet, header)
    read = [sheet.name for sheet, _ in tables]
    builder.layout.notices += _sheet_notices(sheets, read, name, columns)
    builder.layout.asides += [
        line for sheet in sheets if sheet.name not in read for line in sheet.lines[:MOST_TITLE_ROWS]
    ]
    return builder.layout


def _upright(sheet: Sheet, columns: Columns) -> Sheet:
    """A form has its headers below each other, with a ride in each column beside them."""
    is_marked = sheet.hidden_rows or sheet.struck_rows or sheet.commented_rows
    if is_marked or len(sheet.lines) > MOST_TITLE_ROWS:
        return sheet
    turned = zip_longest(*(line.cells for line in sheet.lines), fillvalue="")
    lines = [Line(number, list(cells)) for number, cells in enumerate(turned, start=1) if any(cells)]
    if len(lines) < 2 or columns.count_known(lines[0].cells) < FEWEST_LABELS:
        return sheet
    if not any(DATE_OR_TIME.match(cell) for cell in lines[1].cells):
        return sheet  # an explanation of the columns
    return replace(
        sheet, lines=lines, remark=Message("is read sideways: each column is a ride, and is called a row here")
    )


def _tables_among(found: list[tuple[Sheet, Header]], name: str, columns: Columns) -> list[tuple[Sheet, Header]]:
    best = max(found, key=lambda pair: pair[1].known)
    enough = max(min(len(columns.needed), best[1].known), 2)
    tables = [(sheet, header) for sheet, header in found if header.known >= enough and sheet.lines[header.end :]]
    tables = [pair for pair in tables if not SET_ASIDE.search(pair[0].name)] or tables
    if len(tables) > 1 and not columns.tables_add_up:
        titles = ", ".join(sheet.name for sheet, _ in tables)
        cause = Message("the sheets {sheets} each hold such a table; put all rows on one", sheets=titles)
        raise InputError(Problem(cause, name))
    return tables or [best]


def _sheet_notices(sheets: Sequence[Sheet], read: list[str], name: str, columns: Columns) -> Iterator[Notice]:
    if len(read) > 1:
        yield Notice(Message("the sheets {sheets} are read as one table", sheets=", ".join(read)), name)
    for sheet in sheets:
        if sheet.remark:
            yield Notice(sheet.remark, name)
        if sheet.hidden:
            yield Notice(Message("is not read: the sheet is hidden"), name, sheet=sheet.name, kind=Kind.UNREAD_SHEET)
        elif sheet.lines and sheet.name not in read:
            cause = Message("is not read (filled rows: {count})", count=len(sheet.lines))
            may_hold_rows = any(sum(map(bool, line.cells)) >= len(columns.needed) for line in sheet.lines)
            yield Notice(cause, name, sheet=sheet.name, kind=Kind.UNREAD_SHEET, serious=may_hold_rows)


class _Builder:
    """Puts tables below each other. Their columns may stand in any order."""

    def __init__(self, name: str, columns: Columns, *, several_sheets: bool) -> None:
        self.name, self.columns, self.several_sheets = name, columns, several_sheets
        self.layout = Layout(Line(0, []))
        self._places: dict[tuple[str, str, int], int] = {}

    def add_sheet(self, sheet: Sheet, header: Header) -> None:
        self.layout.sheets.append(sheet.name if self.several_sheets else "")
        if not self.layout.header.number:
            self.layout.header = Line(sheet.lines[max(header.end - 1, 0)].number, [])
        headings = [Line(0, [sheet.name]), *sheet.lines[: header.start]]
        for concern in self.columns.concerns_in("", [sheet.name]):
            values = {"name": quoted(sheet.name), "subject": self.columns.concerns[concern].subject}
            cause = Message("the sheet's name {name} seems to tell of {subject}; check its rows", **values)
            self.layout.notices.append(Notice(cause, self.name, serious=True))
        for title in headings[1:]:
            serious = sum(map(bool, title.cells)) >= max(len(self.columns.needed), 2)
            serious = serious or bool(self.columns.concerns_in("", title.cells))
            self._notice(Message("is not read: it stands above the header"), title, Kind.UNREAD_ROW, serious=serious)
        headers = [header, *self._later_headers(sheet.lines, header)]
        for this, end in zip(headers, [*(later.start for later in headers[1:]), len(sheet.lines)], strict=True):
            repeated = [line.cells for line in sheet.lines[this.start : this.end]]
            lines = [line for line in sheet.lines[this.end : end] if line.cells not in repeated]
            for line in self._add_table(this.cells, lines, headings):
                self._notice_marks(sheet, line)
        self.layout.asides += headings

    def _later_headers(self, lines: list[Line], first: Header) -> Iterator[Header]:
        if not self.columns.tables_add_up:
            return
        enough, end = max(len(self.columns.needed), first.known // 2), first.end
        for index, line in enumerate(lines):
            if index < end or any(cell[:1].isdigit() for cell in line.cells):
                continue
            if self.columns.count_known(line.cells) >= min(enough, max(first.known, 3)):
                header = header_at(index - end, lines[end : index + 2], self.columns)
                yield header._replace(start=header.start + end, end=header.end + end)
                end += header.end

    def _add_table(self, header: list[str], lines: list[Line], headings: list[Line]) -> list[Line]:
        """Adds its subheadings to `headings`, and returns the rows that it took."""
        keys = self.columns.keys_of(header, lines)
        stray_rows = StrayRows(self.columns, keys)
        if unused := stray_rows.count_unused(lines):
            for line in lines[-unused:]:
                cause = (
                    stray_rows.cause(line.cells, is_first=False, is_last=False)
                    if re.search(r"[a-z]{4}", line.cells[0])
                    else None
                )
                self._notice(
                    cause or Message("is not read: the row has only a number or a date"), line, Kind.UNREAD_ROW
                )
            lines = lines[:-unused]
        taken: list[Line] = []
        for line in lines:
            if cause := stray_rows.cause(line.cells, is_first=not taken, is_last=line is lines[-1]):
                serious = bool(self.columns.concerns_in("", line.cells))
                self._notice(cause, line, Kind.UNREAD_ROW, serious=serious)
                headings.append(line)
            else:
                taken.append(line)
        added = self.columns.from_headings(header, keys, headings, taken)
        places = self._places_of([*header, *[FROM_A_HEADING] * len(added)], [*keys, *added])
        in_order = not added and places == list(range(len(self.layout.keys)))
        offset = (len(self.layout.sheets) - 1) * ROWS_A_SHEET
        for index, (number, cells) in enumerate(taken):
            if not in_order:
                own = [*cells, *[""] * len(header)][: len(header)] + [column[index] for column in added.values()]
                by_place = dict(zip(places, own, strict=True))
                cells = [by_place.get(place, "") for place in range(len(self.layout.keys))] + cells[len(header) :]
            self.layout.lines.append(Line(offset + number, cells))
        for column in added.values():
            for value, line in zip(column, taken, strict=True):
                if value:
                    self._notice(Message("{value} is taken from the heading", value=quoted(value)), line)
        return taken

    def _places_of(self, header: list[str], keys: list[str]) -> list[int]:
        """Where each of a table's columns stands in the whole."""
        seen, places = Counter[tuple[str, str]](), []
        for title, key in zip(header, keys, strict=True):
            column = key, "" if key and not self.columns.by_key[key].joiner else squeeze(title)
            seen[column] += 1
            places.append(self._places.setdefault((*column, seen[column]), len(self._places)))
            if places[-1] == len(self.layout.keys):
                self.layout.keys.append(key)
                self.layout.header.cells.append(title)
        return places

    def _notice_marks(self, sheet: Sheet, line: Line) -> None:
        if line.number in sheet.hidden_rows:
            self._notice(Message("is hidden, and is read all the same"), line, serious=True)
        if line.number in sheet.struck_rows:
            self._notice(Message("has text that is struck through, and is read all the same"), line, serious=True)
        if line.number in sheet.commented_rows:
            self._notice(Message("has a comment on a cell, which is not read"), line, serious=True)

    def _notice(self, cause: str, line: Line, kind: Kind = Kind.CHECK, *, serious: bool = False) -> None:
        self.layout.notices.append(Notice(cause, self.name, line.number, "", self.layout.sheets[-1], kind, serious))
