"""Looks for routes that the relaxation lacks: those that cost less than their rides' dual values.

Each search is a short annealing of one route, which takes and drops rides with no regard for any other route. A
route's reduced cost is its cost less those values. A step holds many rides against the route's outline, which is
cheap, and tries only the best.
"""

import math

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel, inlined
from routing.search.drafts import ThreadState, draw_threshold
from routing.search.intrinsics import increment, int64, prefetch
from routing.search.neighbours import are_compatible
from routing.search.openings import clear_openings, copy_part, insert, list_openings, outlined_cost
from routing.search.ordering import complete
from routing.search.outline import outline_of
from routing.search.problem import Record, Records
from routing.search.recreate import draft_in_order, number_draft
from routing.search.route import MOST_RIDES, all_of, cost_of
from routing.search.workspace import CANDIDATES, MOST_OPENINGS, random_below, random_fraction, scramble

DROP_CHANCE = 0.65  # that a step first takes a ride out
LOOKALIKE_CHANCE = 0.7  # that a candidate is then like that ride, and not a partner of one near it
NO_PLACE = -1
SEARCHES_A_TURN = 8  # neighbours in the queue are alike, so one thread should take them

Duals = NDArray[np.float64]  # per ride; minus infinity for one that may not be used


@inlined
def _worth(state: ThreadState, duals: Duals, price: float, ride: int) -> float:
    """The ride's dual value, less the firm's price for its paid metres."""
    return duals[ride] - price * state.problem.stops[2 * ride].paid_m


@inlined
def _paid_m(state: ThreadState, route: Record) -> int:
    paid_m = 0
    for place in range(route.ride_count):
        paid_m += state.problem.stops[2 * route.rides[place]].paid_m
    return paid_m


@inlined
def _reduced_cost(state: ThreadState, duals: Duals, price: float, route: Record) -> float:
    reduced = route.estimate
    for place in range(route.ride_count):
        reduced -= _worth(state, duals, price, route.rides[place])
    return reduced


@inlined
def _draw_candidate(state: ThreadState, route: Record, dropped: int) -> int:
    work, near, place = state.work, state.neighbours.partners, dropped
    if dropped == NO_PLACE:
        place = random_below(work, route.ride_count)
    elif random_fraction(work) < LOOKALIKE_CHANCE:
        near = state.neighbours.lookalikes
    else:
        place = min(max(dropped - 1 + random_below(work, 3), 0), route.ride_count - 1)
    return int64(near[route.rides[place], int(near.shape[1] * random_fraction(work) ** 2)])


@inlined
def _prefetch_legs(state: ThreadState, route: Record, ride: int) -> None:
    """The ride's own leg, and those from the route's ride before it and to the one after it."""
    drive_s, width, place = state.problem.drive_s, len(state.problem.drive_s), 0
    for other in range(route.ride_count):
        place += route.rides[other] < ride
    before = route.rides[(place or route.ride_count) - 1]
    after = route.rides[place if place < route.ride_count else 0]
    prefetch(state.problem.stops, 2 * ride)
    prefetch(drive_s, 2 * ride * width + 2 * ride + 1)
    for end in range(2):
        prefetch(drive_s, (2 * before + end) * width + 2 * ride)
        prefetch(drive_s, (2 * ride + end) * width + 2 * after)


@inlined
def _list_candidates(state: ThreadState, duals: Duals, dropped: int) -> int:
    """Put in `work.candidates` some rides that are new to the walker, and clash with none that it keeps."""
    work, walker, kept, count = state.work, state.work.walker, state.work.kept, 0
    work.stamp += 1
    for place in range(walker.ride_count):
        work.seen[walker.rides[place]] = work.stamp
    for _ in range(CANDIDATES):
        ride = _draw_candidate(state, walker, dropped)
        fits = (work.seen[ride] != work.stamp) & (duals[ride] > -math.inf)
        for place in range(kept.ride_count):
            fits &= are_compatible(state.neighbours, kept.rides[place], ride) == 1
        work.seen[ride], work.candidates[count] = work.stamp, ride
        count += fits
    for index in range(count):
        _prefetch_legs(state, kept, work.candidates[index])
    return count


