"""The cells of a CSV or TSV file, for scripts that read a table of their own."""

from collections.abc import Callable

from routing.files.cells import Line
from routing.files.sheets.delimited import read_lines
from routing.files.text import decode


def read_delimited(data: bytes, name: str, known_headers: Callable[[list[str]], int]) -> list[Line]:
    """The lines that are not empty. `known_headers` counts the column names in a row, which tells the delimiter."""
    return read_lines(decode(data, name), name, known_headers)
