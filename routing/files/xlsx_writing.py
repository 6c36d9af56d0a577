"""Plain .xlsx workbooks: sheets of columns under a heading, without formulas.

The libraries make several calls for each cell, and so take eight seconds over the million of a national day.
"""

import datetime as dt
import io
import math
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

FORMATS = "http://schemas.openxmlformats.org"
MAIN, RELATIONS = f"{FORMATS}/spreadsheetml/2006/main", f"{FORMATS}/officeDocument/2006/relationships"
CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
DAY_ZERO, ONE_DAY = dt.datetime.fromisoformat("1899-12-30"), dt.timedelta(days=1)
LONGEST_TEXT, LONGEST_SHEET_NAME = 32_767, 31
ROWS_AT_ONCE = 500  # so few that they stay in the processor's cache
NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\]")
# Excel writes what XML cannot hold as _x000B_, so text that looks like that has its underscore written so.
NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
HEADING_STYLE, FIRST_NUMBER_STYLE, FIRST_OWN_FORMAT = 1, 2, 164
FROZEN_HEADING = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
FONT = '<sz val="11"/><name val="Calibri"/><family val="2"/>'
LOOKS = (
    f'<fonts count="2"><font>{FONT}</font><font><b/>{FONT}</font></fonts>'
    '<fills count="3"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '<fill><patternFill patternType="solid"><fgColor rgb="FFE1F2F0"/></patternFill></fill></fills>'
    '<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>'
    '<border><left/><right/><top/><bottom style="thin"/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
)
PLAIN_AND_HEADING = (
    '<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="0" fontId="1" fillId="2" borderId="1" xfId="0" applyFont="1" applyFill="1" applyBorder="1"/>'
)


class SheetColumn(NamedTuple):
    title: str
    width: int
    number_format: str  # also for what a user types under the last row
    cells: Sequence[str]  # from `Workbook.cell`


class Workbook:
    def __init__(self) -> None:
        self._sheets: list[tuple[str, Iterable[str]]] = []  # name, and XML in pieces
        self._texts: dict[str, int] = {}
        self._styles: dict[str, int] = {"@": FIRST_NUMBER_STYLE}  # by number format

    def cell(self, value: Any, number_format: str) -> str:
        """Its XML, from after its address. Text stays text, and a moment is what its own clock shows."""
        if value is None or value == "":
            return ""
        if isinstance(value, str):
            return self._text(value, self._style(number_format))
        if isinstance(value, dt.date):
            time = value.time() if isinstance(value, dt.datetime) else dt.time()
            value = (dt.datetime.combine(value, time) - DAY_ZERO) / ONE_DAY
        if not math.isfinite(value):
            raise ValueError(f"A cell cannot hold {value}.")
        return f's="{self._style(number_format)}"><v>{float(value):.16G}</v></c>'

    def add_sheet(self, name: str, columns: Sequence[SheetColumn]) -> None:
        widths = "".join(
            f'<col min="{n}" max="{n}" width="{one.width}" style="{self._style(one.number_format)}" customWidth="1"/>'
            for n, one in enumerate(columns, start=1)
        )
        cells = [[self._text(column.title, HEADING_STYLE), *column.cells] for column in columns]
        opening = (
            f'<worksheet xmlns="{MAIN}"><dimension ref="A1:{_letters(len(cells))}{len(cells[0])}"/>'
            f'<sheetViews><sheetView workbookViewId="0">{FROZEN_HEADING}</sheetView></sheetViews>'
            f"<cols>{widths}</cols><sheetData>"
        )
        xml = chain([opening], _rows_xml(cells), ["</sheetData></worksheet>"])
        self._sheets.append((NOT_IN_A_SHEET_NAME.sub(" ", str(name))[:LONGEST_SHEET_NAME], xml))

    def to_bytes(self) -> bytes:
        """Only once, since the rows are made as they are written."""
        parts = [(f"worksheets/sheet{n}.xml", "worksheet", xml) for n, (_, xml) in enumerate(self._sheets, start=1)]
        parts.append(("styles.xml", "styles", [self._styles_xml()]))
        parts.append(("sharedStrings.xml", "sharedStrings", [self._texts_xml()]))
        kinds = [(path, kind) for path, kind, _ in parts]
        files: dict[str, Iterable[str]] = {
            "[Content_Types].xml": [_content_types([("workbook.xml", "sheet.main"), *kinds])],
            "_rels/.rels": [_relations([("xl/workbook.xml", "officeDocument")])],
            "xl/_rels/workbook.xml.rels": [_relations(kinds)],
            "xl/workbook.xml": [self._workbook_xml()],
            **{f"xl/{path}": xml for path, _, xml in parts},
        }
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for path, xml in files.items():
                with archive.open(path, "w") as part:
                    part.writelines(piece.encode() for piece in chain([DECLARATION], xml))
        return file.getvalue()

    def _text(self, text: str, style: int) -> str:
        return f's="{style}" t="s"><v>{self._texts.setdefault(text, len(self._texts))}</v></c>'

    def _style(self, number_format: str) -> int:
        return self._styles.setdefault(number_format, FIRST_NUMBER_STYLE + len(self._styles))

    def _workbook_xml(self) -> str:
        sheets = "".join(
            f'<sheet name={quoteattr(name)} sheetId="{number}" r:id="rId{number}"/>'
            for number, (name, _) in enumerate(self._sheets, start=1)
        )
        views = "<bookViews><workbookView/></bookViews>"
        return f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}">{views}<sheets>{sheets}</sheets></workbook>'

    def _texts_xml(self) -> str:
        texts = (NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:LONGEST_TEXT]) for text in self._texts)
        items = "".join(f'<si><t xml:space="preserve">{escape(text)}</t></si>' for text in texts)
        return f'<sst xmlns="{MAIN}">{items}</sst>'

    def _styles_xml(self) -> str:
        codes = dict(enumerate(self._styles, start=FIRST_OWN_FORMAT))
        formats = "".join(f'<numFmt numFmtId="{key}" formatCode={quoteattr(code)}/>' for key, code in codes.items())
        styles = "".join(
            f'<xf numFmtId="{key}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>' for key in codes
        )
        return (
            f'<styleSheet xmlns="{MAIN}"><numFmts count="{len(codes)}">{formats}</numFmts>{LOOKS}'
            f'<cellXfs count="{FIRST_NUMBER_STYLE + len(codes)}">{PLAIN_AND_HEADING}{styles}</cellXfs>'
            '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
        )


def _rows_xml(columns: Sequence[Sequence[str]]) -> Iterator[str]:
    for first in range(0, len(columns[0]), ROWS_AT_ONCE):
        rows, placed = [str(first + row) for row in range(1, ROWS_AT_ONCE + 1)], []
        for number, column in enumerate(columns, start=1):
            start, cells = f'<c r="{_letters(number)}', zip(rows, column[first : first + ROWS_AT_ONCE], strict=False)
            placed.append([cell and f'{start}{row}" {cell}' for row, cell in cells])
        lines = zip(rows, map("".join, zip(*placed, strict=True)), strict=False)
        yield "".join([f'<row r="{row}">{line}</row>' for row, line in lines])


def _letters(number: int) -> str:
    """Of a column: A for 1, and AA for 27."""
    before, last = divmod(number - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _relations(parts: Sequence[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(parts, start=1)
    )
    return f'<Relationships xmlns="{FORMATS}/package/2006/relationships">{listed}</Relationships>'


def _content_types(parts: Sequence[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{CONTENT_TYPE}.{kind}+xml"/>' for path, kind in parts
    )
    return (
        f'<Types xmlns="{FORMATS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{listed}</Types>'
    )
