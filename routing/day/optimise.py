"""One search over an `EncodedDay`, from the first routes to the best ones."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from routing.day.encoded_day import EncodedDay
from routing.model.plan import Route, Unplanned
from routing.search.building import add_singles
from routing.search.fairness import set_targets
from routing.search.ledger import Ledger, enter_routes
from routing.search.problem import Records
from routing.search.route import NO_BASE, ROUTE, Solution, new_solution, rides_of

Shares = Mapping[str, float]


class SearchResult(NamedTuple):
    routes: list[Route]  # without ids and fees
    unplanned: list[Unplanned]


def first_solution(
    day: EncodedDay, earlier: Iterable[Route] = (), fixed: Sequence[Route] = (), shares: Shares | None = None
) -> tuple[Solution, Ledger]:
    """The earlier routes that still hold, and one route for each other ride. With `shares`, fairness counts."""
    ledger, kept = day.ledger(fixed), []
    for route in earlier:
        if (encoded := day.encode(route, ledger)) is not None:
            kept.append(encoded)
            enter_routes(ledger, np.array([encoded], ROUTE))
    solution = new_solution(np.array(kept, ROUTE), len(day.bookings))
    add_singles(day.problem, ledger, day.ledger(), solution, day.work)
    if shares is not None:
        set_targets(ledger, [shares[firm] for firm in day.firms], day.rules.fairness_tolerance)
    return solution, ledger


def result_of(day: EncodedDay, routes: Records) -> SearchResult:
    routes = routes[routes["base"] != NO_BASE]
    planned = {ride for route in routes for ride in rides_of(route).tolist()}
    left = (booking for ride, booking in enumerate(day.bookings) if ride not in planned)
    return SearchResult(
        day.decode([day.tidied(route) for route in routes]), [day.why_unplanned(booking) for booking in left]
    )
