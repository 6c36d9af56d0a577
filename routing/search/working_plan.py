import numpy as np

from routing.search.building import add_singles
from routing.search.fairness import Fairness
from routing.search.ledger import Ledger, enter_routes
from routing.search.merging import merged
from routing.search.problem import Problem, Records
from routing.search.route import NO_ROUTE, UNSERVED_COST, Solution, costs_of, new_solution
from routing.search.workspace import new_workspace


class WorkingPlan:
    """The solution and the ledger that the kernels change, for handling whole plans between their turns."""

    def __init__(self, problem: Problem, ledger: Ledger, solution: Solution) -> None:
        self.problem, self.ledger, self.solution = problem, ledger, solution
        self.rides = np.flatnonzero(solution.route_of != NO_ROUTE)
        self.fairness = Fairness(ledger.firms, len(self.rides))

    def routes(self) -> Records:
        return self.solution.routes.take(self.solution.live)  # far quicker for records than indexing

    def total(self) -> float:
        """What the search minimises."""
        routes = self.routes()
        left_out = len(self.rides) - int(routes["ride_count"].sum())
        penalty = float(self.fairness.penalty(self.ledger.firms["paid_m"])) + UNSERVED_COST * left_out
        return costs_of(self.problem, routes).sum() + penalty

    def all_free(self) -> Ledger:
        all_free = self.ledger.copy()
        enter_routes(all_free, self.routes(), -1)
        return all_free

    def become(self, routes: Records, batch: int) -> None:
        """Rides that these routes lack go alone. `batch` is the last that was played."""
        solution, all_free, routes = self.solution, self.all_free(), routes.copy()
        routes["made_in"] = batch  # or an outline of another order could pass for theirs
        enter_routes(self.ledger, self.routes(), -1)
        enter_routes(self.ledger, routes)
        solution.routes[:], solution.route_of[:] = new_solution(routes, len(solution.route_of))
        if routes["ride_count"].sum() < len(self.rides):
            add_singles(self.problem, self.ledger, all_free, solution, new_workspace())

    def merge_with(self, other: Records, batch: int) -> None:
        """It ends no worse than either."""
        own, own_total = self.routes(), self.total()
        self.become(other, batch)
        if own_total < self.total():
            self.become(own, batch)
            own = other
        self.become(merged(self.problem, self.ledger, self.routes(), own, self.fairness.penalty), batch)
