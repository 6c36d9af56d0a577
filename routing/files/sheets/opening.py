"""Tells a file's kind from its content, since names lie."""

import email
import email.policy
import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable
from xml.etree.ElementTree import ParseError

from xlrd import XLRDError
from xlrd.compdoc import CompDocError

from routing.errors import InputError, Message, Problem
from routing.files.limits import MEGABYTE, MOST_UNPACKED_BYTES, check_bytes
from routing.files.sheets import spreadsheet_xml
from routing.files.sheets.delimited import read_lines
from routing.files.sheets.html import read_html
from routing.files.sheets.ods import read_ods
from routing.files.sheets.sheet import Sheet
from routing.files.sheets.xls import read_xls
from routing.files.sheets.xlsx import read_xlsx
from routing.files.text import decode, encoding_remark

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
ENCRYPTED_PART = "EncryptedPackage".encode("utf-16-le")  # an .xlsx with a password is wrapped as an old workbook
MARKUP = re.compile(r"\s*<(\?xml|!doctype|!--|html|head|meta|body|table|style|div|h\d|p\b|workbook)", re.IGNORECASE)
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ParseError, XLRDError, CompDocError, struct.error),
    *(LookupError, ValueError, TypeError, ArithmeticError, AssertionError, StopIteration, OSError),
)
UNSOUND = Message("this is not a sound Excel workbook; save it again as .xlsx or CSV")
HAS_A_PASSWORD = Message("the workbook has a password; save it without one")


def read_sheets(data: bytes, name: str, known_headers: Callable[[list[str]], int]) -> list[Sheet]:
    """`known_headers` counts the column names in a row, which tells a text file's delimiter."""
    check_bytes(len(data), name)
    if data.startswith(b"%PDF"):
        raise InputError(Problem(Message("this is not text but a PDF; ask for the list as a spreadsheet"), name))
    try:
        if data.startswith(ZIP_MARK):
            return _read_archive(data, name)
        if data.startswith(OLD_EXCEL_MARK):
            return read_xls(data, name)
        if data.startswith(b"MIME-Version:"):
            return _read_web_archive(data, name)
        text = decode(data, name)
        if MARKUP.match(text):
            sheets = _read_markup(text, name)
        else:
            sheets = [Sheet(lines=read_lines(text, name, known_headers))]
    except InputError:
        raise
    except DAMAGE as error:
        is_locked = ENCRYPTED_PART in data or "encrypted" in str(error)
        raise InputError(Problem(HAS_A_PASSWORD if is_locked else UNSOUND, name)) from error
    for sheet in sheets[:1]:
        sheet.remark = encoding_remark(data, text)
    return sheets


def _read_archive(data: bytes, name: str) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.namelist()
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            cause = Message("the workbook unpacks to more than {most} MB", most=MOST_UNPACKED_BYTES // MEGABYTE)
        elif "META-INF/manifest.xml" in parts and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            cause = HAS_A_PASSWORD
        elif "content.xml" in parts:
            return read_ods(archive, name)
        elif any(part.startswith("xl/") and part.endswith(".xml") for part in parts) and "xl/workbook.bin" not in parts:
            return read_xlsx(archive, name)
        else:
            cause = Message("this is a zip archive, or a document of another kind; save the table as .xlsx or CSV")
    raise InputError(Problem(cause, name))


def _read_web_archive(data: bytes, name: str) -> list[Sheet]:
    parts = email.message_from_bytes(data, policy=email.policy.default).walk()
    pages = [part.get_payload(decode=True) for part in parts if part.get_content_type() == "text/html"]
    return _read_markup("".join(decode(page, name) for page in pages if isinstance(page, bytes)), name)


def _read_markup(text: str, name: str) -> list[Sheet]:
    if spreadsheet_xml.NAMESPACE in text and re.search(r"<(\w+:)?Worksheet\b", text):
        return spreadsheet_xml.read_spreadsheet_xml(text.lstrip(), name)
    if not re.search("<t[dh][ >]", text, re.IGNORECASE):
        raise InputError(Problem(Message("this is HTML or XML without a table; save it as .xlsx or CSV"), name))
    return read_html(text, name)