@inlined
def _add_best(state: ThreadState, duals: Duals, price: float, dropped: int, most_added: float) -> bool:
    """Make `work.walker` the kept rides with the best candidate, if it adds no more than this to the reduced cost."""
    problem, work, kept = state.problem, state.work, state.work.kept
    count = _list_candidates(state, duals, dropped)
    work.moves += count
    outline = outline_of(problem, work, kept)
    before = outlined_cost(problem, outline)
    clear_openings(work, most_added)
    for index in range(count):
        ride = work.candidates[index]
        list_openings(problem, work, outline, ride, ride, before + _worth(state, duals, price, ride))
    has_added = False
    for rank in range(MOST_OPENINGS):
        opening = work.openings[rank]
        if opening.least_added >= most_added:
            break
        insert(kept, opening.choice, opening, work.trial)
        budget = kept.estimate + _worth(state, duals, price, opening.choice) + most_added
        if draft_in_order(state, work.trial, budget) <= budget:
            work.walker, has_added = work.trial, True
            most_added -= budget - work.trial.estimate
    return has_added


@inlined
def _step(state: ThreadState, duals: Duals, price: float, reduced: float) -> None:
    """Have `work.walker` drop a ride, take one, or both, unless that makes it too much worse."""
    work, walker, kept = state.work, state.work.walker, state.work.kept
    work.moves += 1
    dropped = NO_PLACE
    if walker.ride_count == MOST_RIDES or (walker.ride_count > 1 and random_fraction(work) < DROP_CHANCE):
        dropped = random_below(work, walker.ride_count)
        copy_part(walker, all_of(walker) ^ 1 << dropped, kept)
        if draft_in_order(state, kept, math.inf) == math.inf:
            return
    else:
        work.kept = walker
    threshold = draw_threshold(state)
    spare = reduced + threshold - _reduced_cost(state, duals, price, kept)
    if not _add_best(state, duals, price, dropped, min(spare, threshold)) and spare >= 0:
        work.walker = kept


@inlined
def _search(state: ThreadState, routes: Records, number: int, duals: Duals, lowest_price: float) -> None:
    work, walker, trial = state.work, state.work.walker, state.work.trial
    work.walker = routes[number]
    routes[number].ride_count = 0
    number_draft(work, walker)
    first_key, first_base = walker.key, walker.base
    price = state.ledger.firms[state.ledger.firm_of_base[walker.base]].price
    walker.estimate = cost_of(state.problem, walker)
    least_reduced, priced_reduced = state.mix.temperature, math.inf
    for step in range(state.mix.variation_steps + 1):
        reduced = _reduced_cost(state, duals, price, walker)
        if reduced < least_reduced and reduced != priced_reduced:  # at first too: prices may favour another base
            work.trial, priced_reduced = walker, reduced
            budget = walker.estimate + least_reduced - reduced + (price - lowest_price) * _paid_m(state, walker)
            if complete(state.problem, state.ledger, work, trial, budget) < math.inf:
                exact_reduced = reduced + work.best_total - price * trial.paid_m - trial.estimate
                if exact_reduced < least_reduced and (trial.key != first_key or trial.base != first_base):
                    routes[number], least_reduced = trial, exact_reduced
        if step < state.mix.variation_steps:
            _step(state, duals, price, reduced)


@hot_kernel
def vary(state: ThreadState, routes: Records, duals: Duals, turns: NDArray[np.int64], seed: int) -> None:
    """Replace each route by the best other that its search meets, or by an empty one. Every thread calls this."""
    lowest_price = math.inf
    for firm in range(len(state.ledger.firms)):
        lowest_price = min(lowest_price, state.ledger.firms[firm].price)
    while True:
        first = SEARCHES_A_TURN * increment(turns, 0)
        if first >= len(routes):
            return
        for number in range(first, min(first + SEARCHES_A_TURN, len(routes))):
            state.work.random_state = scramble(seed + number)
            _search(state, routes, number, duals, lowest_price)
