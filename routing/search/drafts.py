"""A move drafts new routes for old ones. Drafts are judged by estimate first, and only the few that pass exactly."""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from routing.jit import inlined, inner_kernel
from routing.search.ledger import Ledger, added_penalty, enter, penalty
from routing.search.ordering import add_chain, best_order, clear_chains
from routing.search.problem import Problem, Record
from routing.search.route import MOST_RIDES, NO_BASE, UNSERVED_COST, Solution, all_of, cost_of
from routing.search.workspace import CACHE_SLOTS, random_fraction, scramble

STEPS_TO_JOIN = 2000
STEPS_TO_REORDER = 300


class Group(NamedTuple):
    """The rides that one thread anneals for a while, with whole routes, firms and vehicles of its own."""

    number: int
    rides: NDArray[np.intp]
    group_of: NDArray[np.int8]  # of every ride


@inlined
def draw_threshold(work: Record, temperature: float) -> float:
    """How much worse this move may make the plan. Drawing it first gives the search a bound to prune against."""
    return -temperature * math.log(1 - random_fraction(work))


@inlined
def worth(problem: Problem, ledger: Ledger, route: Record) -> float:
    """What taking a route away can save: its cost, and its firm's penalty."""
    if route.ride_count == 0:
        return 0.0
    if route.base == NO_BASE:
        return UNSERVED_COST
    firm = ledger.firms[ledger.firm_of_base[route.base]]
    return cost_of(problem, route) + penalty(firm, firm.paid_m)


@inlined
def key_of(route: Record, mask: int) -> np.uint64:
    """A hash of a set of rides. That of a union is the xor of its parts'."""
    key = np.uint64(0)
    while mask:
        key ^= scramble(route.rides[trailing_zeros(mask)] + 1)
        mask &= mask - 1
    return key


@inlined
def known_estimate(work: Record, key: np.uint64) -> float:
    """What this set of rides was last found to cost at least."""
    cached = work.cache[key & np.uint64(CACHE_SLOTS - 1)]
    return cached.estimate if cached.key == key >> np.uint64(32) else 0.0


@inlined
def remember(work: Record, key: np.uint64, estimate: float) -> None:
    cached = work.cache[key & np.uint64(CACHE_SLOTS - 1)]
    cached.key, cached.estimate = key >> np.uint64(32), estimate


@inlined
def count_bits(mask: int) -> int:
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@inlined
def join(
    problem: Problem,
    ledger: Ledger,
    work: Record,
    one: Record,
    one_mask: int,
    other: Record,
    other_mask: int,
    budget: float,
    into: Record,
) -> float:
    """Draft one route of parts of two. Returns its estimate, or infinity if that is over the budget."""
    if one_mask == 0 and other_mask == 0:
        into.ride_count, into.estimate = 0, 0.0
        return 0.0
    if one.ride_count + other.ride_count > MOST_RIDES and count_bits(one_mask) + count_bits(other_mask) > MOST_RIDES:
        return math.inf
    work.counts[22] += 1
    clear_chains(work)
    add_chain(problem, work, one, one_mask)
    add_chain(problem, work, other, other_mask)
    estimate = best_order(problem, ledger, work, budget, STEPS_TO_JOIN, np.bool_(False), into)
    into.estimate = estimate
    return estimate


@inner_kernel
def complete(problem: Problem, ledger: Ledger, work: Record, route: Record, budget: float) -> float:
    """Give a draft its base, vehicle and breaks. Returns its cost, or infinity if that is over the budget."""
    clear_chains(work)
    add_chain(problem, work, route, all_of(route))
    work.best_total = math.inf
    cost = best_order(problem, ledger, work, budget, STEPS_TO_JOIN, np.bool_(True), route)
    if cost == math.inf and route.ride_count == 1 and budget >= UNSERVED_COST:
        route.base = NO_BASE
        return UNSERVED_COST
    return cost


@inner_kernel
def reorder(problem: Problem, ledger: Ledger, work: Record, route: Record, budget: float, most_steps: int) -> float:
    """Try all orders of a route's rides from all bases, and take one that beats `work.best_total`."""
    clear_chains(work)
    for place in range(route.ride_count):
        add_chain(problem, work, route, 1 << place)
    return best_order(problem, ledger, work, budget, most_steps, np.bool_(True), route)


@inlined
def _polish(problem: Problem, ledger: Ledger, work: Record, route: Record) -> None:
    """Joining keeps the order within each part, which need not be the best for the whole set."""
    key, cost = ~key_of(route, all_of(route)), cost_of(problem, route)
    if route.ride_count < 3 or known_estimate(work, key) >= np.float32(cost):
        return
    enter(ledger, route, -1)
    work.best_total = cost + added_penalty(ledger.firms[ledger.firm_of_base[route.base]], route.paid_m)
    work.counts[23] += 1
    if reorder(problem, ledger, work, route, cost - 0.01, STEPS_TO_REORDER) == math.inf:
        remember(work, key, cost)
    else:
        work.counts[24] += 1
    enter(ledger, route, 1)


@inner_kernel
def settle(problem: Problem, ledger: Ledger, solution: Solution, work: Record, spare: float, threshold: float) -> bool:
    """Complete the drafts, which may cost `spare` more than their estimates, and make the move if it is good enough."""
    work.counts[25] += 1
    change = 0.0
    for number in range(work.replaced_count):
        route = solution.routes[work.replaced[number]]
        change += enter(ledger, route, -1) - cost_of(problem, route)
    entered = 0
    while entered < work.draft_count:
        draft = work.drafts[entered]
        if draft.ride_count > 0:
            cost = complete(problem, ledger, work, draft, draft.estimate + spare)
            change += cost
            if cost == math.inf:
                break
            spare -= cost - draft.estimate
            change += enter(ledger, draft, 1)
        entered += 1

    if change > threshold:
        for number in range(entered):
            enter(ledger, work.drafts[number], -1)
        for number in range(work.replaced_count):
            enter(ledger, solution.routes[work.replaced[number]], 1)
        return False
    for number in range(work.draft_count):
        draft = work.drafts[number]
        if draft.ride_count > 0:
            _polish(problem, ledger, work, draft)
            solution.routes[draft.rides[0]] = draft
            for place in range(draft.ride_count):
                solution.route_of[draft.rides[place]] = draft.rides[0]
    return abs(change) > 0.01
