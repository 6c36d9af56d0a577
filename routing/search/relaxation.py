"""Set partitioning with fractions allowed: choose routes so that each ride is in one, within the shares and vehicles.

Its rows are the rides, then the bases' kinds of vehicle, then the firms, and its columns are the routes. A ride may go
alone and a firm may miss its band, at a price, so that there always is an answer. Costs are in mean rides and paid
metres in about a route's worth, as the solver needs numbers near 1.
"""

from copy import copy
from typing import Self

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel
from routing.search.building import costs_alone
from routing.search.fairness import AIM
from routing.search.ledger import Ledger, enter_routes
from routing.search.pool import cheapest_of_each
from routing.search.primal_dual import COLUMN, ENTRY, ROW, iterate
from routing.search.problem import Problem, Records
from routing.search.route import ROUTE, costs_of, rides_in, rides_of

ALONE_COST = 0.2  # more than a ride's own route, so that a real one is preferred
NO_VEHICLE_COST = 5  # and more again where vehicles are scarce
ITERATIONS, DUAL_PACE = 40, 2.0  # many rough rounds do better than a few exact ones
MEMORY = 0.75
ROUTES_PER_RIDE = 6
RIDES_A_PAID_UNIT = 5

Floats = NDArray[np.float64]


class Relaxation:
    def __init__(self, problem: Problem, ledger: Ledger, rides: NDArray[np.intp], most_price: float) -> None:
        """The ledger has no routes in it. `most_price` is what a metre outside a firm's band costs."""
        self._problem, self.ledger = problem, ledger.copy()
        self.ledger.firms["slope"] = self.ledger.firms["step"] = 0
        self.is_open = np.isin(np.arange(len(problem.stops) // 2), rides)
        self.routes, self.columns = np.zeros(0, ROUTE), np.zeros(0, COLUMN)
        self.usual_values = np.zeros(0)  # over the last few answers, as each alone is rough

        alone = _cost_alone(problem, self.ledger)
        self._mean_ride = max(1.0, alone[rides].mean() / 2)
        self._unit_m = RIDES_A_PAID_UNIT * max(1.0, problem.stops["paid_m"][2 * rides].mean())
        self._use_rows(np.zeros(len(alone) + ledger.free_vehicles.size + len(ledger.firms), ROW))
        self._rows["lowest_dual"] = self._vehicle_rows["lower"] = -np.inf
        surcharge = NO_VEHICLE_COST if ledger.free_vehicles.sum() < len(rides) else ALONE_COST
        self._ride_rows["highest_dual"] = alone / self._mean_ride + surcharge
        self._firm_rows["highest_dual"] = most_price * self._unit_m / self._mean_ride
        self._firm_rows["lowest_dual"] = -self._firm_rows["highest_dual"]

    def _use_rows(self, rows: Records) -> None:
        self._rows, firsts = rows, np.cumsum([len(self.is_open), self.ledger.free_vehicles.size])
        self._ride_rows, self._vehicle_rows, self._firm_rows = np.split(rows, firsts)

    def around(self, fixed: Records) -> Self:
        """A copy for the rides that these routes leave open, which goes on from this one's answer."""
        part = copy(self)
        part.ledger, part.is_open = self.ledger.copy(), self.is_open.copy()
        part._use_rows(self._rows.copy())
        part.is_open[rides_in(fixed)[1]] = False
        enter_routes(part.ledger, fixed)
        part._keep(np.flatnonzero(part.can_choose(self.routes)))
        part.columns["cost"] = costs_of(self._problem, part.routes) / self._mean_ride  # a risk's price may have moved
        return part

    def reduced_costs(self, routes: Records) -> Floats:
        """In mean rides. The cost of these routes over what their rides are worth."""
        places, rides = rides_in(routes)
        worth = np.bincount(places, self._ride_rows["dual"][rides], len(routes))
        price = self.prices[self.ledger.firm_of_base[routes["base"]]] * routes["paid_m"]
        return (costs_of(self._problem, routes) + price) / self._mean_ride - worth

    @property
    def duals(self) -> Floats:
        """Per ride, in the search's own costs."""
        return np.where(self.is_open, self._ride_rows["dual"].astype(float) * self._mean_ride, -np.inf)

    @property
    def prices(self) -> Floats:
        """Per firm and paid metre."""
        return -self._firm_rows["dual"].astype(float) * self._mean_ride / self._unit_m

    def can_choose(self, routes: Records) -> NDArray[np.bool_]:
        places, rides = rides_in(routes)
        free = self.ledger.free_vehicles[routes["base"], routes["vehicle"]] > 0
        free[places[~self.is_open[rides]]] = False
        return free

    def add(self, routes: Records) -> None:
        """Also drops the routes that can no longer be chosen, and those furthest from it."""
        new = np.zeros(len(routes), COLUMN)
        new["cost"] = costs_of(self._problem, routes) / self._mean_ride
        self.routes = np.concatenate([self.routes, routes], dtype=ROUTE)
        self.columns = np.concatenate([self.columns, new], dtype=COLUMN)
        self.usual_values = np.append(self.usual_values, new["value"])
        kept = cheapest_of_each(self.routes, self.columns["cost"])
        kept = kept[self.can_choose(self.routes)[kept]]
        most = max(len(new), ROUTES_PER_RIDE * self.is_open.sum())
        self._keep(kept[np.argsort(self.columns["reduced"][kept], kind="stable")[:most]])

    def _keep(self, kept: NDArray[np.intp]) -> None:
        self.routes, self.columns = self.routes.take(kept), self.columns.take(kept)
        self.usual_values = self.usual_values[kept]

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
        self._ride_rows["lower"] = self._ride_rows["upper"] = self.is_open
        self._vehicle_rows["upper"] = np.where(free < self.is_open.sum(), free, np.inf)
        self._firm_rows["lower"] = (wanted_m - band_m) / self._unit_m
        self._firm_rows["upper"] = (wanted_m + band_m) / self._unit_m

        columns = self.columns
        entries = np.empty(self.routes["ride_count"].sum() + 2 * len(columns), ENTRY)
        _list_entries(self.routes, self.ledger, self._rows, self._unit_m, columns, entries)
        for _ in range(effort):
            iterate(self._rows, columns, entries, ITERATIONS, DUAL_PACE)
        self.usual_values = MEMORY * self.usual_values + (1 - MEMORY) * columns["value"]


@hot_kernel
def _list_entries(
    routes: Records, ledger: Ledger, rows: Records, unit_m: float, columns: Records, entries: Records
) -> None:
    """Rows that cannot bind get none: those of vehicles that are not scarce, and of firms without a share."""
    first_firm, count = len(rows) - len(ledger.firms), 0
    first_vehicle = first_firm - ledger.free_vehicles.size
    for number in range(len(routes)):
        route, columns[number].first = routes[number], count
        for place in range(route.ride_count):
            entries[count].row, entries[count].amount = route.rides[place], 1
            count += 1
        vehicle_row = first_vehicle + route.base * ledger.free_vehicles.shape[1] + route.vehicle
        entries[count].row, entries[count].amount = vehicle_row, 1
        count += rows[vehicle_row].upper < np.inf
        firm_row = first_firm + ledger.firm_of_base[route.base]
        entries[count].row, entries[count].amount = firm_row, route.paid_m / unit_m
        count += rows[firm_row].highest_dual > 0
        columns[number].end = count


def _cost_alone(problem: Problem, ledger: Ledger) -> Floats:
    def round_trip(between_stops: NDArray[np.uint16], with_bases: NDArray[np.uint16]) -> NDArray[np.int32]:
        return (with_bases[0::2].astype(np.int32) + with_bases[1::2]).min(axis=1) + between_stops.diagonal(1)[0::2]

    duration_s = round_trip(problem.drive_s, problem.base_s) + 2 * problem.stops["service_s"][0::2]
    drive_cost = round_trip(problem.drive_cost, problem.base_cost)
    limits = problem.limits
    least = limits["route_cost"] + limits["time_weight"] * duration_s + limits["drive_weight"] * drive_cost
    return np.maximum(least, costs_alone(problem, ledger))
