"""Rows among a table's own that are no part of it: totals, footers, subheadings and hints on how to fill it in."""

import re
from collections.abc import Sequence
from itertools import takewhile, zip_longest

from routing.errors import Message
from routing.files.cells import Line
from routing.files.columns import Columns
from routing.files.values import NO, NUMBER, quoted

CLOSING_WORDS = re.compile(
    r"\W*((sub|eind|dag|week|grand )?tota(a?l|len|ls)|som|sum|gemiddeld\w*|average|aantal|afgedrukt|printed|pagina"
    r"|page|gegenereerd|generated|geëxporteerd|exported|einde|end of|handtekening|paraaf|signature|bron|source"
    r"|\d+ (ritten|rides|rows|rijen|records))\b",
    re.IGNORECASE,
)
OF_A_PAGE = re.compile(r"(afgedrukt|printed|(pagina|page|blad):? \d)", re.IGNORECASE)  # a report's page heading
HINT = re.compile(r"\b(dd.mm|mm.dd|uu.mm|hh.mm|jjjj|yyyy|verplicht|optioneel|required|optional)\b", re.IGNORECASE)
REMARK = re.compile(r"^[^\W\d][\w .]{1,25}: |\w ?= ?[^\W\d]|^(legenda|legend)$", re.IGNORECASE)
RULE = re.compile(r"[-=_*+.… ]+")
WIDE_TABLE = 4  # needed columns; with so many, one cell alone cannot have been meant as a row


class StrayRows:
    def __init__(self, columns: Columns, keys: Sequence[str]) -> None:
        groups = ([place for place, key in enumerate(keys) if key in group] for group in columns.needed)
        self._needed = [places for places in groups if places]
        self._keys, self._is_wide = keys, len(columns.needed) >= WIDE_TABLE
        self._filled_in_advance = columns.filled_in_advance

    def count_unused(self, lines: Sequence[Line]) -> int:
        """The rows that a template has left at its end. One alone may be a ride that was not finished."""
        count = len(list(takewhile(self._is_unused, reversed(lines)))) if self._filled_in_advance else 0
        return count if 1 < count < len(lines) else 0

    def _is_unused(self, line: Line) -> bool:
        cells = zip_longest(line.cells, self._keys, fillvalue="")
        return all(not cell or key in self._filled_in_advance or cell.casefold() in NO for cell, key in cells)

    def cause(self, cells: Sequence[str], *, is_first: bool, is_last: bool) -> Message | None:
        """Why the row is passed over. A row that may be a faulty one of the table stays, and is refused later."""
        if len(self._needed) < 2:
            return None
        given = sum(any(place < len(cells) and cells[place] for place in places) for places in self._needed)
        if given == len(self._needed) and not is_first and not RULE.fullmatch(cells[0]):
            return None
        filled = list(dict.fromkeys(filter(None, cells)))
        start = quoted(filled[0])
        hints = [cell for cell, key in zip(cells, self._keys, strict=False) if key != "notes" and HINT.search(cell)]
        if (is_first and hints and not self._has_a_value(cells)) or all(map(RULE.fullmatch, filled)):
            return Message("{start} is not read: the row holds hints on how to fill in the table", start=start)
        is_only_sums = is_last and not given and self._is_wide and all(map(NUMBER.fullmatch, filled))
        is_printed = given < len(self._needed) and len(filled) <= 3 and any(map(OF_A_PAGE.match, filled))
        if is_only_sums or is_printed or (given < len(self._needed) and self._closes(filled, given)):
            return Message("{start} is not read: the row is a total or a footer", start=start)
        is_a_label = filled[0].endswith(":") and given < len(self._needed)  # as before a signature
        is_a_remark = (
            given < len(self._needed) and len(filled) <= 3 and not self._has_a_value(cells) and REMARK.search(filled[0])
        )
        if (
            is_a_label
            or (is_a_remark and self._is_wide)
            or (len(filled) == 1 and self._is_heading(filled[0], cells.index(filled[0])))
        ):
            return Message("{start} is not read: the row is a heading or a remark", start=start)
        return None

    def _has_a_value(self, cells: Sequence[str]) -> bool:
        needed = [cells[place] for places in self._needed for place in places if place < len(cells)]
        return sum(cell[:1].isdigit() for cell in needed) > 1

    def _closes(self, filled: list[str], given: int) -> bool:
        label = next((cell for cell in filled if not NUMBER.fullmatch(cell)), "")
        is_only_that_word = CLOSING_WORDS.fullmatch(label.rstrip(":"))  # "Totaal Taxi" may be a subcontractor
        return bool(is_only_that_word or (CLOSING_WORDS.match(label) and given <= (len(self._needed) + 1) // 2))

    def _is_heading(self, text: str, place: int) -> bool:
        """Further right, a lone cell is more likely the end of the row above, such as its aid."""
        first_column = next(place for place, key in enumerate(self._keys) if key)
        if place > first_column:
            return self._keys[place : place + 1] == ["date"]
        is_a_code = " " not in text and any(map(str.isdigit, text)) and not re.search(r"\d[-/]\d+[-/]\d", text)
        return not is_a_code if self._is_wide else " " in text and text[0].isalpha()
