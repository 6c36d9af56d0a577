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
from routing.search.intrinsics import increment, trailing_zeros
from routing.search.neighbours import conflicts
from routing.search.ordering import complete, join
from routing.search.problem import Record, Records
from routing.search.route import Part, all_of, make_single
from routing.search.workspace import MOST_NOTES, random_below, random_fraction, scramble

DROP_CHANCE, SWAP_CHANCE = 0.1, 0.3  # the other changes add a partner, in place of the rides that it clashes with
STEPS = MOST_NOTES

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
def _draw_change(scene: Scene, worths: Worths, route: Record) -> tuple[int, int]:
    """The masks of the rides to keep, and of `work.single` to take."""
    work, neighbours = scene.work, scene.neighbours
    place, draw = random_below(work, route.ride_count), random_fraction(work)
    if draw < DROP_CHANCE:
        return all_of(route) ^ 1 << place, 0
    swap = draw < DROP_CHANCE + SWAP_CHANCE
    near = neighbours.lookalikes if swap else neighbours.partners
    other = near[route.rides[place], int(near.shape[1] * random_fraction(work) ** 2)]
    if worths[other] == -math.inf:
        return 0, 0
    make_single(work.single, other)
    return all_of(route) & ~(conflicts(neighbours, other, route) | swap << place), 1


@inlined
def _search(scene: Scene, variation: Record, worths: Worths) -> None:
    """The first step changes nothing, but may find a better base at today's prices."""
    problem, ledger, work = scene.problem, scene.ledger, scene.work
    work.walker = variation.route
    route, trial, variation.route.ride_count = work.walker, work.trial, 0
    first_key, first_base, price = route.key, route.base, ledger.firms[ledger.firm_of_base[route.base]].price
    loss, least_loss = math.inf, scene.mix.temperature
    for step in range(STEPS):
        kept, taken = _draw_change(scene, worths, route) if step else (all_of(route), 0)
        key = route.key ^ key_of(route, all_of(route) ^ kept) ^ key_of(work.single, taken)
        if kept | taken == 0 or (step and key == route.key):
            continue
        work.moves += 1
        look_ahead(scene.cache, key)
        worth = _worth(scene, worths, price, (route, kept)) + _worth(scene, worths, price, (work.single, taken))
        budget = worth + loss + draw_threshold(scene)
        if step and known_estimate(scene.cache, key) > budget:
            continue
        most = budget + scene.mix.beyond_budget
        estimate = join(problem, ledger, work, (route, kept), (work.single, taken), most, trial)
        note(variation, key, min(estimate, most + 1))
        if estimate == math.inf or estimate > budget:
            continue
        work.walker, loss = trial, estimate - worth
        if loss < least_loss and complete(problem, ledger, work, trial, math.inf) < math.inf:
            exact_loss = work.best_total - price * trial.paid_m - worth  # its base may be of a firm with another price
            if exact_loss < least_loss and (key != first_key or trial.base != first_base):
                variation.route, least_loss = trial, exact_loss


@hot_kernel
def vary(scene: Scene, variations: Records, worths: Worths, begun: NDArray[np.int64], seed: int) -> None:
    """Replace each route by the best other that its search meets, or by an empty one. Every thread calls this."""
    while True:
        number = increment(begun, 0)
        if number >= len(variations):
            return
        scene.work.random_state = scramble(seed + number)
        _search(scene, variations[number], worths)


@hot_kernel
def learn(cache: Records, variations: Records) -> None:
    for number in range(len(variations)):
        write_notes(cache, variations[number])
