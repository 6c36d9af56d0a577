"""PDOK's replies on disk, so that an address is sent out once. The file may be deleted at any time."""

import hashlib
import json
import sqlite3
import time
from contextlib import closing
from pathlib import Path
from typing import Any

from routing.home import valys_home

KEPT_S = 30 * 86_400  # new houses appear, and replies hold passengers' addresses
TABLE = "CREATE TABLE IF NOT EXISTS replies_1 (question PRIMARY KEY, asked_at, documents)"  # 1 is the format


def cache_path() -> Path:
    return valys_home() / "addresses" / "pdok.sqlite3"


def forget_replies(older_than_s: float) -> None:
    if cache_path().exists():
        ReplyCache(cache_path()).forget(older_than_s)


class ReplyCache:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.forget(KEPT_S)

    def forget(self, older_than_s: float) -> None:
        self._run("DELETE FROM replies_1 WHERE asked_at <= ?", time.time() - older_than_s)

    def get(self, url: str) -> list[Any] | None:
        query = "SELECT documents FROM replies_1 WHERE question = ? AND asked_at >= ?"
        rows = self._run(query, _digest(url), time.time() - KEPT_S)
        return json.loads(rows[0][0]) if rows else None

    def put(self, url: str, documents: list[Any]) -> None:
        self._run("REPLACE INTO replies_1 VALUES (?, ?, ?)", _digest(url), time.time(), json.dumps(documents))

    def _run(self, query: str, *values: object) -> list[tuple]:
        """A cache that is locked or damaged is only a cache that misses."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with closing(sqlite3.connect(self._path, isolation_level=None)) as db:
                db.execute("PRAGMA secure_delete = ON")
                db.execute(TABLE)
                return db.execute(query, values).fetchall()
        except sqlite3.DatabaseError:
            return []


def _digest(url: str) -> str:
    return hashlib.sha256(url.encode()).hexdigest()
