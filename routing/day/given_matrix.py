"""Travel times from a file instead of a map."""

import zipfile
import zlib
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from routing.errors import InputError, Message, Problem
from routing.model.travel import UNREACHABLE_S, Places
from routing.progress import Report, silent

LONGEST_M = np.iinfo(np.int32).max


class GivenMatrix:
    """A `Travel` whose points are the two ends of each booking in order, then the bases, and then any chargers."""

    def __init__(self, seconds: NDArray[Any], metres: NDArray[Any], name: str = "") -> None:
        self.name = name
        for key, table in (("seconds", seconds), ("metres", metres)):
            if table.ndim != 2 or table.shape != (len(seconds),) * 2 or table.dtype.kind not in "iu":
                raise self._refusal(Message("must be a square of whole numbers, as large as the other"), key)
            if table.min(initial=0) < 0 or table.max(initial=0) > LONGEST_M:
                raise self._refusal(Message("has a value that is negative or too large"), key)
        if seconds.dtype != np.uint16:
            seconds = np.minimum(seconds, np.uint16(UNREACHABLE_S)).astype(np.uint16)
        self._seconds, self._metres = seconds, metres

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            with np.load(path) as file:
                seconds, metres = file["seconds"], file["metres"]
        except (KeyError, ValueError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
            cause = Message("is not a whole .npz file with the arrays seconds and metres")
            raise InputError(Problem(cause, str(path))) from None
        return cls(seconds, metres, str(path))

    def require_size(self, bookings: int, bases: int, chargers: int = 0) -> None:
        if chargers and len(self._seconds) != (needed := 2 * bookings + bases + chargers):
            sizes = {"size": len(self._seconds), "bookings": bookings, "bases": bases, "chargers": chargers}
            sizes["needed"] = needed
            raise self._refusal(
                Message(
                    "has {size} rows; {bookings} bookings, {bases} bases and {chargers} chargers need {needed}", **sizes
                )
            )
        if not chargers and len(self._seconds) != (needed := 2 * bookings + bases):
            sizes = {"size": len(self._seconds), "bookings": bookings, "bases": bases, "needed": needed}
            raise self._refusal(
                Message("has {size} rows; {bookings} bookings and {bases} bases need {needed}", **sizes)
            )

    @property
    def on_road(self) -> NDArray[np.bool_]:
        return np.ones(len(self._seconds), bool)

    @property
    def metres_to_road(self) -> NDArray[np.float64]:
        return np.zeros(len(self._seconds))

    def ferries(self, origins: Places, destinations: Places) -> list[tuple[str, ...]]:
        return [()] * len(origins)

    def seconds(self, sources: Places, targets: Places, report: Report = silent) -> NDArray[np.uint16]:
        return _block(self._seconds, sources, targets, np.uint16)

    def seconds_and_metres(
        self, sources: Places, targets: Places, report: Report = silent
    ) -> tuple[NDArray[np.uint16], NDArray[np.int32]]:
        return self.seconds(sources, targets), _block(self._metres, sources, targets, np.int32)

    def legs(self, origins: Places, destinations: Places) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        pairs = np.asarray(origins, np.intp), np.asarray(destinations, np.intp)
        return self._seconds[pairs].astype(np.int64), self._metres[pairs].astype(np.int64)

    def shortest_m(self, origins: Places, destinations: Places) -> NDArray[np.int64]:
        return self.legs(origins, destinations)[1]

    def _refusal(self, cause: str, key: str = "") -> InputError:
        return InputError(Problem(cause, self.name, column=key))


def _block(table: NDArray[Any], sources: Places, targets: Places, kind: type) -> NDArray[Any]:
    """Row by row, since indexing both ways at once is far slower on a large table."""
    block: NDArray[Any] = np.empty((len(sources), len(targets)), kind)
    columns = np.asarray(targets, np.intp)
    for row, source in enumerate(sources):
        block[row] = table[source].take(columns)
    return block
