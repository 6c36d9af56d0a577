"""What a complete order of stops costs: a quick lower bound, and the exact cost from its best base."""

import math

from routing.jit import inlined, inner_kernel
from routing.model.travel import UNREACHABLE_S
from routing.search.intrinsics import int32, int64
from routing.search.ledger import Ledger, added_penalty, free_vehicle
from routing.search.problem import NEVER, Problem, Record
from routing.search.risk import assess
from routing.search.route import weigh
from routing.search.schedule import shortest_duration

TIE_BREAK = 1e-9  # so small that it only decides between orders of equal cost


@inlined
def _discomfort(work: Record, stop_count: int) -> int:
    """The driving, and the passengers' time aboard if every stop is made as early as it can be."""
    total = int(work.path[stop_count].drive_cost)
    for number in range(1, stop_count + 1):
        step = work.path[number]
        total += (step.floor + step.busy_s) * (1 if step.stop & 1 else -1)
    return total


@inlined
def _risk_cost(problem: Problem, work: Record, stop_count: int, out_s: int, back_s: int, duration_s: int) -> float:
    if not problem.limits.late_price:
        return 0.0
    return assess(problem, work, stop_count, int64(out_s), int64(back_s), duration_s)


@inlined
def way_home(problem: Problem, first_stop: int, last_stop: int) -> tuple[int, int]:
    """The least seconds and cost from a route's end to a base and on to its start: no less than going straight."""
    begin, end = problem.stops[first_stop], problem.stops[last_stop]
    return (
        max(begin.nearest_base_s + end.nearest_base_s, problem.drive_s[last_stop, first_stop]),
        max(begin.nearest_base_cost + end.nearest_base_cost, problem.drive_cost[last_stop, first_stop]),
    )


@inlined
def estimate_order(problem: Problem, work: Record, stop_count: int, budget: float) -> float:
    """A lower bound on the cost from any base, or infinity if no base can keep the rules within the budget."""
    limits, first, last = problem.limits, work.path[1], work.path[stop_count]
    begin, end = problem.stops[first.stop], problem.stops[last.stop]
    nearest_s = begin.nearest_base_s + end.nearest_base_s
    home_s, home_cost = way_home(problem, first.stop, last.stop)
    least_s = last.done_s + max(0, last.floor - last.ceiling) + home_s
    if least_s > limits.stretch_s:
        least_s = max(least_s, last.done_s + home_s + limits.break_s)
    if least_s > limits.shift_s or weigh(problem, least_s, last.drive_cost + home_cost) > budget:
        return math.inf
    duration = shortest_duration(problem, work, stop_count, begin.nearest_base_s, end.nearest_base_s)
    if duration == NEVER:
        return math.inf
    estimate = weigh(problem, max(least_s, duration + home_s - nearest_s), last.drive_cost + home_cost)
    return estimate + _risk_cost(problem, work, stop_count, begin.nearest_base_s, end.nearest_base_s, duration)


@inner_kernel
def choose_base(problem: Problem, ledger: Ledger, work: Record, stop_count: int, budget: float, into: Record) -> float:
    """Give `into` the base with the least cost and penalty, if that beats `work.best_total`, and return its cost."""
    first, last = work.path[1], work.path[stop_count]
    out_s, back_s = problem.base_s[first.stop], problem.base_s[last.stop]
    out_cost, back_cost = problem.base_cost[first.stop], problem.base_cost[last.stop]
    nearest_out_s, nearest_back_s = problem.stops[first.stop].nearest_base_s, problem.stops[last.stop].nearest_base_s
    inner_s = shortest_duration(problem, work, stop_count, nearest_out_s, nearest_back_s)
    if inner_s == NEVER:
        return math.inf
    least_risk_cost = _risk_cost(problem, work, stop_count, nearest_out_s, nearest_back_s, inner_s)
    inner_s -= nearest_out_s + nearest_back_s

    offers, base_count, tie_break = work.offers, len(out_s), TIE_BREAK * _discomfort(work, stop_count)
    for base in range(base_count):
        least_s = inner_s + out_s[base] + back_s[base]
        least = weigh(problem, least_s, last.drive_cost + out_cost[base] + back_cost[base]) + least_risk_cost
        offers[base] = math.inf
        if (
            least <= budget
            and least_s <= problem.limits.shift_s
            and free_vehicle(ledger, base, last.vehicle_types) >= 0
        ):
            offers[base] = least + tie_break + added_penalty(ledger.firms[ledger.firm_of_base[base]], last.paid_m)

    # The cheapest base may leave no room for the break, so go on until no offer can win.
    found = math.inf
    while True:
        chosen, lowest = -1, work.best_total
        for base in range(base_count):
            if offers[base] < lowest:
                chosen, lowest = base, offers[base]
        if chosen < 0:
            return found
        for base in range(base_count):
            if out_s[base] >= out_s[chosen] and back_s[base] >= back_s[chosen]:
                offers[base] = math.inf
        if max(out_s[chosen], back_s[chosen]) == UNREACHABLE_S:
            continue
        duration = shortest_duration(problem, work, stop_count, int32(out_s[chosen]), int32(back_s[chosen]))
        if duration == NEVER or (stop_count > 2 and 3.6 * last.paid_m < problem.limits.min_hourly_paid_km * duration):
            continue
        drive_cost = last.drive_cost + out_cost[chosen] + back_cost[chosen]
        cost = weigh(problem, duration, drive_cost)
        cost += _risk_cost(problem, work, stop_count, out_s[chosen], back_s[chosen], duration)
        total = cost + tie_break + added_penalty(ledger.firms[ledger.firm_of_base[chosen]], last.paid_m)
        if cost <= budget and total < work.best_total:
            found, work.best_total = cost, total
            into.base, into.vehicle = chosen, free_vehicle(ledger, chosen, last.vehicle_types)
            into.duration_s, into.drive_cost, into.breaks = duration, drive_cost, work.breaks
            into.risk = work.risk
