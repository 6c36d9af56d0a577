"""The moves between two routes. Each is a choice of rides to give and to take, as a pair of masks."""

from routing.jit import inlined
from routing.search.neighbours import Neighbours, conflicts_of_part
from routing.search.problem import Record
from routing.search.route import all_of
from routing.search.workspace import random_below

KINDS = range(6)
CREATE, MOVE, SWAP, CLASH_SWAP, TAILSWAP, RUN_SWAP = KINDS
CLASH_ROUNDS = 2
LONGEST_RUN = 3


@inlined
def _run(route: Record, begin: int, end: int) -> int:
    """The mask of the rides from one place up to another, as far as the route has them."""
    return ((1 << min(end, route.ride_count)) - 1) & -(1 << max(begin, 0))


@inlined
def create(work: Record, ours: Record, place: int) -> int:
    """A ride, or a ride and all after it, for a new route."""
    return 1 << place if random_below(work, 2) else _run(ours, place, ours.ride_count)


@inlined
def clash_swap(neighbours: Neighbours, ours: Record, place: int, theirs: Record) -> tuple[int, int]:
    """Give a ride and take those that clash with it; then give those that clash with them, and so on."""
    given = 1 << place
    taken = newly_taken = conflicts_of_part(neighbours, (ours, given), theirs)
    for _ in range(CLASH_ROUNDS):
        newly_given = conflicts_of_part(neighbours, (theirs, newly_taken), ours) & ~given
        newly_taken = conflicts_of_part(neighbours, (ours, newly_given), theirs) & ~taken
        given, taken = given | newly_given, taken | newly_taken
    return given, taken


@inlined
def tailswap(ours: Record, place: int, theirs: Record, their_place: int) -> tuple[int, int]:
    """Cut both routes so that the later of two rides comes to follow the earlier."""
    ours_first = ours.rides[place] < theirs.rides[their_place]
    cut, their_cut = place + ours_first, their_place + 1 - ours_first
    return all_of(ours) >> cut << cut, all_of(theirs) >> their_cut << their_cut


@inlined
def run_swap(work: Record, ours: Record, place: int, theirs: Record, their_place: int) -> tuple[int, int]:
    """The same new link, but only a few rides beside it change route, so both keep their ends."""
    give, take = random_below(work, LONGEST_RUN + 1), 1 + random_below(work, LONGEST_RUN)
    if ours.rides[place] < theirs.rides[their_place]:
        return _run(ours, place + 1, place + 1 + give), _run(theirs, their_place, their_place + take)
    return _run(ours, place - give, place), _run(theirs, their_place + 1 - take, their_place + 1)
