"""A rough answer to a linear programme, going on from the answer to a like one.

It minimises the columns' costs at values of 0 or more, with each row's sum between two bounds. A row may miss a bound
at a price, which is a limit on its dual. The method is the primal-dual hybrid gradient, with reflection and Halpern's
pull towards the start. HiGHS has such a method too, but takes longer to set up than this takes to finish.
"""

import numpy as np

from routing.jit import hot_kernel, inlined
from routing.search.problem import Record, Records, record

# `moving` is where the iteration stands, which may overshoot; `dual` and `value` are the answer, and the start.
ROW = record(
    moving="f4",
    total="f4",
    step="f4",
    start="f4",
    dual="f4",
    lower="f4",
    upper="f4",
    lowest_dual="f4",
    highest_dual="f4",
)
COLUMN = record(first="u4", end="u4", cost="f4", moving="f4", step="f4", start="f4", value="f4", reduced="f4")
ENTRY = record(row="u4", amount="f4")  # a column's run from its `first` up to its `end`; no amount is negative

ZERO = np.float32(0)


@inlined
def _reduced_cost(rows: Records, entries: Records, column: Record) -> np.float32:
    reduced = column.cost
    for index in range(column.first, column.end):
        reduced -= entries[index].amount * rows[entries[index].row].moving
    return reduced


@inlined
def _add_to_rows(rows: Records, entries: Records, column: Record, value: np.float32) -> None:
    for index in range(column.first, column.end):
        rows[entries[index].row].total += entries[index].amount * value


@inlined
def _set_steps(rows: Records, columns: Records, entries: Records, dual_pace: float) -> None:
    """Steps inversely proportional to each row's and column's sum are safe (Pock and Chambolle)."""
    for number in range(len(columns)):
        column, total = columns[number], 0.0
        for index in range(column.first, column.end):
            total += entries[index].amount
        _add_to_rows(rows, entries, column, np.float32(1))
        column.step = 1 / (total * dual_pace)
        column.start = column.moving = column.value
    for number in range(len(rows)):
        row = rows[number]
        row.step, row.total = dual_pace / max(row.total, 1), 0
        row.start = row.moving = row.dual


@inlined
def _move_column(rows: Records, entries: Records, column: Record, pull: np.float32) -> None:
    column.value = max(ZERO, column.moving - column.step * _reduced_cost(rows, entries, column))
    reflected = column.value + column.value - column.moving
    if reflected != 0:
        _add_to_rows(rows, entries, column, reflected)
    column.moving = reflected + pull * (column.start - reflected)


@inlined
def _move_row(row: Record, pull: np.float32) -> None:
    unbound = row.moving - row.step * row.total
    dual = max(ZERO, unbound + row.step * row.lower) + min(ZERO, unbound + row.step * row.upper)
    row.dual, row.total = min(max(dual, row.lowest_dual), row.highest_dual), 0
    reflected = row.dual + row.dual - row.moving
    row.moving = reflected + pull * (row.start - reflected)


@hot_kernel
def iterate(rows: Records, columns: Records, entries: Records, iterations: int, dual_pace: float) -> None:
    """Improves the values and the duals, and fills in the reduced costs. `dual_pace` favours the duals' steps."""
    _set_steps(rows, columns, entries, dual_pace)
    for iteration in range(iterations):
        pull = np.float32(1 / (iteration + 2))
        for number in range(len(columns)):
            _move_column(rows, entries, columns[number], pull)
        for number in range(len(rows)):
            _move_row(rows[number], pull)
    for number in range(len(rows)):
        rows[number].moving = rows[number].dual
    for number in range(len(columns)):
        columns[number].reduced = _reduced_cost(rows, entries, columns[number])
