"""Ruin and recreate: take a few rides out of nearby routes, and put each back where it costs least."""

import math

from routing.jit import inlined, inner_kernel
from routing.search.drafts import ThreadState, complete_drafts, draw_threshold, removal_gain
from routing.search.neighbours import can_join
from routing.search.openings import copy_part
from routing.search.problem import Record
from routing.search.recreate import draft, draft_in_order, put_back, replace
from routing.search.route import NO_BASE, NO_ROUTE, all_of, place_of
from routing.search.workspace import MOST_DRAFTS, random_below, random_fraction

SKIP_NEIGHBOUR = 0.3  # a chance that keeps two tries at one ride from being the same


@inlined
def _ruin(state: ThreadState, proposal: Record, seed_ride: int) -> int:
    """Take runs of rides out of a few routes, into `work.removed` in random order. Returns how many."""
    work, mix, solution = state.work, state.mix, state.solution
    route_count = 1 + random_below(work, mix.most_routes_ruined)
    alike = random_fraction(work) < 0.5
    near = state.neighbours.lookalikes[seed_ride] if alike else state.neighbours.partners[seed_ride]
    removed_count = 0
    work.stamp += 1
    for rank in range(-1, len(near)):
        ride = seed_ride if rank < 0 else near[rank]
        number = solution.route_of[ride]
        if number == NO_ROUTE or work.seen[number] == work.stamp:
            continue
        if rank >= 0 and random_fraction(work) < SKIP_NEIGHBOUR:
            continue
        work.seen[number] = work.stamp
        route = solution.routes[number]
        length = 1 + random_below(work, min(route.ride_count, mix.longest_run_ruined))
        first = min(max(0, place_of(route, ride) - random_below(work, length)), route.ride_count - length)
        remains = work.remains[proposal.replaced_count]
        remains.head, remains.tail = (1 << first) - 1, all_of(route) & -(1 << first + length)
        for place in range(first, first + length):
            at = random_below(work, removed_count + 1)
            work.removed[removed_count] = work.removed[at]
            work.removed[at] = route.rides[place]
            removed_count += 1
        replace(proposal, number)
        if proposal.replaced_count == route_count:
            break
    return removed_count


@inner_kernel
def _draft_remains(state: ThreadState, proposal: Record, crossed: bool) -> float:
    """Draft what remains of each route; if `crossed`, the first two exchange their tails. Returns the saving."""
    work, routes, saving = state.work, state.solution.routes, 0.0
    work.unused_vehicles = work.free_vehicles
    for index in range(proposal.replaced_count):
        route, remains, into = routes[proposal.replaced[index]], work.remains[index], proposal.drafts[index]
        if crossed and index < 2:
            head, tail = (route, remains.head), (routes[proposal.replaced[1 - index]], work.remains[1 - index].tail)
            if not can_join(state.neighbours, head, tail):
                return -math.inf
            estimate = draft(state, head, tail, math.inf, into)
        else:
            copy_part(route, remains.head | remains.tail, into)
            estimate = draft_in_order(state, into, math.inf)
        if estimate == math.inf:
            return -math.inf
        saving += removal_gain(state, route) - into.estimate
        work.unused_vehicles += int(route.base != NO_BASE) - int(into.ride_count > 0)
    return saving


@inlined
def _is_new(state: ThreadState, route: Record) -> bool:
    if route.ride_count == 0:
        return False
    old = state.solution.routes[state.solution.route_of[route.rides[0]]]
    return old.key != route.key or old.estimate > route.estimate


@inner_kernel
def ruin_and_recreate(state: ThreadState, proposal: Record, seed_ride: int) -> bool:
    proposal.threshold = draw_threshold(state)
    proposal.draft_count = proposal.replaced_count = 0
    removed_count = _ruin(state, proposal, seed_ride)
    crossed = proposal.replaced_count > 1 and random_fraction(state.work) < state.mix.cross_chance
    spare = _draft_remains(state, proposal, crossed)
    if spare == -math.inf and crossed:
        spare = _draft_remains(state, proposal, not crossed)
    spare += proposal.threshold
    for number in range(removed_count):
        if spare < 0 or proposal.draft_count == MOST_DRAFTS:
            return False
        spare -= put_back(state, proposal, state.work.removed[number], spare)
    new_count = 0
    for number in range(proposal.draft_count):
        new_count += _is_new(state, proposal.drafts[number])
    return spare >= 0 and new_count > 0 and complete_drafts(state, proposal, spare)
