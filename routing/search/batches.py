"""Threads without locks, and the same plan on any number of them.

A round tries a few moves around one ride, with random numbers that follow from the round's number alone, and hands
in at most one proposal. The rounds of a batch all look at the same plan, so any thread may play any of them. The
thread that ends the last one commits the proposals in order, and drops those whose routes an earlier one has changed.
"""

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel, inlined
from routing.search.cache import write_notes
from routing.search.drafts import ThreadState, enter_replaced
from routing.search.intrinsics import give_way, increment, increment_from, read
from routing.search.ledger import Ledger, enter
from routing.search.moves import propose
from routing.search.problem import Record, Records
from routing.search.route import NO_BASE, cost_of
from routing.search.workspace import scramble

BEGUN, ENDED, COMMITTED = 0, 16, 32  # rounds, rounds and batches; apart, so that each has a cache line of its own
SPINS_BEFORE_GIVING_WAY = 20_000


def new_counters() -> NDArray[np.int64]:
    return np.zeros(COMMITTED + 1, np.int64)


@inlined
def _commit(state: ThreadState, ledger: Ledger, proposal: Record, batch: int) -> None:
    """Fairness and vehicles are judged again, because earlier proposals of the batch may have changed both."""
    routes, route_of = state.solution
    for index in range(proposal.replaced_count):
        number = proposal.replaced[index]
        if route_of[number] != number or routes[number].made_in == batch:
            return
    change, has_vehicles = enter_replaced(state.problem, state.solution, ledger, proposal, -1), True
    for index in range(proposal.draft_count):
        draft = proposal.drafts[index]
        if draft.ride_count > 0:
            change += cost_of(state.problem, draft) + enter(ledger, draft, 1)
            has_vehicles &= draft.base == NO_BASE or ledger.free_vehicles[draft.base, draft.vehicle] >= 0
    if change > proposal.threshold or not has_vehicles:
        for index in range(proposal.draft_count):
            enter(ledger, proposal.drafts[index], -1)
        enter_replaced(state.problem, state.solution, ledger, proposal, 1)
        return
    for index in range(proposal.draft_count):
        draft = proposal.drafts[index]
        if draft.ride_count > 0:
            draft.made_in = batch
            routes[draft.rides[0]] = draft
            for place in range(draft.ride_count):
                route_of[draft.rides[place]] = draft.rides[0]


@inlined
def _copy_ledger(ledger: Ledger, into: Ledger) -> int:
    """Returns how many vehicles are free."""
    for firm in range(len(ledger.firms)):
        into.firms[firm] = ledger.firms[firm]
    free = 0
    base_count, type_count = ledger.free_vehicles.shape
    for base in range(base_count):
        for vehicle in range(type_count):
            into.free_vehicles[base, vehicle] = ledger.free_vehicles[base, vehicle]
            free += ledger.free_vehicles[base, vehicle]
    return free


@hot_kernel
def play_batches(
    state: ThreadState, ledger: Ledger, proposals: Records, counters: NDArray[np.int64], until_batch: int, seed: int
) -> None:
    """Every thread calls this with a state of its own. A batch has as many rounds as there are proposals."""
    size, known_batch, spins = len(proposals), -1, 0
    while True:
        batch, round_number = read(counters, COMMITTED), read(counters, BEGUN)
        if batch == until_batch:
            return
        if round_number >= (batch + 1) * size or not increment_from(counters, BEGUN, round_number):
            spins += 1
            if spins > SPINS_BEFORE_GIVING_WAY:
                give_way()
            continue
        spins = 0
        if batch != known_batch:
            known_batch, state.work.free_vehicles = batch, _copy_ledger(ledger, state.ledger)
        state.work.random_state = scramble(seed + round_number)
        proposal = proposals[round_number - batch * size]
        proposal.note_count = 0
        if not propose(state, proposal):
            proposal.draft_count = 0
        if increment(counters, ENDED) + 1 == (batch + 1) * size:
            for index in range(size):
                write_notes(state.cache, proposals[index])
                if proposals[index].draft_count > 0:
                    _commit(state, ledger, proposals[index], batch + 1)
            increment(counters, COMMITTED)
