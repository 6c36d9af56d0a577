"""Builds the address index. Memory stays flat: SQLite holds and sorts everything on disk."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from routing.addresses.bag import read_bag
from routing.addresses.index import FORMAT, SCHEMA, UNITS_A_DEGREE, index_path
from routing.errors import MOST_PROBLEMS_SHOWN, InputError, Message, Problem
from routing.files.notices import Notice
from routing.files.text import squeeze
from routing.files.writing import replacing
from routing.progress import Progress, Report, silent

MOST_SKIPPED_PART = 0.01  # the register itself has a few broken rows; more than this is a broken file
SETTINGS = f"""
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -32000; PRAGMA temp_store = FILE;
PRAGMA user_version = {FORMAT};
"""
SUMMARIES = """
CREATE INDEX streets_by_letters ON streets (letters, town);
INSERT OR IGNORE INTO postcodes SELECT postcode, street FROM houses WHERE postcode != '' GROUP BY street, postcode;
INSERT INTO areas SELECT substr(postcode, 1, 4), town, avg(lat), avg(lon)
    FROM houses JOIN streets ON streets.id = street WHERE postcode != '' GROUP BY town, substr(postcode, 1, 4);
"""
PROVINCE_NAMES = {"Fryslân": "Friesland"}


@dataclass
class ImportedAddresses:
    count: int = 0
    skipped: int = 0
    problems: list[Problem] = field(default_factory=list)  # of the first rows that were skipped
    notices: list[Notice] = field(default_factory=list)


def import_addresses(source: Path, report: Report = silent, index: Path | None = None) -> ImportedAddresses:
    """Replaces the index in one step, so that a failed import leaves the earlier one in use."""
    index = index or index_path()
    index.parent.mkdir(parents=True, exist_ok=True)
    imported = ImportedAddresses()
    try:
        with replacing(index) as draft, closing(sqlite3.connect(draft)) as db:
            db.executescript(SETTINGS + SCHEMA)
            rows = _house_rows(source, db, imported, report)
            imported.count = db.executemany("INSERT OR IGNORE INTO houses VALUES (?, ?, ?, ?, ?, ?, ?)", rows).rowcount
            if imported.skipped > MOST_SKIPPED_PART * imported.count:
                raise InputError(imported.problems)
            if imported.count < 1:
                raise InputError(Problem(Message("there are no rows below the header"), str(source)))
            report(Progress("index", 0))
            db.executescript(SUMMARIES)
    except sqlite3.OperationalError as error:
        raise InputError(Problem(Message("cannot be written: {cause}", cause=error), str(index))) from error
    return imported


def _house_rows(source: Path, db: sqlite3.Connection, imported: ImportedAddresses, report: Report) -> Iterator[tuple]:
    @lru_cache(maxsize=8192)
    def town_id(name: str, municipality: str, province: str) -> int:
        town = name, municipality, PROVINCE_NAMES.get(province, province)
        db.execute("INSERT OR IGNORE INTO towns VALUES (NULL, ?, ?, ?)", town)
        return db.execute("SELECT id FROM towns WHERE (name, municipality, province) = (?, ?, ?)", town).fetchone()[0]

    @lru_cache(maxsize=32_768)
    def street_id(town: int, name: str) -> int:
        db.execute("INSERT OR IGNORE INTO streets VALUES (NULL, ?, ?, ?)", (town, name, squeeze(name)))
        return db.execute("SELECT id FROM streets WHERE town = ? AND name = ?", (town, name)).fetchone()[0]

    for row in read_bag(source, report):
        if isinstance(row, Notice):
            imported.notices.append(row)
            continue
        if isinstance(row, Problem):
            imported.skipped += 1
            if len(imported.problems) < MOST_PROBLEMS_SHOWN:
                imported.problems.append(row)
            continue
        street = street_id(town_id(row.town, row.municipality, row.province), row.street)
        lat, lon = round(row.lat * UNITS_A_DEGREE), round(row.lon * UNITS_A_DEGREE)
        yield street, row.number, row.letter, row.addition, row.postcode, lat, lon
