"""Reads a file of the national address register (BAG) as a stream, since the whole of it is gigabytes."""

import codecs
import csv
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from operator import itemgetter
from pathlib import Path
from typing import IO, NamedTuple, cast

from routing.errors import InputError, Message, Problem
from routing.files.columns import Column, Columns, names
from routing.files.limits import MOST_TITLE_ROWS
from routing.files.notices import Notice
from routing.files.points import LAT, LON
from routing.files.sheets.opening import ZIP_MARK
from routing.files.text import find_encoding
from routing.model.bounds import NETHERLANDS
from routing.model.place import Point
from routing.progress import Progress, Report

GZIP_MARK = b"\x1f\x8b"
SAMPLE_BYTES = 1 << 16
ROWS_A_REPORT = 50_000
POSTCODE = re.compile(r"([1-9][0-9]{3}[A-Z]{2})?")
BAG_COLUMNS = Columns(
    Column("street", Message("Street"), names("straat straatnaam openbareruimte")),
    Column("number", Message("House number"), names("huisnummer")),
    Column("letter", Message("House letter"), names("huisletter")),
    Column("addition", Message("Addition"), names("huisnummertoevoeging toevoeging")),
    Column("postcode", Message("Postcode")),
    Column("town", Message("Town"), names("woonplaats")),
    Column("municipality", Message("Municipality"), names("gemeente")),
    Column("province", Message("Province"), names("provincie")),
    LAT,
    LON,
    needed=[["street"], ["number"], ["postcode"], ["town"], ["lat"], ["lon"]],
)


class BagAddress(NamedTuple):
    street: str
    number: int
    letter: str
    addition: str
    postcode: str  # empty for some sheds and garages
    town: str
    municipality: str
    province: str
    lat: float
    lon: float


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    failed = cast(UnicodeDecodeError, error)
    return failed.object[failed.start : failed.end].decode("cp1252", "replace"), failed.end


# A stream cannot be tried in one encoding first: its first accent may come a million rows down.
codecs.register_error("windows-1252", _as_windows_text)


def read_bag(path: Path, report: Report) -> Iterator[BagAddress | Problem]:
    """Each row's address, or what is wrong with it. Notices of what is passed over come first."""
    name, size = str(path), max(path.stat().st_size, 1)
    with ExitStack() as stack:
        raw = stack.enter_context(path.open("rb"))
        try:
            for count, row in enumerate(_rows(_unpacked(raw, name, stack), name)):
                if count % ROWS_A_REPORT == 0:
                    report(Progress("addresses", raw.tell() / size))
                yield row
        except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, csv.Error, RuntimeError) as error:
            raise InputError(Problem(Message("the file is damaged or cut off"), name)) from error


def _unpacked(raw: io.BufferedReader, name: str, stack: ExitStack) -> IO[bytes]:
    if raw.peek(4).startswith(GZIP_MARK):
        return cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=raw)))
    if not raw.peek(4).startswith(ZIP_MARK):
        return raw
    archive = stack.enter_context(zipfile.ZipFile(raw))
    tables = [part for part in archive.namelist() if part.lower().endswith(".csv") and "__MACOSX" not in part]
    if len(tables) != 1:
        raise InputError(Problem(Message("the archive must hold one CSV file, not {count}", count=len(tables)), name))
    return stack.enter_context(archive.open(tables[0]))


def _rows(stream: IO[bytes], name: str) -> Iterator[BagAddress | Problem]:
    encoding = find_encoding(stream.read(SAMPLE_BYTES))
    stream.seek(0)
    text = io.TextIOWrapper(stream, "utf-8" if encoding == "cp1252" else encoding, "windows-1252", newline="")
    number, delimiter, headers = _header(text)
    keys = BAG_COLUMNS.keys_of(headers, [])
    if missing := [key for [key] in BAG_COLUMNS.needed if key not in keys]:
        raise InputError(Problem(Message("the column is missing"), name, number, key) for key in missing)
    if number > 1:
        yield Notice(Message("the rows above the header in row {row} are not read", row=number), name)
    if unread := [
        header.strip().strip('"') for header, key in zip(headers, keys, strict=True) if header.strip() and not key
    ]:
        yield Notice(Message("these columns are not read: {columns}", columns=", ".join(unread)), name)
    pick = itemgetter(*(keys.index(key) if key in keys else -1 for key in BagAddress._fields))
    reader = csv.reader(text, delimiter=delimiter, strict=True)
    for cells in reader:
        if any(map(str.strip, cells)):
            cells.append("")  # what the columns that the file lacks are read from
            read = _address(*pick(cells)) if len(cells) > len(keys) else Message("the row has too few cells")
            yield Problem(read, name, reader.line_num + number) if isinstance(read, Message) else read


def _header(text: IO[str]) -> tuple[int, str, list[str]]:
    """The row, the delimiter and the cells. A stream cannot go back, so the first row with known names counts."""
    for number in range(1, MOST_TITLE_ROWS + 1):
        line = text.readline(SAMPLE_BYTES).lstrip("\ufeff")
        delimiter = max(";,\t|", key=line.count)
        if BAG_COLUMNS.count_known(headers := line.split(delimiter)) > 2:
            return number, delimiter, headers
    return 1, delimiter, []


def _address(*cells: str) -> BagAddress | Message:
    street, number, letter, addition, postcode, town, municipality, province, lat, lon = map(str.strip, cells)
    try:
        house, point = int(number.removesuffix(".0")), Point(float(lat.replace(",", ".")), float(lon.replace(",", ".")))
    except ValueError:
        return Message("the house number or the position is not a number")
    postcode = postcode.replace(" ", "").upper()
    if not (street and town and 0 <= house <= 99_999 and POSTCODE.fullmatch(postcode)):
        return Message("the street, house number, postcode or town is missing or wrong")
    south, west, north, east = NETHERLANDS
    if not (south <= point.lat <= north and west <= point.lon <= east):
        return Message("{lat}, {lon} is not in the Netherlands; are latitude and longitude swapped?", lat=lat, lon=lon)
    return BagAddress(street, house, letter, addition, postcode, town, municipality, province, *point)
