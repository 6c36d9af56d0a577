"""Drawing moves: a ride, a neighbour of it in another route, and what the two routes trade."""

import math

from routing.jit import hot_kernel
from routing.search.drafts import Group, draw_threshold, settle
from routing.search.exchange import can_join, exchange
from routing.search.ledger import Ledger
from routing.search.neighbours import Neighbours, conflicts
from routing.search.problem import Problem, Record
from routing.search.route import Solution, all_of, place_of
from routing.search.ruin import ruin_and_recreate
from routing.search.workspace import random_below, random_fraction

CREATE, MOVE, SWAP, TAILSWAP, KEMPE, CROSS = range(6)


@hot_kernel
def make_moves(
    problem: Problem,
    neighbours: Neighbours,
    ledger: Ledger,
    solution: Solution,
    group: Group,
    work: Record,
    rounds: int,
    temperature: float,
    knobs,
) -> None:
    for _ in range(rounds):
        ride = group.rides[random_below(work, len(group.rides))]
        if random_fraction(work) < knobs[6]:
            work.moves += 1
            work.counts[6] += 1
            work.counts[16] += ruin_and_recreate(
                problem, neighbours, ledger, solution, group, work, ride, temperature, knobs
            )
        if random_fraction(work) < knobs[7]:
            work.moves += 1
            work.drafts[0] = solution.routes[solution.route_of[ride]]
            work.draft_count = work.replaced_count = 1
            work.replaced[0] = solution.route_of[ride]
            work.counts[7] += 1
            work.counts[17] += settle(problem, ledger, solution, work, math.inf, draw_threshold(work, temperature))
        for _ in range(int(knobs[8])):
            ours = solution.routes[solution.route_of[ride]]
            place = place_of(ours, ride)
            pick = random_fraction(work)
            kind = 0
            while pick >= knobs[kind]:
                kind += 1
            given, taken = 1 << place, 0
            if kind == CREATE:
                work.single.ride_count = 0
                theirs = work.single
                if random_fraction(work) < knobs[18]:
                    given = all_of(ours) >> place << place
            else:
                near = neighbours.lookalikes[ride] if kind == SWAP else neighbours.partners[ride]
                other = ride
                for _ in range(8):
                    u = random_fraction(work)
                    other = near[int(len(near) * u * (1 - knobs[9] + knobs[9] * u))]
                    if group.group_of[other] == group.number:
                        break
                if group.group_of[other] != group.number or solution.route_of[other] == ours.rides[0]:
                    continue
                theirs = solution.routes[solution.route_of[other]]
                their_place = place_of(theirs, other)
                if kind == SWAP:
                    taken = 1 << their_place
                elif kind == TAILSWAP or kind == CROSS:
                    after = problem.stops[2 * ride].latest <= problem.stops[2 * other].latest
                    given = all_of(ours) >> (place + after) << (place + after)
                    taken = all_of(theirs) >> (their_place + 1 - after) << (their_place + 1 - after)
                    if kind == CROSS:
                        ours_n, theirs_n = random_below(work, 4), 1 + random_below(work, 3)
                        if after:
                            given &= (1 << (place + 1 + ours_n)) - 1
                            taken &= (1 << (their_place + theirs_n)) - 1
                        else:
                            given = ((1 << place) - 1) >> max(0, place - ours_n) << max(0, place - ours_n)
                            lo = max(0, their_place + 1 - theirs_n)
                            taken = ((2 << their_place) - 1) >> lo << lo
                elif kind == KEMPE:
                    taken = conflicts(neighbours, ride, theirs)
                    for _ in range(int(knobs[19])):
                        for p in range(theirs.ride_count):
                            if taken >> p & 1:
                                given |= conflicts(neighbours, theirs.rides[p], ours)
                        for p in range(ours.ride_count):
                            if given >> p & 1:
                                taken |= conflicts(neighbours, ours.rides[p], theirs)
            we_keep, they_keep = all_of(ours) ^ given, all_of(theirs) ^ taken
            if we_keep == 0 and they_keep == 0 or given == 0 and taken == 0:
                continue
            work.moves += 1
            work.counts[kind] += 1
            if can_join(neighbours, ours, given, theirs, they_keep) and can_join(
                neighbours, theirs, taken, ours, we_keep
            ):
                work.counts[10 + kind] += exchange(
                    problem, ledger, solution, work, ours, given, theirs, taken, temperature
                )
