import threading

import highspy
import numpy as np

FREE = highspy.kHighsInf
SOLVER: dict[str, str | bool] = {"output_flag": False, "presolve": "off", "solver": "simplex"}


class _PerThread(threading.local):
    """Making a solver takes as long as solving does."""

    def __init__(self) -> None:
        self.solver = highspy.Highs()
        for option, value in SOLVER.items():
            self.solver.setOptionValue(option, value)


_own = _PerThread()


class Programme:
    """A linear programme whose constraints each bound the difference of two variables."""

    def __init__(self, size: int) -> None:
        self.cost, self.lower, self.upper = [0.0] * size, [-FREE] * size, [FREE] * size
        self._pairs: list[int] = []
        self._most: list[float] = []
        self._fixed: set[int] = set()

    def fix(self, variable: int, value: float) -> None:
        """Do this first: no later constraint between two fixed variables counts."""
        self.lower[variable] = self.upper[variable] = value
        self._fixed.add(variable)

    def at_most(self, one: int, less: int, most: float) -> None:
        if one not in self._fixed or less not in self._fixed:
            self._pairs += [one, less]
            self._most.append(most)

    def rather_at_most(self, one: int, less: int, most: float, cost: float) -> None:
        """Pay for what the difference is over: max(one - most, less) - less."""
        larger = self._at_least(less, -FREE)
        self.at_most(one, larger, most)
        self.add_cost(larger, less, cost)

    def rather_above(self, variable: int, value: float, cost: float) -> None:
        self.add_cost(self._at_least(variable, value), variable, cost)

    def rather_below(self, variable: int, value: float, cost: float) -> None:
        self.cost[self._at_least(variable, value)] += cost

    def add_cost(self, one: int, less: int, cost: float) -> None:
        self.cost[one] += cost
        self.cost[less] -= cost

    def attract(self, variable: int, value: float, cost: float) -> None:
        """Pay for the distance to a value: it is 2 x max(variable, value) - variable, but for a constant."""
        self.rather_below(variable, value, 2 * cost)
        self.cost[variable] -= cost

    def solve(self) -> list[int] | None:
        solver, rows = _own.solver, len(self._most)
        solver.clearModel()
        none, starts = np.empty(0, np.int32), list(range(0, 2 * rows, 2))
        solver.addCols(len(self.cost), self.cost, self.lower, self.upper, 0, none, none, np.empty(0))
        solver.addRows(rows, [-FREE] * rows, self._most, 2 * rows, starts, self._pairs, [1, -1] * rows)
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return [round(value) for value in solver.getSolution().col_value]

    def _at_least(self, variable: int, value: float) -> int:
        """A new variable, which a cost presses down to max(variable, value)."""
        self.cost.append(0.0)
        self.lower.append(value)
        self.upper.append(FREE)
        self.at_most(variable, len(self.cost) - 1, 0)
        return len(self.cost) - 1
