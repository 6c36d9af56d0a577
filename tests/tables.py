"""Tables as users save them."""

import csv
import io

import xlsxwriter


def csv_bytes(rows, delimiter=",", encoding="utf-8", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue().encode(encoding)


def xlsx_bytes(*sheets, **named_sheets):
    """Dates, times and numbers become Excel's own."""
    data = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(data, options) as workbook:
        formats = {"date": "dd-mm-yyyy", "time": "hh:mm", "datetime": "dd-mm-yyyy hh:mm"}
        formats = {kind: workbook.add_format({"num_format": pattern}) for kind, pattern in formats.items()}
        for name, rows in [*((None, rows) for rows in sheets), *named_sheets.items()]:
            sheet = workbook.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, formats.get(type(cell).__name__))
    return data.getvalue()


def workbook_with(rows, change):
    """`change(sheet, book)` adds what plain rows cannot hold: formats, formulas, merged or hidden cells."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Ritten")
        for row, cells in enumerate(rows):
            sheet.write_row(row, 0, cells)
        change(sheet, book)
    return data.getvalue()
