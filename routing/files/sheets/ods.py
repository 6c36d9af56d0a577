"""OpenDocument's .ods, as LibreOffice saves it."""

import re
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from routing.files.cells import FAILED, NEVER_CALCULATED, NumberCell
from routing.files.sheets.numbers import duration_text
from routing.files.sheets.sheet import Grid, Sheet

TABLE, OFFICE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}" for space in ("table", "office", "text", "style")
)
DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
SECONDS_IN = (86_400, 3600, 60, 1)
SHOWN_AS_A_CODE = re.compile(r"\+?\d[\d -]*|[A-Z]+-?\d+|\d+[.,]\d\d|[\d.,]+ ?%")
MOST_SPACES = 100


def read_ods(archive: ZipFile, name: str) -> list[Sheet]:
    sheets: list[Sheet] = []
    hiding_styles: set[str] = set()
    striking_styles: set[str] = set()
    reader = None
    with archive.open("content.xml") as file:
        for event, element in iterparse(file, ("start", "end")):
            if element.tag == f"{TABLE}table" and event == "start":
                title = element.get(f"{TABLE}name", "")
                if element.get(f"{TABLE}style-name") in hiding_styles:
                    sheets.append(Sheet(title, hidden=True))
                else:
                    reader = _SheetReader(Grid(title, name), striking_styles)
            elif event == "start":
                continue
            elif element.tag == f"{STYLE}style":
                settings = {key: value for child in element for key, value in child.attrib.items()}
                if settings.get(f"{TABLE}display") == "false":
                    hiding_styles.add(element.attrib[f"{STYLE}name"])
                if settings.get(f"{STYLE}text-line-through-style", "none") != "none":
                    striking_styles.add(element.attrib[f"{STYLE}name"])
            elif element.tag == f"{TABLE}table-row":
                if reader:
                    reader.read_rows(element)
                element.clear()
            elif element.tag == f"{TABLE}table" and reader:
                sheets.append(reader.finish())
                reader = None
    return sheets


class _SheetReader:
    def __init__(self, grid: Grid, striking_styles: set[str]) -> None:
        self.grid, self.striking_styles = grid, striking_styles
        self.next_row = 1
        self.merges: list[tuple[int, int, int]] = []

    def read_rows(self, element: Element) -> None:
        """One element stands for any number of equal rows, and a million empty ones end most sheets."""
        rows = range(self.next_row, self.next_row + _count(element, "rows-repeated"))
        self.next_row = rows.stop
        filled, column = [], 0
        for cell in element:
            columns = range(column, column + _count(cell, "columns-repeated"))
            column = columns.stop
            if cell.tag == f"{TABLE}table-cell" and columns and (text := _text(cell)):
                filled.append((cell, columns, text))
        for row in rows if filled else ():
            if element.get(f"{TABLE}visibility", "visible") != "visible":
                self.grid.sheet.hidden_rows.add(row)
            for cell, columns, text in filled:
                self._put(cell, row, columns, text)

    def finish(self) -> Sheet:
        for merge in self.merges:
            self.grid.merge_down(*merge)
        return self.grid.finish()

    def _put(self, cell: Element, row: int, columns: range, text: str) -> None:
        for column in columns:
            self.grid.put(row, column, text)
        if (height := _count(cell, "rows-spanned")) > 1:
            self.merges.append((row, row + height - 1, columns[0]))
        if cell.get(f"{TABLE}style-name") in self.striking_styles:
            self.grid.sheet.struck_rows.add(row)
        if cell.find(f"{OFFICE}annotation") is not None:
            self.grid.sheet.commented_rows.add(row)


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{TABLE}number-{what}", 1))


def _text(cell: Element) -> str:
    kind, shown = cell.get(f"{OFFICE}value-type"), "\n".join(map(_paragraph, cell.findall(f"{TEXT}p"))).strip()
    if f"{TABLE}formula" in cell.attrib:
        if shown.startswith(("#", "Err:", "Fout:")):
            return FAILED
        if not kind and not len(cell):
            return NEVER_CALCULATED
    if kind in ("float", "percentage", "currency"):
        value = float(cell.attrib[f"{OFFICE}value"])
        is_rounded = not value.is_integer() and kind != "percentage" and shown.replace(",", ".") != f"{value:.2f}"
        return NumberCell.of(value, shown if SHOWN_AS_A_CODE.fullmatch(shown) and not is_rounded else "")
    if kind == "date":
        return cell.attrib[f"{OFFICE}date-value"].replace("T", " ").removesuffix(" 00:00:00")
    if kind == "time" and (parts := DURATION.fullmatch(cell.attrib[f"{OFFICE}time-value"])):
        return duration_text(round(sum(float(n) * size for n, size in zip(parts.groups("0"), SECONDS_IN, strict=True))))
    if kind == "boolean":
        return cell.attrib[f"{OFFICE}boolean-value"]
    return shown or cell.get(f"{OFFICE}string-value", "").strip()


def _paragraph(element: Element) -> str:
    text = element.text or ""
    for child in element:
        spaces = " " * min(int(child.get(f"{TEXT}c", 1)), MOST_SPACES)
        marks = {f"{TEXT}s": spaces, f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
        text += (marks.get(child.tag) or _paragraph(child)) + (child.tail or "")
    return text
