"""What a driven route shows about legs and about boarding."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

SHORTEST_LEG_S = 120  # on a shorter one, parking and the moment of the tap outweigh the road
LONGEST_WAIT_S = 300  # a driver with more time than this to spare may take it on the way
BATCHED_S = 15  # nobody boards so fast: the arrival was tapped on leaving


class DrivenStop(NamedTuple):
    """A planned stop with its actual times, in seconds since 1970. Those that were not reported are None."""

    planned: float
    arrived: float | None
    departed: float | None
    free_s: int  # the leg that leads here, on empty roads; 0 if it says nothing of the road, as with a ferry
    wait_s: float  # planned, after that leg
    cleaning_s: int = 0  # before that leg
    aids: tuple[str, ...] = ()  # the passenger's, or all that it may be; none if nobody got in or out
    is_pickup: bool = False

    @property
    def is_batched(self) -> bool:
        both = self.arrived is not None and self.departed is not None
        return bool(self.aids) and both and self.departed - self.arrived < BATCHED_S  # type: ignore[operator]


class Leg(NamedTuple):
    leaves: float
    seconds: float
    free_s: int


class Boarding(NamedTuple):
    aids: tuple[str, ...]
    seconds: float


DrivenRoute = Sequence[DrivenStop]


def legs_of(route: DrivenRoute) -> Iterator[Leg]:
    """Only between stops that follow each other in the plan, so a forgotten tap costs a leg and spoils none."""
    for before, stop in pairwise(route):
        if before.departed is None or stop.arrived is None or stop.is_batched:
            continue
        leaves = before.departed + stop.cleaning_s
        if stop.free_s >= SHORTEST_LEG_S and stop.wait_s <= LONGEST_WAIT_S and stop.arrived > leaves:
            yield Leg(leaves, stop.arrived - leaves, stop.free_s)


def boardings_of(route: DrivenRoute) -> Iterator[Boarding]:
    """A taxi that is early at a pickup may wait for its passenger, so those stops do not count."""
    for stop in route:
        if not stop.aids or stop.arrived is None or stop.departed is None or stop.is_batched:
            continue
        if not stop.is_pickup or stop.arrived >= stop.planned:
            yield Boarding(stop.aids, stop.departed - stop.arrived)
