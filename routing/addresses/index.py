"""The imported address register: one SQLite file that is only ever read."""

import sqlite3
from collections import defaultdict
from functools import cache, lru_cache
from pathlib import Path

from routing.addresses.builtin import Area
from routing.addresses.houses import House
from routing.addresses.streets import Street, Streets
from routing.addresses.towns import Town
from routing.errors import InputError, Message, Problem
from routing.files.text import squeeze
from routing.home import valys_home
from routing.model.place import Point

FORMAT = 1
UNITS_A_DEGREE = 10_000_000  # whole numbers take half the room of floats
SCHEMA = """
CREATE TABLE towns (id INTEGER PRIMARY KEY, name, municipality, province, UNIQUE (name, municipality, province));
CREATE TABLE streets (id INTEGER PRIMARY KEY, town INTEGER, name, letters, UNIQUE (town, name));
CREATE TABLE houses (
    street INTEGER, number INTEGER, letter, addition, postcode, lat INTEGER, lon INTEGER,
    PRIMARY KEY (street, number, letter, addition, postcode, lat, lon)
) WITHOUT ROWID;
CREATE TABLE postcodes (postcode, street INTEGER, PRIMARY KEY (postcode, street)) WITHOUT ROWID;
CREATE TABLE areas (postcode, town INTEGER, lat INTEGER, lon INTEGER);
"""
STREETS = "SELECT streets.id, streets.name, towns.name, towns.municipality FROM streets JOIN towns ON towns.id = town"
DEGREES = f"lat / {UNITS_A_DEGREE}.0, lon / {UNITS_A_DEGREE}.0"
HOUSES = f"SELECT number, letter, addition, postcode, {DEGREES} FROM houses WHERE street = ?"
DOORS = f"""
SELECT streets.id, streets.name, towns.name, towns.municipality, number, letter, addition, postcode, {DEGREES}
FROM streets JOIN towns ON towns.id = town JOIN houses ON street = streets.id
WHERE town = ? AND letters = ? AND number = ? AND lower(letter || addition) = ?
"""
STREETS_STARTING = f"""
{STREETS} WHERE letters >= ?1 AND letters < ?2 AND lower(substr(towns.name, 1, length(?3))) = lower(?3)
AND (?4 = 0 OR EXISTS (SELECT 1 FROM houses WHERE street = streets.id AND number = ?4)) ORDER BY letters LIMIT ?5
"""
STREET_COLUMNS = len(Street._fields)
MOST_NEAR = 4
MAPPED_BYTES = 2**31 - 2**16  # all of it: a system call for each page took half of the time


def index_path() -> Path:
    return valys_home() / "addresses" / "index.sqlite3"


class AddressIndex:
    def __init__(self, path: Path) -> None:
        self._path = path
        # An import replaces the file and never changes it, so readers need no locks.
        self._db = sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True, check_same_thread=False)
        self._query(f"PRAGMA mmap_size = {MAPPED_BYTES}")
        [(found,)] = self._query("PRAGMA user_version")
        if found != FORMAT:
            cause = Message("the file has format {found}, and this release reads {known}", found=found, known=FORMAT)
            raise InputError(Problem(cause, str(path)))
        self.areas: list[Area] = []
        self._town_ids: dict[tuple[str, str], set[int]] = defaultdict(set)
        for postcode, town_id, name, province, municipality, lat, lon in self._query(
            f"SELECT postcode, town, name, province, municipality, {DEGREES} FROM areas JOIN towns ON towns.id = town"
        ):
            self.areas.append(Area(postcode, name, province, Point(lat, lon), municipality))
            self._town_ids[postcode, name].add(town_id)
        self.postcodes = frozenset(area.postcode for area in self.areas)
        self._ids = cache(self._find_ids)
        self._streets_in = lru_cache(maxsize=4096)(self._load_streets)

    def streets_at(self, postcode: str) -> Streets:
        rows = self._query(f"{STREETS} JOIN postcodes ON street = streets.id WHERE postcode = ?", postcode)
        return Streets(map(Street._make, rows))

    def streets_in(self, town: Town) -> Streets:
        return self._streets_in(town)

    def streets_called(self, name: str, town: Town) -> list[Street]:
        return list(map(Street._make, self._query_in(town, f"{STREETS} WHERE town = ? AND letters = ?", squeeze(name))))

    def streets_starting(self, letters: str, town: str, number: int, most: int) -> list[Street]:
        """In towns whose name starts so. With a number, only those that have it."""
        values = (letters, f"{letters}~", town.strip(), number, most)
        return list(map(Street._make, self._query(STREETS_STARTING, *values)))

    def may_exist(self, name: str) -> bool:
        return bool(self._query("SELECT 1 FROM streets WHERE letters = ? LIMIT 1", squeeze(name)))

    def houses(self, street: Street, number: int) -> list[House]:
        return self._houses(f"{HOUSES} AND number = ?", street.id, number)

    def houses_at(self, postcode: str) -> list[House]:
        streets = self.streets_at(postcode).all
        return [
            house for street in streets for house in self._houses(f"{HOUSES} AND postcode = ?", street.id, postcode)
        ]

    def doors(self, name: str, number: int, suffix: str, town: Town) -> list[tuple[Street, House]]:
        """Those with just these letters and digits in the street's name, and in the house letter and addition."""
        rows = self._query_in(town, DOORS, squeeze(name), number, suffix.replace("-", ""))
        return [(Street._make(row[:STREET_COLUMNS]), House._make(row[STREET_COLUMNS:])) for row in rows]

    def houses_near(self, street: Street, number: int) -> list[House]:
        return self._houses(f"{HOUSES} GROUP BY number ORDER BY abs(number - ?) LIMIT ?", street.id, number, MOST_NEAR)

    def _find_ids(self, town: Town) -> list[int]:
        """A town that lies in two municipalities is in the register twice."""
        ids = {town_id for area in town.areas for town_id in self._town_ids.get((area.postcode, area.town), ())}
        return sorted(ids)

    def _load_streets(self, town: Town) -> Streets:
        return Streets(map(Street._make, self._query_in(town, f"{STREETS} WHERE town = ?")))

    def _houses(self, query: str, *values: object) -> list[House]:
        return list(map(House._make, self._query(query, *values)))

    def _query_in(self, town: Town, query: str, *values: object) -> list[tuple]:
        """The town is the query's first value. With its ids in the text, each query would be compiled anew."""
        return [row for town_id in self._ids(town) for row in self._query(query, town_id, *values)]

    def _query(self, query: str, *values: object) -> list[tuple]:
        try:
            return self._db.execute(query, values).fetchall()
        except sqlite3.DatabaseError as error:
            cause = Message("the address index is damaged; import the addresses again")
            raise InputError(Problem(cause, str(self._path))) from error
