"""A move drafts new routes for old ones. Drafts are judged by estimate first, and only the few that pass exactly."""

import math
from typing import NamedTuple

import numpy as np

from routing.jit import inlined, inner_kernel
from routing.search.cache import known_estimate, note
from routing.search.intrinsics import int64
from routing.search.ledger import Ledger, added_penalty, enter, penalty
from routing.search.neighbours import Neighbours
from routing.search.ordering import complete, reorder
from routing.search.problem import Problem, Record, Records
from routing.search.route import NO_BASE, UNSERVED_COST, Solution, cost_of
from routing.search.workspace import random_fraction

NO_CHANGE = 0.01
STEPS_TO_POLISH = 300


class ThreadState(NamedTuple):
    """All that a move looks at. Only `ledger` and `work` are the thread's own."""

    problem: Problem
    neighbours: Neighbours
    solution: Solution
    cache: Records
    ledger: Ledger
    work: Record
    mix: Record


@inlined
def draw_threshold(state: ThreadState) -> float:
    """How much worse this move may make the plan. Drawing it first gives the search a bound to prune against."""
    return -state.mix.temperature * math.log(1 - random_fraction(state.work))


@inlined
def removal_gain(state: ThreadState, route: Record) -> float:
    """What taking a route away can save: its cost, and its firm's penalty."""
    if route.ride_count == 0:
        return 0.0
    if route.base == NO_BASE:
        return cost_of(state.problem, route)
    firm = state.ledger.firms[state.ledger.firm_of_base[route.base]]
    return cost_of(state.problem, route) + penalty(firm, firm.paid_m)


@inlined
def enter_replaced(problem: Problem, solution: Solution, ledger: Ledger, proposal: Record, sign: int) -> float:
    change = 0.0
    for number in range(proposal.replaced_count):
        route = solution.routes[proposal.replaced[number]]
        change += enter(ledger, route, sign) + sign * cost_of(problem, route)
    return change


@inlined
def _polish(state: ThreadState, proposal: Record, route: Record) -> None:
    """Joining keeps the order within each part, which need not be the best for the whole set."""
    problem, ledger, work = state.problem, state.ledger, state.work
    key, cost = ~route.key, cost_of(problem, route)
    if known_estimate(state.cache, key) >= np.float32(cost):
        return
    enter(ledger, route, -1)
    work.best_total = cost + added_penalty(ledger.firms[ledger.firm_of_base[route.base]], route.paid_m)
    if reorder(problem, ledger, work, route, cost - NO_CHANGE, int64(STEPS_TO_POLISH)) == math.inf:
        note(proposal, key, cost)
    enter(ledger, route, 1)


@inner_kernel
def complete_drafts(state: ThreadState, proposal: Record, spare: float) -> bool:
    """Complete the drafts, which may cost `spare` more than their estimates, and say if the move is good enough."""
    problem, ledger = state.problem, state.ledger
    change = enter_replaced(problem, state.solution, ledger, proposal, -1)
    entered = 0
    while entered < proposal.draft_count:
        draft = proposal.drafts[entered]
        if draft.ride_count > 0:
            budget = draft.estimate + spare
            if complete(problem, ledger, state.work, draft, budget) == math.inf:
                if draft.ride_count > 1 or budget < UNSERVED_COST:
                    change = math.inf
                    break
                draft.base = NO_BASE
            spare = budget - cost_of(problem, draft)
            change += cost_of(problem, draft) + enter(ledger, draft, 1)
        entered += 1
    # Trading which ride has no vehicle changes no cost, but may lead to a place for it.
    good = change <= proposal.threshold and (abs(change) > NO_CHANGE or proposal.drafts[entered - 1].base == NO_BASE)
    for number in range(entered):
        if good and not state.mix.long_routes and proposal.drafts[number].ride_count > 1:
            _polish(state, proposal, proposal.drafts[number])
    for number in range(entered):
        enter(ledger, proposal.drafts[number], -1)
    enter_replaced(problem, state.solution, ledger, proposal, 1)
    return good
