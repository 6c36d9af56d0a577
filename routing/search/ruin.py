"""Ruin and recreate: take a few rides out of nearby routes, and put each back where it costs least."""

import math

from routing.jit import inlined, inner_kernel
from routing.search.drafts import Group, draw_threshold, join, key_of, known_estimate, remember, settle, worth
from routing.search.ledger import Ledger
from routing.search.neighbours import Neighbours, conflicts
from routing.search.problem import Problem, Record
from routing.search.route import NO_BASE, UNSERVED_COST, Solution, all_of, make_single, place_of
from routing.search.workspace import MOST_DRAFTS, random_below, random_fraction, scramble


@inlined
def _is_replaced(work: Record, route_number: int) -> bool:
    for number in range(work.replaced_count):
        if work.replaced[number] == route_number:
            return True
    return False


@inner_kernel
def ruin_and_recreate(
    problem: Problem,
    neighbours: Neighbours,
    ledger: Ledger,
    solution: Solution,
    group: Group,
    work: Record,
    seed_ride: int,
    temperature: float,
    knobs,
) -> bool:
    threshold = draw_threshold(work, temperature)
    spare = threshold
    work.draft_count = work.replaced_count = 0
    removed_count = 0
    route_count = 1 + random_below(work, int(knobs[10]))
    near = neighbours.lookalikes[seed_ride] if random_fraction(work) < knobs[11] else neighbours.partners[seed_ride]
    for rank in range(-1, len(near)):
        ride = seed_ride if rank < 0 else int(near[rank])
        if group.group_of[ride] != group.number or _is_replaced(work, solution.route_of[ride]):
            continue
        if rank >= 0 and random_fraction(work) < knobs[12]:
            continue
        route = solution.routes[solution.route_of[ride]]
        length = 1 + random_below(work, min(route.ride_count, int(knobs[13])))
        first = min(max(0, place_of(route, ride) - random_below(work, length)), route.ride_count - length)
        kept = all_of(route) ^ ((1 << length) - 1) << first
        spare += worth(problem, ledger, route)
        spare -= join(problem, ledger, work, route, kept, route, 0, math.inf, work.drafts[work.draft_count])
        if spare == -math.inf:
            return False
        for place in range(first, first + length):
            at = random_below(work, removed_count + 1)
            work.removed[removed_count] = work.removed[at]
            work.removed[at] = route.rides[place]
            removed_count += 1
        work.replaced[work.replaced_count] = route.rides[0]
        work.replaced_count += 1
        work.draft_count += 1
        if work.replaced_count == route_count:
            break

    single, trial, chosen = work.single, work.spare, work.chosen
    for number in range(removed_count):
        ride = work.removed[number]
        if work.draft_count == MOST_DRAFTS:
            return False
        make_single(single, ride)
        alone = join(problem, ledger, work, single, 1, single, 0, math.inf, chosen)
        if knobs[16]:
            alone = UNSERVED_COST
            for draft_number in range(work.draft_count):
                if work.drafts[draft_number].ride_count == 0:
                    alone = chosen.estimate
        added, into_draft, into_route = min(alone, spare), -1, -1
        work.stamp += 1
        for draft_number in range(work.replaced_count):
            work.seen[work.replaced[draft_number]] = work.stamp
        partners = neighbours.partners[ride]
        for rank in range(-work.draft_count, min(len(partners), int(knobs[14]))):
            if rank < 0:
                route_number = -1
                route = work.drafts[-1 - rank]
            else:
                if group.group_of[partners[rank]] != group.number:
                    continue
                route_number = solution.route_of[partners[rank]]
                if work.seen[route_number] == work.stamp:
                    continue
                work.seen[route_number] = work.stamp
                route = solution.routes[route_number]
            if route.ride_count == 0 or conflicts(neighbours, ride, route) or random_fraction(work) < knobs[15]:
                continue
            before = route.estimate if rank < 0 else worth(problem, ledger, route)
            if rank >= 0 and route.base == NO_BASE:
                continue
            key = key_of(route, all_of(route)) ^ scramble(ride + 1)
            if knobs[17] and known_estimate(work, key) > before + added:
                continue
            after = join(problem, ledger, work, route, all_of(route), single, 1, before + added, trial)
            remember(work, key, min(after, before + added + 1))
            if after < before + added:
                added, into_draft, into_route = after - before, -1 - rank, route_number
                work.drafts[work.draft_count] = trial
        if into_route >= 0:
            work.replaced[work.replaced_count] = into_route
            work.replaced_count += 1
            work.draft_count += 1
        elif into_draft >= 0:
            work.drafts[into_draft] = work.drafts[work.draft_count]
        elif alone <= spare:
            work.drafts[work.draft_count] = chosen
            work.draft_count += 1
            added = chosen.estimate
            if alone == UNSERVED_COST:
                work.drafts[work.draft_count - 1].estimate = added = UNSERVED_COST
        else:
            return False
        spare -= added
    return settle(problem, ledger, solution, work, spare, threshold)
