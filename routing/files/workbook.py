"""The cells of an Excel workbook."""

import datetime as dt
import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from routing.errors import InputError, Message, Problem
from routing.files.cells import ErrorCell, Line, NumberCell, tidy
from routing.files.limits import MEGABYTE, MOST_TITLE_ROWS, MOST_UNPACKED_BYTES, check_extent
from routing.files.text import CONTROL

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"  # also of any workbook with a password
FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s(?:[^>]*\s)?r="([A-Z]+)(\d+)"([^>]*)(?<!/)>')
DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, EOFError, RuntimeError)
CHUNK_BYTES = 1 << 20

Position = tuple[int, int]  # row and column, from 0


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_MARK, OLD_EXCEL_MARK))


def read_workbook(data: bytes, name: str) -> dict[str, list[Line]]:
    """Of each visible sheet, the rows that are not empty."""
    try:
        failed = _survey(data, name) if data.startswith(ZIP_MARK) else {}
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            return {
                sheet.name: list(_lines(workbook, sheet.name, failed.get(sheet.name, [])))
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
            }
    except PasswordError as error:
        raise InputError(Problem(Message("the workbook has a password; save it without one"), name)) from error
    except DAMAGE as error:
        cause = Message("this is not a sound Excel workbook; save it again as .xlsx or CSV")
        raise InputError(Problem(cause, name)) from error


def _survey(data: bytes, name: str) -> dict[str, list[Position]]:
    """Refuse what is too large, and find the failed formulas, which calamine hands over as empty cells.

    calamine reserves the whole rectangle up to a sheet's farthest cell, so that has to be known beforehand.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            cause = Message("the workbook unpacks to more than {most} MB", most=MOST_UNPACKED_BYTES // MEGABYTE)
            raise InputError(Problem(cause, name))
        return {sheet: _survey_sheet(archive, part, name) for sheet, part in _sheet_parts(archive)}


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.attrib["Id"]: str(PurePosixPath("/xl", link.attrib["Target"]))[1:] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for key, link in sheet.attrib.items():
            if key.endswith("}id") and link in parts:
                yield sheet.attrib["name"], parts[link]


def _survey_sheet(archive: zipfile.ZipFile, part: str, name: str) -> list[Position]:
    failed: list[Position] = []
    rows = columns = 0
    unfinished_tag = b""
    with archive.open(part) as file:
        while chunk := file.read(CHUNK_BYTES):
            whole, bracket, unfinished_tag = (unfinished_tag[-CHUNK_BYTES:] + chunk).rpartition(b">")
            if cells := FILLED_CELL.findall(whole + bracket):
                letters, numbers, _ = zip(*cells, strict=True)
                rows = max(rows, *map(int, set(numbers)))
                columns = max(columns, *map(_column_number, set(letters)))
                check_extent(rows - MOST_TITLE_ROWS, columns, name)
                failed += [(int(row) - 1, _column_number(col) - 1) for col, row, rest in cells if b't="e"' in rest]
    return failed


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _lines(workbook: CalamineWorkbook, sheet: str, failed: list[Position]) -> Iterator[Line]:
    values = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    for row, column in failed:
        values[row][column] = ErrorCell("#ERROR")
    for number, row_values in enumerate(values, start=1):
        if any(cells := [_as_text(value) for value in row_values]):
            yield Line(number, cells)


def _as_text(value: object) -> str:
    match value:
        case ErrorCell():
            return value
        case str():
            return tidy(CONTROL.sub("", unicodedata.normalize("NFC", value)).replace("\r\n", "\n")) if value else ""
        case bool():
            return str(int(value))
        case int() | float():
            return NumberCell(f"{value:.15g}")  # the digits that Excel itself keeps
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        case _:
            return str(value)
