"""The cells of a workbook, for scripts that read a table of their own."""

from routing.errors import InputError, Problem
from routing.files.cells import Line
from routing.files.sheets.opening import OLD_EXCEL_MARK, UNSOUND, ZIP_MARK, read_sheets


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MARK, OLD_EXCEL_MARK))


def read_workbook(data: bytes, name: str) -> dict[str, list[Line]]:
    """Of each visible sheet, the rows that are not empty. They all have the width of the widest."""
    if not is_workbook(data):
        raise InputError(Problem(UNSOUND, name))
    return {sheet.name: _squared(sheet.lines) for sheet in read_sheets(data, name, len) if not sheet.hidden}


def _squared(lines: list[Line]) -> list[Line]:
    width = max((len(line.cells) for line in lines), default=0)
    return [Line(number, cells + [""] * (width - len(cells))) for number, cells in lines]
