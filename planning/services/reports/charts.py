"""The geometry of a chart. Positions are percentages, so that the drawing stretches and its text does not."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from django.utils.formats import date_format

from planning import wording
from planning.services.reports.measures import written
from planning.spreadsheets import Kind, Table

MOST_DOTS, GRID_STEPS = 31, 4
LABEL_WIDTH, EDGE_ROOM = 16, 4  # in percent of the chart
NEIGHBOURS_WITHIN = 1.5  # slots; months differ in length
FILLED_PART, WIDEST_BAR = 0.72, 8.0  # of a row's slot, and in percent of the chart
NEARLY_ALL = 0.92  # the highest start of an axis that ends at 100%
PERCENTAGES = (Kind.PERCENT, Kind.SIGNED_PERCENT, Kind.SHARE)


class Box(NamedTuple):
    """The place of a bar, dot, label or grid line."""

    x: str
    y: str
    width: str = ""
    height: str = ""
    text: str = ""
    outside: bool = False  # of the band


class Series(NamedTuple):
    name: Any
    colour: int
    path: str
    dots: list[Box]
    bars: list[Box]


def _percent(position: float) -> str:
    return f"{position:.2f}%"


def _label(name: dt.date | str) -> str:
    return date_format(name, wording.with_own_months("j M")) if isinstance(name, dt.date) else name[:12]


def round_ticks(lowest: float, highest: float, origin: float = 0) -> list[float]:
    """Round values that span the data and the origin."""
    lowest, highest = min(lowest, origin), max(highest, origin)
    rough = (highest - lowest or 1) / GRID_STEPS
    magnitude = 10 ** math.floor(math.log10(rough))
    step = next(size * magnitude for size in (1, 2, 2.5, 5, 10) if size * magnitude >= rough)
    first, last = math.floor(round(lowest / step, 6)), math.ceil(round(highest / step, 6))
    return [count * step for count in range(first, max(last, first + 1) + 1)]


@dataclass(frozen=True)
class Chart:
    """The table's first column runs across, and each other column is a series."""

    table: Table
    as_bars: bool = False
    band: float = 0  # shades this far each side of zero
    note: str = ""
    first_colour: int = 1  # of css/reports.css, in which 2 and 3 are the baselines'
    near_all: bool = False  # parts close to 100%, whose differences an axis from zero would hide

    @cached_property
    def series(self) -> list[Series]:
        return [self._series(index) for index in range(1, len(self.table.columns))]

    @property
    def grid(self) -> list[Box]:
        return [Box("0", _percent(self._y(tick)), text=self._tick_text(tick)) for tick in self._ticks]

    @property
    def labels(self) -> list[Box]:
        """A few, clear of the edges."""
        labels, free_from = [], LABEL_WIDTH / 2 - EDGE_ROOM
        for at, row in enumerate(self.table.rows):
            if free_from <= self._x(at) <= 100 - LABEL_WIDTH / 2 + EDGE_ROOM:
                labels.append(Box(_percent(self._x(at)), "100%", text=_label(row[0])))
                free_from = self._x(at) + LABEL_WIDTH
        return labels

    @property
    def shading(self) -> Box | None:
        top, bottom = self._y(self.band), self._y(-self.band)
        return Box("0", _percent(top), "100%", _percent(bottom - top)) if self.band else None

    @property
    def tooltips(self) -> list[Box]:
        return [
            Box(_percent(self._x(at) - self._slot / 2), "0", _percent(self._slot), "100%", self._row_text(row))
            for at, row in enumerate(self.table.rows)
        ]

    @cached_property
    def _ticks(self) -> list[float]:
        values = [value for row in self.table.rows for value in row[1:] if value is not None]
        if self.near_all:
            return round_ticks(min([NEARLY_ALL, *values]), 1, origin=1)
        return round_ticks(min([-self.band, *values]), max([self.band, *values]))

    @cached_property
    def _places(self) -> list[float]:
        """Of each row, in slots. Dates lie on a true time axis, so that days without a plan leave a gap."""
        if self.table.columns[0].kind != Kind.DATE:
            return list(range(len(self.table.rows)))
        days = [(row[0] - self.table.rows[0][0]).days for row in self.table.rows]
        step = min((then - first for first, then in pairwise(days)), default=1)
        return [day / step for day in days]

    @property
    def _slot(self) -> float:
        return 100 / (self._places[-1] + 1)

    def _x(self, row: int) -> float:
        return (self._places[row] + 0.5) * self._slot

    def _y(self, value: float) -> float:
        return 100 * (self._ticks[-1] - value) / (self._ticks[-1] - self._ticks[0])

    def _tick_text(self, tick: float) -> str:
        percent = self.table.columns[1].kind in PERCENTAGES
        step = (self._ticks[1] - self._ticks[0]) * (100 if percent else 1)
        decimals = len(f"{step:f}".rstrip("0").partition(".")[2])
        return wording.percent(tick, decimals) if percent else wording.number(tick, decimals)

    def _row_text(self, row: Sequence[Any]) -> str:
        name, *values = (written(value, column.kind) for value, column in zip(row, self.table.columns, strict=True))
        lines = (f"{column.title}: {value}" for column, value in zip(self.table.columns[1:], values, strict=True))
        return "\n".join([name, *lines])

    def _series(self, index: int) -> Series:
        name, colour = self.table.columns[index].title, self.first_colour + index - 1
        values = {at: row[index] for at, row in enumerate(self.table.rows) if row[index] is not None}
        if self.as_bars:
            return Series(name, colour, "", [], [self._bar(at, index, value) for at, value in values.items()])
        joined = {
            at for at in values if at - 1 in values and self._places[at] - self._places[at - 1] < NEIGHBOURS_WITHIN
        }
        path = " ".join(f"{'L' if at in joined else 'M'}{self._x(at):.2f},{self._y(values[at]):.2f}" for at in values)
        dotted = [at for at in values if len(self.table.rows) <= MOST_DOTS or not {at, at + 1} & joined]
        dots = [Box(_percent(self._x(at)), _percent(self._y(values[at]))) for at in dotted]
        return Series(name, colour, path, dots, [])

    def _bar(self, row: int, index: int, value: float) -> Box:
        count = len(self.table.columns) - 1
        width = min(FILLED_PART * self._slot / count, WIDEST_BAR)
        left = self._x(row) + (index - 1 - count / 2) * width
        top, bottom = sorted((self._y(value), self._y(0)))
        outside = 0 < self.band < abs(value)
        return Box(_percent(left), _percent(top), _percent(width), _percent(bottom - top), outside=outside)
