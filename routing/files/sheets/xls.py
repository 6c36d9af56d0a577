"""Excel's older .xls."""

import io

import xlrd

from routing.files.cells import FAILED
from routing.files.sheets.numbers import EPOCH_1900, EPOCH_1904, number_reader
from routing.files.sheets.sheet import Grid, Sheet


def read_xls(data: bytes, name: str) -> list[Sheet]:
    options = {"formatting_info": True, "ragged_rows": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=data, **options) as book:
        return [
            Sheet(each.name, hidden=True) if each.visibility else _sheet(book, each, name) for each in book.sheets()
        ]


def _sheet(book: xlrd.Book, source: xlrd.sheet.Sheet, name: str) -> Sheet:
    """xlrd counts rows from 0, and a range stops before its end."""
    grid = Grid(source.name, name)
    for row, cells in enumerate(source.get_rows(), start=1):
        for column, cell in enumerate(cells):
            if cell.value != "":
                style = book.xf_list[cell.xf_index]
                grid.put(row, column, _text(book, cell, style))
                if book.font_list[style.font_index].struck_out:
                    grid.sheet.struck_rows.add(row)
    for first_row, end_row, column, _ in source.merged_cells:
        grid.merge_down(first_row + 1, end_row, column)
    grid.sheet.hidden_rows = {row + 1 for row, info in source.rowinfo_map.items() if info.hidden}
    grid.sheet.commented_rows = {row + 1 for row, _ in source.cell_note_map}
    return grid.finish()


def _text(book: xlrd.Book, cell: xlrd.sheet.Cell, style: xlrd.formatting.XF) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return FAILED
    if cell.ctype == xlrd.XL_CELL_DATE:
        return number_reader("d", EPOCH_1904 if book.datemode else EPOCH_1900)(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        known = book.format_map.get(style.format_key)
        return number_reader(known and known.format_str or "")(cell.value)
    return str(cell.value)
