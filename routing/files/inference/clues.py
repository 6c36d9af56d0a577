"""All that a column shows of its meaning."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from routing.files.cells import Line
from routing.files.inference.contents import Contents, contents_of
from routing.files.inference.senses import senses_of

FEWEST_CELLS = 3  # a row with fewer is a heading or a total


@dataclass(eq=False)
class Clues:
    header: str
    cells: list[str]  # one for each row, filled or not
    key: str = ""  # what it is read as, so far
    sure: bool = False  # its header is a name of that key

    @cached_property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    @cached_property
    def contents(self) -> Contents:
        return contents_of(self.filled)

    def says(self, *senses: str) -> bool:
        """Whether the header speaks of any of these."""
        return not senses_of(self.header).isdisjoint(senses)

    def says_only(self, *senses: str) -> bool:
        return self.says(*senses) and senses_of(self.header).issubset(senses)


def clues_of(headers: Sequence[str], lines: Sequence[Line]) -> list[Clues]:
    rows = [cells for _, cells in lines if len(cells) - cells.count("") >= FEWEST_CELLS]
    return [
        Clues(header, [cells[place] if place < len(cells) else "" for cells in rows])
        for place, header in enumerate(headers)
    ]
