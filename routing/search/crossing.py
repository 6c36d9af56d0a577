"""Makes one plan of two: a few routes of the father take the place of the mother's that are most like them."""

import numpy as np
from numpy.typing import NDArray

from routing.search.problem import Records
from routing.search.route import NO_ROUTE, ROUTE, rides_in, stops_of, with_stops

MOST_EXCHANGED = 6  # routes, and never over half of a plan's
TRIES = 2

Chosen = NDArray[np.bool_]


def crossed(mother: Records, father: Records, ride_count: int, random: np.random.Generator) -> Records:
    """Routes that share no ride. Some rides are in none, and a route that lost rides has only its order."""
    hers, his = _route_of(mother, ride_count), _route_of(father, ride_count)
    shared = np.zeros((len(mother) + 1, len(father) + 1))  # the last row and column are for NO_ROUTE
    np.add.at(shared, (hers, his), 1)
    shared = shared[:-1, :-1]
    differing = np.flatnonzero(~np.isin(father["key"], mother["key"]))
    count = 1 + int(random.integers(max(1, min(MOST_EXCHANGED, min(shared.shape) // 2))))
    firsts = random.choice(differing if len(differing) else len(father), TRIES)
    choices = [_alike(shared, first, count, random) for first in firsts]
    given, taken = min(choices, key=lambda choice: shared[choice[0]][:, ~choice[1]].sum())
    is_taken = np.append(taken, False)[his]
    staying = mother.compress(~given)
    for number in np.flatnonzero(shared[~given][:, taken].any(axis=1)):
        stops = stops_of(staying[number])
        staying[number] = with_stops(stops[~is_taken[stops >> 1]].tolist())[0]
    return np.concatenate([father.compress(taken), staying.compress(staying["ride_count"] > 0)], dtype=ROUTE)


def _route_of(routes: Records, ride_count: int) -> NDArray[np.intp]:
    route_of, (places, rides) = np.full(ride_count, NO_ROUTE), rides_in(routes)
    route_of[rides] = places
    return route_of


def _alike(shared: NDArray[np.float64], first: int, count: int, random: np.random.Generator) -> tuple[Chosen, Chosen]:
    """As many routes of each parent, from the father's `first` on. The next has most rides of the other's so far."""
    given, taken = (np.zeros(size, bool) for size in shared.shape)
    her_luck, his_luck = (random.random(size) for size in shared.shape)
    for number in range(count):
        taken[np.where(taken, -1, given @ shared + his_luck).argmax() if number else first] = True
        given[np.where(given, -1, shared @ taken + her_luck).argmax()] = True
    return given, taken
