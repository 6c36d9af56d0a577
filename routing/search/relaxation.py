"""Set partitioning with fractions allowed: choose routes so that each ride is in one, within the shares and vehicles.

Its rows are the rides, then the bases' kinds of vehicle, then the firms. Its first columns let a ride go alone and a
firm miss its band, at a price, so that there always is an answer. The routes follow. Costs and paid metres are in mean
rides, as the solver needs numbers near 1.
"""

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from routing.search.building import costs_alone
from routing.search.fairness import AIM
from routing.search.ledger import Ledger, enter_routes
from routing.search.pool import cheapest_of_each
from routing.search.problem import Problem, Records
from routing.search.route import ROUTE, costs_of, rides_in, rides_of

ALONE_COST = 0.2  # more than a ride's own route, so that a real one is preferred
NO_VEHICLE_COST = 5  # and more again where vehicles are scarce
# A first-order method goes on from its last answer and gives a rough one quickly. The simplex method takes minutes.
SOLVER: dict[str, str | int] = {"output_flag": False, "solver": "pdlp", "presolve": "off"}
ITERATIONS = 50
ROUTES_PER_RIDE = 5

Floats = NDArray[np.float64]


class Relaxation:
    def __init__(self, problem: Problem, ledger: Ledger, rides: NDArray[np.intp], most_price: float) -> None:
        """The ledger has no routes in it. `most_price` is what a metre outside a firm's band costs."""
        self._problem, self.ledger = problem, ledger.copy()
        self.ledger.firms["slope"] = self.ledger.firms["step"] = 0
        self.is_open = np.isin(np.arange(len(problem.stops) // 2), rides)
        self.routes, self.values, self.reduced = np.zeros(0, ROUTE), np.zeros(0), np.zeros(0)

        ride_count, firm_count, alone = len(self.is_open), len(ledger.firms), _cost_alone(problem, self.ledger)
        self._mean_ride = max(1.0, alone[rides].mean() / 2)
        self._mean_m = max(1.0, problem.stops["paid_m"][2 * rides].mean())
        self._first_firm, self._has_shares = ride_count + ledger.free_vehicles.size, most_price > 0
        self._row_duals = np.zeros(self._first_firm + firm_count)
        alone = alone / self._mean_ride + (NO_VEHICLE_COST if ledger.free_vehicles.sum() < len(rides) else ALONE_COST)
        self._spare_costs = np.append(alone, np.full(2 * firm_count, most_price * self._mean_m / self._mean_ride))
        rows = sparse.eye_array(len(self._row_duals), format="csc")
        firms = rows[:, self._first_firm :]
        self._spare_uses = sparse.hstack([rows[:, :ride_count], firms, -firms], format="csc")
        self._spare_values = np.zeros(len(self._spare_costs))

    @property
    def duals(self) -> Floats:
        """Per ride, in the search's own costs."""
        return np.where(self.is_open, self._row_duals[: len(self.is_open)] * self._mean_ride, -np.inf)

    @property
    def prices(self) -> Floats:
        """Per firm and paid metre."""
        return -self._row_duals[self._first_firm :] * self._mean_ride / self._mean_m

    def can_choose(self, routes: Records) -> NDArray[np.bool_]:
        places, rides = rides_in(routes)
        free = self.ledger.free_vehicles[routes["base"], routes["vehicle"]] > 0
        free[places[~self.is_open[rides]]] = False
        return free

    def add(self, routes: Records) -> None:
        """Also drops the routes that can no longer be chosen, and those furthest from it."""
        routes, new = np.concatenate([self.routes, routes], dtype=ROUTE), np.zeros(len(routes))
        values, reduced = np.append(self.values, new), np.append(self.reduced, new)
        kept = cheapest_of_each(self._problem, routes)
        kept = kept[self.can_choose(routes)[kept]]
        most = max(len(new), ROUTES_PER_RIDE * self.is_open.sum())
        kept = kept[np.argsort(reduced[kept], kind="stable")[:most]]
        self.routes, self.values, self.reduced = routes.take(kept), values[kept], reduced[kept]

    def fix(self, column: int) -> bool:
        """Take a route for good, if its rides and a vehicle are still free."""
        route = self.routes[column]
        rides = rides_of(route)
        if not (self.is_open[rides].all() and self.ledger.free_vehicles[route["base"], route["vehicle"]] > 0):
            return False
        self.is_open[rides] = False
        enter_routes(self.ledger, self.routes[column : column + 1])
        return True

    def solve(self, effort: int = 1) -> None:
        firms, free = self.ledger.firms, self.ledger.free_vehicles.ravel()
        wanted_m, band_m = firms["target_m"] - firms["paid_m"], AIM * firms["band_m"]
        lower = np.concatenate([self.is_open, np.full(len(free), -np.inf), (wanted_m - band_m) / self._mean_m])
        upper = np.concatenate([self.is_open, free, (wanted_m + band_m) / self._mean_m])
        scarce = (free > 0) & (free < self.is_open.sum())
        binds = np.concatenate([self.is_open, scarce, np.full(len(firms), self._has_shares)])
        rows, spares = np.flatnonzero(binds), np.flatnonzero(binds[self._spare_uses.indices])

        uses = sparse.hstack([self._spare_uses[:, spares], self._uses()], format="csc")[rows]
        costs = np.append(self._spare_costs[spares], costs_of(self._problem, self.routes) / self._mean_ride)
        start = np.append(self._spare_values[spares], self.values), self._row_duals[rows]
        values, duals = _solve(uses, costs, (lower[rows], upper[rows]), start, effort * ITERATIONS)
        self._spare_values[spares], self.values = np.split(values, [len(spares)])
        self._row_duals[rows], self.reduced = duals, (costs - uses.T @ duals)[len(spares) :]

    def _uses(self) -> sparse.csc_array:
        routes, each = self.routes, np.arange(len(self.routes))
        columns, rides = rides_in(routes)
        kinds = np.ravel_multi_index((routes["base"], routes["vehicle"]), self.ledger.free_vehicles.shape)
        rows = [rides, len(self.is_open) + kinds, self._first_firm + self.ledger.firm_of_base[routes["base"]]]
        amounts = np.append(np.ones(len(rides) + len(routes)), routes["paid_m"] / self._mean_m)
        entries = amounts, (np.concatenate(rows), np.concatenate([columns, each, each]))
        return sparse.csc_array(entries, shape=(len(self._row_duals), len(routes)))


def _cost_alone(problem: Problem, ledger: Ledger) -> Floats:
    def round_trip(between_stops: NDArray[np.uint16], with_bases: NDArray[np.uint16]) -> NDArray[np.int32]:
        return (with_bases[0::2].astype(np.int32) + with_bases[1::2]).min(axis=1) + between_stops.diagonal(1)[0::2]

    duration_s = round_trip(problem.drive_s, problem.base_s) + 2 * problem.stops["service_s"][0::2]
    drive_cost = round_trip(problem.drive_cost, problem.base_cost)
    limits = problem.limits
    least = limits["route_cost"] + limits["time_weight"] * duration_s + limits["drive_weight"] * drive_cost
    return np.maximum(least, costs_alone(problem, ledger))


def _solve(
    uses: sparse.csc_array, costs: Floats, bounds: tuple[Floats, Floats], start: tuple[Floats, Floats], iterations: int
) -> tuple[Floats, Floats]:
    """The columns' values and the rows' duals, as `start` has them too."""
    solver, (rows, columns) = highspy.Highs(), uses.shape
    for option, value in (SOLVER | {"pdlp_iteration_limit": iterations}).items():
        solver.setOptionValue(option, value)
    none, unbounded = np.empty(0, np.int32), np.full(columns, np.inf)
    solver.addRows(rows, *bounds, 0, none, none, np.empty(0))
    solver.addCols(columns, costs, np.zeros(columns), unbounded, uses.nnz, uses.indptr[:-1], uses.indices, uses.data)
    guess = highspy.HighsSolution()
    guess.col_value, guess.row_dual, guess.value_valid, guess.dual_valid = *start, True, True
    solver.setSolution(guess)
    solver.run()
    answer = solver.getSolution()
    return np.array(answer.col_value), np.array(answer.row_dual)
