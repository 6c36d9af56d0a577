"""Looks for routes that the relaxation lacks: those that cost less than their rides' dual values.

Each search is a short annealing of one route, which takes and drops rides with no regard for any other route. A
route's reduced cost is its cost less those values.
"""

import math

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel, inlined
from routing.search.cache import key_of, known_estimate, look_ahead, note, write_notes
from routing.search.drafts import ThreadState, draw_threshold
from routing.search.intrinsics import increment, prefetch, trailing_zeros
from routing.search.neighbours import are_compatible
from routing.search.ordering import complete, join
from routing.search.problem import Record, Records
from routing.search.route import Part, all_of, cost_of, make_single
from routing.search.workspace import CHANGES_AHEAD, MOST_NOTES, random_below, random_fraction, scramble

DROP_CHANCE, SWAP_CHANCE = 0.1, 0.3  # the other changes add a partner, in place of the rides that it clashes with
STEPS = MOST_NOTES
SEARCHES_A_TURN = 8  # neighbours in the queue are alike, so one thread should take them

Duals = NDArray[np.float64]  # per ride; minus infinity for one that may not be used


@inlined
def _dual_sum(state: ThreadState, duals: Duals, price: float, part: Part) -> float:
    """The dual values of these rides, less the firm's price for their paid metres."""
    route, rest = part
    total = 0.0
    while rest:
        ride = route.rides[trailing_zeros(rest)]
        total += duals[ride] - price * state.problem.stops[2 * ride].paid_m
        rest &= rest - 1
    return total


@inlined
def _clashes(state: ThreadState, route: Record, ride: int) -> int:
    """As `conflicts`, but read from the rows of the route's rides, which stay in the processor's cache."""
    mask = 0
    for place in range(route.ride_count):
        mask |= (1 ^ are_compatible(state.neighbours, route.rides[place], ride)) << place
    return mask


@inlined
def _draw_change(state: ThreadState, route: Record, change: Record) -> None:
    work, neighbours = state.work, state.neighbours
    place, draw = random_below(work, route.ride_count), random_fraction(work)
    drops = draw < DROP_CHANCE + SWAP_CHANCE
    near = neighbours.lookalikes if drops else neighbours.partners
    change.ride = near[route.rides[place], int(near.shape[1] * random_fraction(work) ** 2)]
    change.kept = all_of(route) ^ (1 << place if drops else 0)
    change.taken = draw >= DROP_CHANCE


@inlined
def _list_changes(state: ThreadState, duals: Duals, route: Record) -> int:
    """Keep those that give another route. Drawing all first lets their reads from memory overlap."""
    work, count, width = state.work, 0, len(state.problem.drive_s)
    for index in range(CHANGES_AHEAD):
        _draw_change(state, route, work.changes[index])
    for index in range(CHANGES_AHEAD):
        change = work.changes[index]
        if change.taken:
            if duals[change.ride] == -math.inf:
                continue
            change.kept &= ~_clashes(state, route, change.ride)
        make_single(work.single, change.ride)
        change.key = route.key ^ key_of(route, all_of(route) ^ change.kept) ^ key_of(work.single, change.taken)
        if change.key != route.key and change.kept | change.taken != 0:
            look_ahead(state.cache, change.key)
            prefetch(state.problem.drive_s, 2 * change.ride * width + 2 * change.ride + 1)  # its direct leg
            prefetch(state.problem.stops, 2 * change.ride)
            work.changes[count] = change
            count += 1
    return count


@inlined
def _step(state: ThreadState, variation: Record, duals: Duals, price: float, reduced: float) -> tuple[int, float]:
    """Make the first accepted of a few changes to `work.walker`. Returns the steps and the reduced cost."""
    work, route = state.work, state.work.walker
    for index in range(_list_changes(state, duals, route)):
        change = work.changes[index]
        work.moves += 1
        make_single(work.single, change.ride)
        kept, taken = (route, change.kept), (work.single, change.taken)
        dual_sum = _dual_sum(state, duals, price, kept) + _dual_sum(state, duals, price, taken)
        budget = dual_sum + reduced + draw_threshold(state)
        if known_estimate(state.cache, change.key) > budget:
            continue
        most = budget + state.mix.beyond_budget
        estimate = join(state.problem, state.ledger, work, kept, taken, most, work.trial)
        note(variation, change.key, min(estimate, most + 1))
        if estimate <= budget:
            work.walker = work.trial
            return index + 1, estimate - dual_sum
    return CHANGES_AHEAD, reduced


@inlined
def _search(state: ThreadState, variation: Record, duals: Duals, lowest_price: float) -> None:
    work, route, trial = state.work, state.work.walker, state.work.trial
    work.walker = variation.route
    work.moves += 1
    first_key, first_base = route.key, route.base
    price = state.ledger.firms[state.ledger.firm_of_base[route.base]].price
    route.estimate = cost_of(state.problem, route)
    reduced = route.estimate - _dual_sum(state, duals, price, (route, all_of(route)))
    variation.route.ride_count = steps = 0
    least_reduced, priced_reduced = state.mix.temperature, math.inf
    while True:
        if reduced < least_reduced and reduced != priced_reduced:  # at first too: prices may favour another base
            work.trial, priced_reduced = route, reduced
            budget = route.estimate + least_reduced - reduced + (price - lowest_price) * route.paid_m
            if complete(state.problem, state.ledger, work, trial, budget) < math.inf:
                exact_reduced = reduced + work.best_total - price * trial.paid_m - trial.estimate
                if exact_reduced < least_reduced and (trial.key != first_key or trial.base != first_base):
                    variation.route, least_reduced = trial, exact_reduced
        if steps >= STEPS:
            return
        used, reduced = _step(state, variation, duals, price, reduced)
        steps += used


@hot_kernel
def vary(
    state: ThreadState, variations: Records, queue: NDArray[np.intp], duals: Duals, turns: NDArray[np.int64], seed: int
) -> None:
    """Replace each route by the best other that its search meets, or by an empty one. Every thread calls this."""
    lowest_price = math.inf
    for firm in range(len(state.ledger.firms)):
        lowest_price = min(lowest_price, state.ledger.firms[firm].price)
    while True:
        first = SEARCHES_A_TURN * increment(turns, 0)
        if first >= len(queue):
            return
        for index in range(first, min(first + SEARCHES_A_TURN, len(queue))):
            state.work.random_state = scramble(seed + index)
            _search(state, variations[queue[index]], duals, lowest_price)


@hot_kernel
def learn(cache: Records, variations: Records) -> None:
    for number in range(len(variations)):
        following = variations[(number + 1) % len(variations)]
        for index in range(following.note_count):
            look_ahead(cache, following.notes[index].key)
        write_notes(cache, variations[number])
