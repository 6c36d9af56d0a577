"""What a complete order of stops costs: a quick lower bound, and the exact cost from its best base."""

import math

from routing.jit import inlined, inner_kernel
from routing.model.travel import UNREACHABLE_S
from routing.search.battery import least_added_s
from routing.search.charging import choose_vehicle
from routing.search.intrinsics import int64
from routing.search.ledger import Ledger, added_penalty, free_types, free_vehicle
from routing.search.problem import NEVER, Problem, Record
from routing.search.risk import assess
from routing.search.route import cost_of, has_bit, is_dropoff, weigh
from routing.search.schedule import earns_enough, set_ends, shortest_duration

TIE_BREAK = 1e-9  # so small that it only decides between orders of equal cost
FUEL_TIE_BREAK = 1e-3  # and this between an electric vehicle and one on fuel


@inlined
def _discomfort(work: Record) -> int:
    """The driving, and the passengers' time aboard if every stop is made as early as it can be."""
    total = int(work.path[work.stop_count].drive_cost)
    for number in range(1, work.stop_count + 1):
        step = work.path[number]
        total += (step.floor + step.busy_s) * (1 if is_dropoff(step.stop) else -1)
    return total


@inlined
def way_home(problem: Problem, first_stop: int, last_stop: int) -> tuple[int, int]:
    """The least seconds and cost from a route's end to a base and on to its start: no less than going straight."""
    begin, end = problem.stops[first_stop], problem.stops[last_stop]
    return (
        max(begin.nearest_base_s + end.nearest_base_s, problem.drive_s[last_stop, first_stop]),
        max(begin.nearest_base_cost + end.nearest_base_cost, problem.drive_cost[last_stop, first_stop]),
    )


@inlined
def least_duration(limits: Record, busy_s: int, wait_s: int) -> int:
    """With the waiting, if that is above 0, and for a long route with a break, which may fall in the waiting."""
    wait_s = max(0, wait_s)
    return busy_s + (max(wait_s, limits.break_s) if busy_s + wait_s > limits.stretch_s else wait_s)


@inlined
def _from_nearest_bases(problem: Problem, work: Record) -> tuple[int, float]:
    """The shortest duration, or NEVER, and what margins and charging add to its cost."""
    limits, last = problem.limits, work.path[work.stop_count]
    out_s, back_s = problem.stops[work.path[1].stop].nearest_base_s, problem.stops[last.stop].nearest_base_s
    set_ends(work, out_s, back_s, limits.opens, limits.closes)
    duration, added = shortest_duration(limits, problem.stops, work), 0.0
    if duration != NEVER and limits.late_price:
        added += assess(problem, work, duration)
    if duration != NEVER and limits.electric_types:
        charging_s = least_added_s(problem, work)
        if charging_s == NEVER:
            return NEVER, added
        idle_s = duration - (out_s + last.done_s + back_s)  # waiting and breaks, in which it might charge
        added += limits.time_weight * max(0, charging_s - idle_s)
    return duration, added


@inlined
def estimate_order(problem: Problem, work: Record, budget: float) -> float:
    """A lower bound on the cost from any base, or infinity if no base can keep the rules within the budget."""
    limits, first, last = problem.limits, work.path[1], work.path[work.stop_count]
    home_s, home_cost = way_home(problem, first.stop, last.stop)
    least_s = least_duration(limits, last.done_s + home_s, last.floor - last.ceiling)
    if least_s > limits.shift_s or weigh(problem, least_s, last.drive_cost + home_cost) > budget:
        return math.inf
    duration, added = _from_nearest_bases(problem, work)
    if duration == NEVER:
        return math.inf
    duration += home_s - work.out_s - work.back_s
    return weigh(problem, max(least_s, duration), last.drive_cost + home_cost) + added


@inlined
def _offers_no_more(limits: Record, ledger: Ledger, work: Record, base: int, other: int) -> bool:
    """Whether a base is open no longer than another, and has no type of vehicle for this route that the other lacks."""
    if limits.base_opens[base] < limits.base_opens[other] or limits.base_closes[base] > limits.base_closes[other]:
        return False
    fitting = work.path[work.stop_count].vehicle_types
    return not limits.electric_types or free_types(ledger, base, fitting) & ~free_types(ledger, other, fitting) == 0


