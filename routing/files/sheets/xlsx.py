"""Excel's .xlsx, streamed from its XML.

The libraries that read it either drop what a person sees (formats, hidden rows, failed formulas) or hold every
cell up to the farthest one in memory.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from routing.files.cells import FAILED, NEVER_CALCULATED, NumberCell, column_number
from routing.files.sheets.numbers import EPOCH_1900, EPOCH_1904, number_reader
from routing.files.sheets.sheet import Grid, Sheet

DATE_FORMATS = (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))
BUILT_IN_FORMATS = {"2": "0.00", "4": "0.00", "9": "0%", "10": "0%"} | {str(number): "d" for number in DATE_FORMATS}
BUILT_IN_FORMATS["22"] = "d h"
ESCAPED_CHARACTER = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
DIGITS = "0123456789"
YES = ("1", "true")


class Style(NamedTuple):
    read_number: Callable[[float], str] = NumberCell.of
    struck: bool = False


class Link(NamedTuple):
    kind: str
    part: str


PLAIN = Style()


def read_xlsx(archive: ZipFile, name: str) -> list[Sheet]:
    return list(_Workbook(archive, name).sheets())


class _Workbook:
    def __init__(self, archive: ZipFile, name: str) -> None:
        self.archive, self.name = archive, name
        part = next(link.part for link in self._links("").values() if link.kind == "officeDocument")
        self.root, self.links = fromstring(archive.read(part)), self._links(part)
        parts = dict(self.links.values())
        self.strings = list(self._shared_strings(parts["sharedStrings"])) if "sharedStrings" in parts else []
        self.styles = self._styles(parts["styles"]) if "styles" in parts else {}
        # Programs that write formulas without working them out store a zero, and ask Excel to calculate.
        self.awaits_calculation = self._is_set("calcPr", "fullCalcOnLoad")

    def sheets(self) -> Iterator[Sheet]:
        for entry in self.root.iterfind("{*}sheets/{*}sheet"):
            link = next((self.links.get(value) for key, value in entry.attrib.items() if key.endswith("}id")), None)
            if entry.get("state", "visible") != "visible":
                yield Sheet(entry.attrib["name"], hidden=True)
            elif link and link.kind == "worksheet":
                yield self._sheet(entry.attrib["name"], link.part)

    def _sheet(self, title: str, part: str) -> Sheet:
        grid, row = Grid(title, self.name), 0
        with self.archive.open(part) as file:
            for _, element in iterparse(file):
                if element.tag.endswith("}row"):
                    row = int(element.get("r", row + 1))
                    self._read_row(element, row, grid)
                    element.clear()
                elif element.tag.endswith("}mergeCell") and ":" in element.attrib["ref"]:
                    first, last = element.attrib["ref"].split(":")
                    grid.merge_down(_row_of(first), _row_of(last), column_number(first.rstrip(DIGITS)))
        for link in self._links(part).values():
            if link.kind == "comments":
                comments = fromstring(self.archive.read(link.part)).iterfind(".//{*}comment")
                grid.sheet.commented_rows.update(_row_of(comment.attrib["ref"]) for comment in comments)
        return grid.finish()

    def _read_row(self, element: Element, row: int, grid: Grid) -> None:
        if element.get("hidden") in YES or element.get("ht") == "0":
            grid.sheet.hidden_rows.add(row)
        column = -1
        for cell in element:
            place = cell.get("r")
            column = column_number(place.rstrip(DIGITS)) if place else column + 1
            style = self.styles.get(cell.get("s", "0"), PLAIN)
            if len(cell) and (text := self._text(cell, style)):
                grid.put(row, column, text)
                if style.struck:
                    grid.sheet.struck_rows.add(row)

    def _text(self, cell: Element, style: Style) -> str:
        kind, value, has_formula = cell.get("t", "n"), "", False
        for child in cell:
            if child.tag.endswith("}v"):
                value = child.text or ""
            elif child.tag.endswith("}is"):
                return _string(child)
            elif child.tag.endswith("}f"):
                has_formula = True
        if has_formula and (value in ("", "0") if self.awaits_calculation else not value and kind != "str"):
            return NEVER_CALCULATED
        if kind == "e":
            return FAILED
        if kind == "s" and value:
            return self.strings[int(value)]
        return style.read_number(float(value)) if kind == "n" and value else value

    def _shared_strings(self, part: str) -> Iterator[str]:
        with self.archive.open(part) as file:
            for _, element in iterparse(file):
                if element.tag.endswith("}si"):
                    yield _string(element)
                    element.clear()

    def _styles(self, part: str) -> dict[str, Style]:
        root = fromstring(self.archive.read(part))
        epoch = EPOCH_1904 if self._is_set("workbookPr", "date1904") else EPOCH_1900
        own = {entry.attrib["numFmtId"]: entry.attrib["formatCode"] for entry in root.iterfind("{*}numFmts/{*}numFmt")}
        patterns = BUILT_IN_FORMATS | own
        fonts = enumerate(root.iterfind("{*}fonts/{*}font"))
        struck = {
            str(number) for number, font in fonts for mark in font.iterfind("{*}strike") if mark.get("val", "1") in YES
        }
        styles = {}
        for number, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            pattern = patterns.get(entry.get("numFmtId", ""), "")
            styles[str(number)] = Style(number_reader(pattern, epoch), entry.get("fontId") in struck)
        return styles

    def _is_set(self, tag: str, attribute: str) -> bool:
        return any(element.get(attribute) in YES for element in self.root.iterfind(f"{{*}}{tag}"))

    def _links(self, part: str) -> dict[str, Link]:
        folder, name = posixpath.split(part)
        if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in self.archive.NameToInfo:
            return {}
        links = {}
        for entry in fromstring(self.archive.read(listing)):
            target = posixpath.normpath(posixpath.join(folder, entry.attrib["Target"])).lstrip("/")
            links[entry.attrib["Id"]] = Link(posixpath.basename(entry.attrib["Type"]), target)
        return links


def _string(element: Element) -> str:
    """Plain, or in runs of different fonts."""
    text = ""
    for child in element:
        if child.tag.endswith("}t"):
            text += child.text or ""
        elif child.tag.endswith("}r"):
            text += _string(child)
    return ESCAPED_CHARACTER.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _row_of(cell: str) -> int:
    return int(re.sub(r"\D", "", cell))
