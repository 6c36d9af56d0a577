"""Puts a new plan together from the routes that the search has passed through.

Choosing routes so that each ride is in exactly one is set partitioning. Its linear relaxation sees exchanges among
many routes at once, which no move does. The surest routes are fixed and the rest is solved again, until few rides are
left. The result is rough, and only pays after some annealing.
"""

from collections.abc import Callable

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from routing.search.ledger import Ledger
from routing.search.problem import Problem, Records
from routing.search.route import MOST_RIDES, NO_BASE, ROUTE, costs_of

ROUTES_PER_RIDE = 40  # the pool's size
FIXED_A_STEP = 0.12  # of the rides that are left
LEAST_FIXED_A_STEP = 0.02  # of all rides; as many are left to the annealing
SURE = 0.9
HOPELESS = 0.5  # a reduced cost, in mean rides
NO_VEHICLE_COST = 5  # in mean rides, for a ride left out where vehicles are scarce
# A first-order method gives a rough answer quickly, where the simplex method takes minutes on thousands of rides.
SOLVER: dict[str, str | int] = {"output_flag": False, "solver": "pdlp", "presolve": "off", "pdlp_iteration_limit": 1200}

Floats = NDArray[np.float64]


class RoutePool:
    def __init__(self, problem: Problem, rides: NDArray[np.intp]) -> None:
        self._problem, self._rides = problem, rides
        self._parts, self._size = [np.zeros(0, ROUTE)], 0

    def add(self, routes: Records) -> None:
        self._parts.append(routes[routes["base"] != NO_BASE])
        self._size += len(routes)
        if self._size > 2 * ROUTES_PER_RIDE * len(self._rides):
            self._tidy()

    def recombine(self, ledger: Ledger, give_up: Callable[[], bool]) -> Records | None:
        """Routes that share no ride and hold nearly all. The ledger has none of the search's routes in it."""
        routes, rides = self._tidy(), len(self._rides)
        uses, room = self._constraints(routes, ledger)
        # After the routes comes a column per ride for going alone, so that there always is an answer.
        uses = sparse.hstack([uses, sparse.eye_array(len(room), rides)], format="csc")
        costs = self._costs(routes, ledger)
        chosen, open_columns = [], np.arange(len(costs))
        while (left := room[:rides].sum()) > LEAST_FIXED_A_STEP * rides:
            if give_up():
                return None
            rows = np.flatnonzero(room)
            values, reduced = _relax(uses[:, open_columns][rows], costs[open_columns], room[rows], exact=rows < rides)
            enough = left - max(FIXED_A_STEP * left, LEAST_FIXED_A_STEP * rides)
            for place in np.argsort(-values, kind="stable"):
                if left <= enough and values[place] < SURE:
                    break
                column = open_columns[place]
                used = uses.indices[uses.indptr[column] : uses.indptr[column + 1]]
                if room[used].all():
                    room[used] -= 1
                    left -= np.sum(used < rides)
                    chosen.append(column)
            blocked = uses[:, open_columns].T @ (room == 0)
            open_columns = open_columns[(blocked == 0) & ((reduced < HOPELESS) | (open_columns >= len(routes)))]
        return routes[[column for column in chosen if column < len(routes)]]

    def _tidy(self) -> Records:
        """Keep the latest route for each set of rides, and the latest sets."""
        routes = np.concatenate(self._parts[::-1], dtype=ROUTE)
        latest = np.sort(np.unique(routes["key"], return_index=True)[1])
        self._parts = [routes[latest[: ROUTES_PER_RIDE * len(self._rides)]]]
        self._size = len(self._parts[0])
        return self._parts[0]

    def _costs(self, routes: Records, ledger: Ledger) -> Floats:
        """Of the routes and of each ride alone, at the firms' prices, in mean rides."""
        problem, pickups = self._problem, 2 * self._rides
        stops, limits = problem.stops, problem.limits

        def round_trip(between_stops: NDArray[np.uint16], with_bases: NDArray[np.uint16]) -> NDArray[np.int32]:
            ends = with_bases[pickups].astype(np.int32) + with_bases[pickups + 1]
            return ends.min(axis=1) + between_stops[pickups, pickups + 1]

        duration_s = round_trip(problem.drive_s, problem.base_s) + 2 * stops["service_s"][pickups]
        drive_cost = round_trip(problem.drive_cost, problem.base_cost)
        alone = limits["time_weight"] * duration_s + limits["drive_weight"] * drive_cost
        mean_ride, prices = max(1.0, alone.mean() / 2), ledger.firms["price"]
        alone += np.median(prices) * stops["paid_m"][pickups]
        alone += NO_VEHICLE_COST * mean_ride * (ledger.free_vehicles.sum() < len(alone))
        together = costs_of(problem, routes) + prices[ledger.firm_of_base[routes["base"]]] * routes["paid_m"]
        return np.concatenate([together, alone]) / mean_ride

    def _constraints(self, routes: Records, ledger: Ledger) -> tuple[sparse.csc_array, NDArray[np.int64]]:
        """What each route uses, and how much there is: a row per ride, then one per kind of vehicle that is scarce."""
        columns, places = np.nonzero(np.arange(MOST_RIDES) < routes["ride_count"][:, None])
        rows = np.searchsorted(self._rides, routes["rides"][columns, places])
        free = ledger.free_vehicles.ravel()
        scarce = np.flatnonzero((free > 0) & (free < len(self._rides)))
        kinds = np.ravel_multi_index((routes["base"], routes["vehicle"]), ledger.free_vehicles.shape)
        limited = np.flatnonzero(np.isin(kinds, scarce))
        rows = np.concatenate([rows, len(self._rides) + np.searchsorted(scarce, kinds[limited])])
        room = np.concatenate([np.ones(len(self._rides), np.int64), free[scarce]])
        entries = np.ones(len(rows)), (rows, np.concatenate([columns, limited]))
        return sparse.csc_array(entries, shape=(len(room), len(routes))), room


def _relax(
    uses: sparse.csc_array, costs: Floats, room: NDArray[np.int64], exact: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """Each column's value and reduced cost."""
    solver, (rows, columns) = highspy.Highs(), uses.shape
    for option, value in SOLVER.items():
        solver.setOptionValue(option, value)
    none, unbounded = np.empty(0, np.int32), np.full(columns, np.inf)
    solver.addRows(rows, np.where(exact, room, 0.0), room.astype(float), 0, none, none, np.empty(0))
    solver.addCols(columns, costs, np.zeros(columns), unbounded, uses.nnz, uses.indptr[:-1], uses.indices, uses.data)
    solver.run()
    answer = solver.getSolution()
    return np.array(answer.col_value), np.array(answer.col_dual)
