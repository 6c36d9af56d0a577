"""Sizes past which a file is refused. They lie far above a real day, and keep a wrong file from filling the memory."""

from routing.errors import InputError, Message, Problem

MEGABYTE = 1_000_000
MOST_BYTES = 50 * MEGABYTE
MOST_UNPACKED_BYTES = 300 * MEGABYTE
MOST_ROWS = 200_000
MOST_COLUMNS = 500
MOST_CELLS = 10_000_000
MOST_TITLE_ROWS = 100  # the header is looked for among this many rows that are not empty


def check_bytes(size: int, name: str) -> None:
    if size > MOST_BYTES:
        raise InputError(Problem(Message("the file is larger than {most} MB", most=MOST_BYTES // MEGABYTE), name))


def check_extent(rows: int, columns: int, name: str) -> None:
    if rows > MOST_ROWS:
        raise InputError(Problem(Message("the table has more than {most} rows", most=MOST_ROWS), name))
    if columns > MOST_COLUMNS:
        raise InputError(Problem(Message("the table has more than {most} columns", most=MOST_COLUMNS), name))
    check_cells(rows * columns, name)


def check_cells(cells: int, name: str) -> None:
    if cells > MOST_CELLS:
        raise InputError(Problem(Message("the table has more than {most} cells", most=MOST_CELLS), name))
