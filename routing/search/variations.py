"""Looks for routes that the relaxation lacks: those that cost less than their rides are worth to it.

Each search is a short annealing of one route, which takes and drops rides with no regard for any other route. A
route's loss is its cost less its worth.
"""

import math

import numpy as np
from numpy.typing import NDArray

from routing.jit import hot_kernel, inlined
from routing.search.cache import key_of, known_estimate, look_ahead, note, write_notes
from routing.search.drafts import Scene, draw_threshold
from routing.search.intrinsics import increment, prefetch, trailing_zeros
from routing.search.neighbours import are_compatible
from routing.search.ordering import complete, join
from routing.search.problem import Record, Records
from routing.search.route import Part, all_of, cost_of, make_single
from routing.search.workspace import CHANGES_AHEAD, MOST_NOTES, random_below, random_fraction, scramble

DROP_CHANCE, SWAP_CHANCE = 0.1, 0.3  # the other changes add a partner, in place of the rides that it clashes with
STEPS = MOST_NOTES
SEARCHES_A_TURN = 8  # neighbours in the queue are alike, so one thread should take them

Worths = NDArray[np.float64]  # per ride; minus infinity for one that may not be used


@inlined
def _worth(scene: Scene, worths: Worths, price: float, part: Part) -> float:
    (route, rest), total = part, 0.0
    while rest:
        ride = route.rides[trailing_zeros(rest)]
        total += worths[ride] - price * scene.problem.stops[2 * ride].paid_m
        rest &= rest - 1
    return total


@inlined
def _clashes(scene: Scene, route: Record, ride: int) -> int:
    """As `conflicts`, but read from the rows of the route's rides, which stay in the processor's cache."""
    mask = 0
    for place in range(route.ride_count):
        mask |= (1 ^ are_compatible(scene.neighbours, route.rides[place], ride)) << place
    return mask


@inlined
def _draw_change(scene: Scene, route: Record, change: Record) -> None:
    work, neighbours = scene.work, scene.neighbours
    place, draw = random_below(work, route.ride_count), random_fraction(work)
    drops = draw < DROP_CHANCE + SWAP_CHANCE
    near = neighbours.lookalikes if drops else neighbours.partners
    change.ride = near[route.rides[place], int(near.shape[1] * random_fraction(work) ** 2)]
    change.kept, change.taken = all_of(route) ^ drops << place, draw >= DROP_CHANCE


@inlined
def _list_changes(scene: Scene, worths: Worths, route: Record) -> int:
    """Keep those that give another route. Drawing all first lets their reads from memory overlap."""
    work, count, width = scene.work, 0, len(scene.problem.drive_s)
    for index in range(CHANGES_AHEAD):
        _draw_change(scene, route, work.changes[index])
    for index in range(CHANGES_AHEAD):
        change = work.changes[index]
        if change.taken:
            if worths[change.ride] == -math.inf:
                continue
            change.kept &= ~_clashes(scene, route, change.ride)
        make_single(work.single, change.ride)
        change.key = route.key ^ key_of(route, all_of(route) ^ change.kept) ^ key_of(work.single, change.taken)
        if change.key != route.key and change.kept | change.taken != 0:
            look_ahead(scene.cache, change.key)
            prefetch(scene.problem.drive_s, 2 * change.ride * (width + 1) + 1)
            prefetch(scene.problem.stops, 2 * change.ride)
            work.changes[count] = change
            count += 1
    return count


@inlined
def _step(scene: Scene, variation: Record, worths: Worths, price: float, loss: float) -> tuple[int, float]:
    """Make the first of a few changes to `work.walker` that is accepted. Returns how many it used, and the loss."""
    work, route = scene.work, scene.work.walker
    for index in range(_list_changes(scene, worths, route)):
        change = work.changes[index]
        work.moves += 1
        make_single(work.single, change.ride)
        kept, taken = (route, change.kept), (work.single, change.taken)
        worth = _worth(scene, worths, price, kept) + _worth(scene, worths, price, taken)
        budget = worth + loss + draw_threshold(scene)
        if known_estimate(scene.cache, change.key) > budget:
            continue
        most = budget + scene.mix.beyond_budget
        estimate = join(scene.problem, scene.ledger, work, kept, taken, most, work.trial)
        note(variation, change.key, min(estimate, most + 1))
        if estimate <= budget:
            work.walker = work.trial
            return index + 1, estimate - worth
    return CHANGES_AHEAD, loss


@inlined
def _search(scene: Scene, variation: Record, worths: Worths, lowest_price: float) -> None:
    work, route, trial = scene.work, scene.work.walker, scene.work.trial
    work.walker = variation.route
    work.moves += 1
    first_key, first_base = route.key, route.base
    price = scene.ledger.firms[scene.ledger.firm_of_base[route.base]].price
    route.estimate = cost_of(scene.problem, route)
    loss = route.estimate - _worth(scene, worths, price, (route, all_of(route)))
    variation.route.ride_count, least_loss, priced_loss, steps = 0, scene.mix.temperature, math.inf, 0
    while True:
        if loss < least_loss and loss != priced_loss:  # also the first route: the new prices may favour another base
            work.trial, priced_loss = route, loss
            budget = route.estimate + least_loss - loss + (price - lowest_price) * route.paid_m
            if complete(scene.problem, scene.ledger, work, trial, budget) < math.inf:
                exact_loss = loss + work.best_total - price * trial.paid_m - trial.estimate
                if exact_loss < least_loss and (trial.key != first_key or trial.base != first_base):
                    variation.route, least_loss = trial, exact_loss
        if steps >= STEPS:
            return
        used, loss = _step(scene, variation, worths, price, loss)
        steps += used


@hot_kernel
def vary(
    scene: Scene, variations: Records, queue: NDArray[np.intp], worths: Worths, turns: NDArray[np.int64], seed: int
) -> None:
    """Replace each route by the best other that its search meets, or by an empty one. Every thread calls this."""
    lowest_price = math.inf
    for firm in range(len(scene.ledger.firms)):
        lowest_price = min(lowest_price, scene.ledger.firms[firm].price)
    while True:
        first = SEARCHES_A_TURN * increment(turns, 0)
        if first >= len(queue):
            return
        for index in range(first, min(first + SEARCHES_A_TURN, len(queue))):
            scene.work.random_state = scramble(seed + index)
            _search(scene, variations[queue[index]], worths, lowest_price)


@hot_kernel
def learn(cache: Records, variations: Records) -> None:
    for number in range(len(variations)):
        following = variations[(number + 1) % len(variations)]
        for index in range(following.note_count):
            look_ahead(cache, following.notes[index].key)
        write_notes(cache, variations[number])
