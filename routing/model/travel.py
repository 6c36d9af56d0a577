"""All that planning asks of the roads."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from routing.progress import Report

UNREACHABLE_S = 65_535  # the largest uint16: over 18 hours, so no shift can hold it

Places = NDArray[np.intp] | Sequence[int]  # positions in the list of points that a `Travel` was made for


class Travel(Protocol):
    """Driving between a fixed list of points. A pair has the same seconds in `seconds` as in `legs`."""

    @property
    def on_road(self) -> NDArray[np.bool_]:
        """Per point, whether a road is near enough. From and to the others, everything is unreachable."""

    @property
    def metres_to_road(self) -> NDArray[np.float64]:
        """Per point, how far it is from where a vehicle stops for it."""

    def ferries(self, origins: Places, destinations: Places) -> list[tuple[str, ...]]:
        """Pair by pair, the names of the ferries on the fastest route."""

    def seconds(self, sources: Places, targets: Places, report: Report = ...) -> NDArray[np.uint16]:
        """The fastest time from every source to every target, as a new C-ordered array."""

    def seconds_and_metres(
        self, sources: Places, targets: Places, report: Report = ...
    ) -> tuple[NDArray[np.uint16], NDArray[np.int32]]:
        """The same, with the lengths of those routes."""

    def legs(self, origins: Places, destinations: Places) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Pair by pair, the seconds and the metres of the fastest route."""

    def shortest_m(self, origins: Places, destinations: Places) -> NDArray[np.int64]:
        """Pair by pair, the metres of the shortest route."""
