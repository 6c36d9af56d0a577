"""Finds ride prices that give a high bound, by column generation.

For any prices, a plan's seconds are the sum of the prices plus its routes' reduced costs, and each ride starts at most
one route. So the bound rests on the exact pricing alone, in whole seconds, and not on the linear programme.
"""

from collections.abc import Iterator, Mapping

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from benchmarks.bound.day import NEVER, BoundDay
from benchmarks.bound.pricing import Pricing

Routes = dict[tuple[int, ...], int]  # the seconds of each set of rides

SMOOTHING = 0.5  # the weight of the best prices so far, which damps their swings
CLOSE_ENOUGH = 0.0005  # of the linear programme's value, which no bound of this kind can pass
FIRST_STEPS = 300  # far from the best prices, exact pricing is slow and not needed


def rising_bounds(day: BoundDay, plan: Mapping[tuple[int, ...], int]) -> Iterator[tuple[int, float]]:
    """Each round gives a proven bound, and the most that more rounds could prove. `plan` must hold every ride."""
    pricing, routes, most_steps = Pricing(day), dict(plan), FIRST_STEPS
    prices = best_prices = _shares_of(plan, day)
    proven, best_estimate = 0, -NEVER
    while True:
        least, is_exact, found = pricing.price(prices, most_steps)
        estimate = int(prices.sum() + least.sum())
        if is_exact:
            proven = max(proven, estimate)
        if estimate > best_estimate:
            best_prices, best_estimate = prices, estimate
        better = {rides: seconds for rides, seconds in found.items() if seconds < routes.get(rides, NEVER)}
        routes |= better
        ceiling, duals = _solve(routes, len(day.rides))
        yield proven, ceiling
        enough = (1 - CLOSE_ENOUGH) * ceiling - len(day.rides)  # prices are rounded down to seconds
        if proven >= enough:
            return
        if best_estimate >= enough:  # it only seems so, as the pricing was cut short
            most_steps, best_estimate = 10 * most_steps, -NEVER
        weight = SMOOTHING if better else 0
        prices = np.floor(weight * best_prices + (1 - weight) * duals).astype(np.int64)


def _shares_of(plan: Mapping[tuple[int, ...], int], day: BoundDay) -> NDArray[np.int64]:
    """The plan's seconds, shared among the rides by their direct times."""
    direct_s = day.drive_s[0::2, 1::2].diagonal() + day.stops["service_s"][0::2] + 1
    return (direct_s * (sum(plan.values()) / direct_s.sum())).astype(np.int64)


def _solve(routes: Routes, ride_count: int) -> tuple[float, NDArray[np.float64]]:
    rows = [ride for rides in routes for ride in rides]
    columns = [column for column, rides in enumerate(routes) for _ in rides]
    served = csc_array((np.ones(len(rows)), (rows, columns)), shape=(ride_count, len(routes)))
    solver, ones = highspy.Highs(), np.ones(ride_count)
    # Prices from the middle of all the optimal ones swing far less than those of a corner.
    for option, value in {"output_flag": False, "solver": "ipm", "run_crossover": "off", "presolve": "off"}.items():
        solver.setOptionValue(option, value)
    solver.addRows(ride_count, ones, ones, 0, [], [], [])
    costs, none = np.array(list(routes.values()), float), np.zeros(len(routes))
    solver.addCols(len(routes), costs, none, none + np.inf, served.nnz, served.indptr[:-1], served.indices, served.data)
    solver.run()
    return solver.getObjectiveValue(), np.array(solver.getSolution().row_dual)