@inlined
def _price_from(problem: Problem, ledger: Ledger, work: Record, base: int, budget: float) -> float:
    """Fill `work.priced` with the order's schedule and vehicle from this base. Returns its cost, or infinity."""
    limits, first, last, route = problem.limits, work.path[1], work.path[work.stop_count], work.priced
    out_s, back_s = problem.base_s[first.stop, base], problem.base_s[last.stop, base]
    if max(out_s, back_s) == UNREACHABLE_S:
        return math.inf
    set_ends(work, out_s, back_s, limits.base_opens[base], limits.base_closes[base])
    duration = shortest_duration(limits, problem.stops, work)
    if duration == NEVER or not earns_enough(limits, work, duration):
        return math.inf
    route.duration_s, route.breaks, route.charging.count = duration, work.breaks, 0
    route.drive_cost = last.drive_cost + problem.base_cost[first.stop, base] + problem.base_cost[last.stop, base]
    route.vehicle = free_vehicle(ledger, base, last.vehicle_types)
    if limits.late_price:
        assess(problem, work, duration)
        route.risk = work.risk
    cost = cost_of(problem, route)
    return choose_vehicle(problem, ledger, work, base, cost, budget) if limits.electric_types else cost


@inner_kernel
def choose_base(problem: Problem, ledger: Ledger, work: Record, budget: float, into: Record) -> float:
    """Give `into` the base with the least cost and penalty, if that beats `work.best_total`, and return its cost."""
    limits, first, last, priced = problem.limits, work.path[1], work.path[work.stop_count], work.priced
    out_s, back_s = problem.base_s[first.stop], problem.base_s[last.stop]
    out_cost, back_cost = problem.base_cost[first.stop], problem.base_cost[last.stop]
    inner_s, added = _from_nearest_bases(problem, work)
    if inner_s == NEVER:
        return math.inf
    inner_s -= work.out_s + work.back_s

    offers, count, tie_break = work.offers, 0, TIE_BREAK * _discomfort(work)
    for base in range(len(out_s)):
        least_s = inner_s + out_s[base] + back_s[base]
        least = weigh(problem, least_s, last.drive_cost + out_cost[base] + back_cost[base]) + added
        if least <= budget and least_s <= limits.shift_s and free_vehicle(ledger, base, last.vehicle_types) >= 0:
            penalty = added_penalty(ledger.firms[ledger.firm_of_base[base]], last.paid_m)
            offers[count].base, offers[count].least = base, least + tie_break + penalty
            count += 1

    # The cheapest base may leave no room for the break, or be closed, so go on until no offer can win.
    found = math.inf
    while True:
        chosen, lowest = int64(-1), work.best_total
        for index in range(count):
            if offers[index].least < lowest:
                chosen, lowest = offers[index].base, offers[index].least
        if chosen < 0:
            return found
        for index in range(count):
            base = offers[index].base
            is_farther = out_s[base] >= out_s[chosen] and back_s[base] >= back_s[chosen]
            if is_farther and (not limits.bases_differ or _offers_no_more(limits, ledger, work, base, chosen)):
                offers[index].least = math.inf
        penalty = added_penalty(ledger.firms[ledger.firm_of_base[chosen]], last.paid_m)
        cost = _price_from(problem, ledger, work, chosen, min(budget, work.best_total - penalty))
        total = cost + tie_break + penalty
        if limits.electric_types and has_bit(limits.fuel_types, priced.vehicle):
            total += FUEL_TIE_BREAK
        if cost <= budget and total < work.best_total:
            found, work.best_total = cost, total
            into.base, into.vehicle, into.breaks = chosen, priced.vehicle, priced.breaks
            into.duration_s, into.drive_cost = priced.duration_s, priced.drive_cost
            into.charging, into.risk = priced.charging, priced.risk
