"""The tables of a web page, which many systems export under the name .xls."""

import re
from html.parser import HTMLParser

from routing.files.limits import MOST_COLUMNS
from routing.files.sheets.sheet import Grid, Sheet

HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
BLOCKS = ("p", "div", "h1", "h2", "h3", "h4", "caption", "li")
NOT_SHOWN = ("style", "script", "title", "xml")
LINE_BREAK = "\x00"  # stands in while the page's own white space is collapsed

Attributes = list[tuple[str, str | None]]


def read_html(text: str, name: str) -> list[Sheet]:
    """One sheet, as Excel shows it: headings and tables below each other."""
    page = _Page(Grid("", name))
    page.feed(text)
    page.close()
    page.end_cell()
    for merge in page.merges:
        page.grid.merge_down(*merge)
    return [page.grid.finish()]


class _Page(HTMLParser):
    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self.merges: list[tuple[int, int, int]] = []
        self._row = self._column = self._next_column = 0
        self._covered_to_row: dict[int, int] = {}  # by column, for cells that span rows
        self._text: list[str] = []
        self._in_cell = self._unseen = False

    def handle_starttag(self, tag: str, attrs: Attributes) -> None:
        attributes = {key: value or "" for key, value in attrs}
        if tag in NOT_SHOWN:
            self._unseen = True
        elif tag == "br" or (tag in BLOCKS and self._in_cell):
            self._text.append(LINE_BREAK)
        elif tag in ("tr", "td", "th", "table", *BLOCKS):
            self.end_cell()
        if tag == "tr":
            self._row, self._next_column = self._row + 1, 0
            if "hidden" in attributes or HIDDEN.search(attributes.get("style", "")):
                self.grid.sheet.hidden_rows.add(self._row)
        elif tag in ("td", "th"):
            self._start_cell(_span(attributes.get("rowspan", "")), _span(attributes.get("colspan", "")))
        if tag in ("s", "strike", "del") or "line-through" in attributes.get("style", ""):
            self.grid.sheet.struck_rows.add(self._row)

    def handle_endtag(self, tag: str) -> None:
        if tag in NOT_SHOWN:
            self._unseen = False
        elif tag in ("td", "th", "tr", "table"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(data)

    def end_cell(self) -> None:
        lines = (" ".join(line.split()) for line in "".join(self._text).split(LINE_BREAK))
        if text := "\n".join(filter(None, lines)):
            if not self._in_cell:  # text outside the tables gets a row of its own
                self._row, self._column = self._row + 1, 0
            self.grid.put(self._row, self._column, text)
        self._text, self._in_cell = [], False

    def _start_cell(self, height: int, width: int) -> None:
        self._column, self._in_cell = self._next_column, True
        while self._covered_to_row.get(self._column, -1) >= self._row:
            self._column += 1
        self._next_column = self._column + width
        if height > 1:
            last_row = self._row + height - 1
            self.merges.append((self._row, last_row, self._column))
            self._covered_to_row |= dict.fromkeys(range(self._column, self._next_column), last_row)


def _span(text: str) -> int:
    return min(max(int(text), 1), MOST_COLUMNS) if text.isdecimal() and len(text) < 10 else 1
