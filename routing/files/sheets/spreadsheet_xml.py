"""Excel 2003's XML, which many systems export under the name .xls."""

import datetime as dt
from xml.etree.ElementTree import Element, fromstring

from routing.files.cells import FAILED, NEVER_CALCULATED
from routing.files.sheets.numbers import EPOCH_1900, duration_text, number_reader
from routing.files.sheets.sheet import Grid, Sheet

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
SS = f"{{{NAMESPACE}}}"
NAMED_FORMATS = {"Fixed": "0.00", "Percent": "0%", "General Number": "", "Currency": "", "Scientific": "", "Yes/No": ""}
DAY_ZERO = EPOCH_1900 + dt.timedelta(days=1)  # of a time without a date


def read_spreadsheet_xml(text: str, name: str) -> list[Sheet]:
    root = fromstring(text)
    styles = {style.get(f"{SS}ID", ""): style for style in root.iter(f"{SS}Style")}
    return [_sheet(source, styles, name) for source in root.iter(f"{SS}Worksheet")]


def _sheet(source: Element, styles: dict[str, Element], name: str) -> Sheet:
    title = source.get(f"{SS}Name", "")
    if "Hidden" in source.findtext("{*}WorksheetOptions/{*}Visible", ""):
        return Sheet(title, hidden=True)
    grid, merges, row = Grid(title, name), [], 0
    covered_until: dict[int, int] = {}  # by column, the last row of a cell that is merged downwards
    for element in source.iter(f"{SS}Row"):
        row, column = int(element.get(f"{SS}Index", row + 1)), 0
        if element.get(f"{SS}Hidden") == "1":
            grid.sheet.hidden_rows.add(row)
        for cell in element.iterfind(f"{SS}Cell"):
            column = int(cell.get(f"{SS}Index", column + 1))
            while covered_until.get(column, 0) >= row:  # LibreOffice numbers on as if the merged cell were not there
                column += 1
            style = styles.get(cell.get(f"{SS}StyleID", element.get(f"{SS}StyleID", "")))
            grid.put(row, column - 1, _text(cell, _setting(style, "NumberFormat", "Format")))
            if height := int(cell.get(f"{SS}MergeDown", 0)):
                merges.append((row, row + height, column - 1))
                covered_until[column] = row + height
            if _setting(style, "Font", "StrikeThrough") == "1":
                grid.sheet.struck_rows.add(row)
            if cell.find(f"{SS}Comment") is not None:
                grid.sheet.commented_rows.add(row)
            column += int(cell.get(f"{SS}MergeAcross", 0))
        row += int(element.get(f"{SS}Span", 0))
    for merge in merges:
        grid.merge_down(*merge)
    return grid.finish()


def _setting(style: Element | None, tag: str, attribute: str) -> str:
    element = None if style is None else style.find(f"{SS}{tag}")
    return "" if element is None else element.get(f"{SS}{attribute}", "")


def _text(cell: Element, pattern: str) -> str:
    if (data := cell.find(f"{SS}Data")) is None:
        return NEVER_CALCULATED if cell.get(f"{SS}Formula") else ""
    kind, text = data.get(f"{SS}Type"), "".join(data.itertext()).strip()
    if kind == "Error":
        return FAILED
    if kind == "Number" and text:
        return number_reader(NAMED_FORMATS.get(pattern, pattern))(float(text))
    if kind == "DateTime" and text:
        moment = dt.datetime.fromisoformat(text).replace(tzinfo=None)
        if moment.year <= 1900:
            return duration_text(round((moment - min(DAY_ZERO, moment.replace(hour=0, minute=0))).total_seconds()))
        return str(moment).removesuffix(" 00:00:00")
    return text
