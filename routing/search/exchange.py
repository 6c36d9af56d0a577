"""The moves between two routes. Each only chooses which rides go from either route to the other."""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from routing.jit import inlined, inner_kernel
from routing.search.drafts import draw_threshold, join, key_of, known_estimate, remember, settle, worth
from routing.search.ledger import Ledger
from routing.search.neighbours import Neighbours, conflicts
from routing.search.problem import Problem, Record
from routing.search.route import Solution, all_of


@inlined
def can_join(neighbours: Neighbours, one: Record, one_mask: int, other: Record, other_mask: int) -> bool:
    while one_mask and other_mask:
        if conflicts(neighbours, one.rides[trailing_zeros(one_mask)], other) & other_mask:
            return False
        one_mask &= one_mask - 1
    return True


@inner_kernel
def exchange(
    problem: Problem,
    ledger: Ledger,
    solution: Solution,
    work: Record,
    ours: Record,
    given: int,
    theirs: Record,
    taken: int,
    temperature: float,
) -> bool:
    """Try giving some of our rides to their route and taking some of theirs. Their route may be empty."""
    we_keep, they_keep = all_of(ours) ^ given, all_of(theirs) ^ taken
    their_key = key_of(theirs, they_keep) ^ key_of(ours, given)
    our_key = key_of(ours, we_keep) ^ key_of(theirs, taken)
    their_least, our_least = known_estimate(work, their_key), known_estimate(work, our_key)
    work.counts[26] += 1
    if their_least + our_least == math.inf:
        return False
    threshold = draw_threshold(work, temperature)
    budget = worth(problem, ledger, ours) + worth(problem, ledger, theirs) + threshold
    if their_least + our_least > budget:
        return False
    work.counts[27] += 1

    their_new = join(problem, ledger, work, theirs, they_keep, ours, given, math.inf, work.drafts[0])
    remember(work, their_key, their_new)
    if their_new + our_least > budget:
        return False
    our_new = join(problem, ledger, work, ours, we_keep, theirs, taken, math.inf, work.drafts[1])
    remember(work, our_key, our_new)
    if their_new + our_new > budget:
        return False
    work.draft_count, work.replaced_count = 2, 2 if theirs.ride_count else 1
    work.replaced[0], work.replaced[1] = ours.rides[0], theirs.rides[0]
    return settle(problem, ledger, solution, work, budget - their_new - our_new, threshold)
