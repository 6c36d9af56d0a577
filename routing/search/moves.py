"""A round: some moves around one random ride, up to the first that is good enough to propose."""

import math

from routing.jit import inlined, inner_kernel
from routing.search.cache import key_of, known_estimate, look_ahead, note
from routing.search.drafts import ThreadState, complete_drafts, draw_threshold, removal_gain
from routing.search.neighbours import can_join
from routing.search.ordering import join
from routing.search.problem import Record
from routing.search.route import NO_ROUTE, all_of, place_of
from routing.search.ruin import ruin_and_recreate
from routing.search.trades import (
    CLASH_SWAP,
    CREATE,
    MOVE,
    RUN_SWAP,
    SWAP,
    TAILSWAP,
    clash_swap,
    create,
    run_swap,
    tailswap,
)
from routing.search.workspace import TRADES_A_ROUND, random_below, random_fraction

RUIN_CHANCE, REBASE_CHANCE = 0.2, 0.1


@inlined
def _route(state: ThreadState, number: int) -> Record:
    return state.work.empty if number == NO_ROUTE else state.solution.routes[number]


@inlined
def _draw_trade(state: ThreadState, ours: Record, place: int, trade: Record) -> bool:
    """Returns whether the trade would change anything."""
    work, neighbours = state.work, state.neighbours
    draw, kind = random_fraction(work), CREATE
    for lower in range(RUN_SWAP):
        kind += draw >= state.mix.kind_below[lower]
    if kind == CREATE:
        trade.their_route, trade.given, trade.taken = NO_ROUTE, create(work, ours, place), 0
        return trade.given != all_of(ours)

    near = neighbours.lookalikes if kind == SWAP else neighbours.partners
    other = near[ours.rides[place], int(near.shape[1] * random_fraction(work) ** 2)]  # squared, to favour the best
    trade.their_route = state.solution.route_of[other]
    if trade.their_route == NO_ROUTE or trade.their_route == ours.rides[0]:
        return False
    theirs = state.solution.routes[trade.their_route]
    if kind == MOVE:
        trade.given, trade.taken = 1 << place, 0
    elif kind == SWAP:
        trade.given, trade.taken = 1 << place, 1 << place_of(theirs, other)
    elif kind == CLASH_SWAP:
        trade.given, trade.taken = clash_swap(neighbours, ours, place, theirs)
    elif kind == TAILSWAP:
        trade.given, trade.taken = tailswap(ours, place, theirs, place_of(theirs, other))
    else:
        trade.given, trade.taken = run_swap(work, ours, place, theirs, place_of(theirs, other))
    return trade.given != all_of(ours) or trade.taken != all_of(theirs)


@inlined
def _list_trades(state: ThreadState, ours: Record, place: int) -> int:
    """Draw a round's trades, and keep those without a clash. Drawing all first lets their cache reads overlap."""
    count = 0
    for _ in range(TRADES_A_ROUND):
        trade = state.work.trades[count]
        if not _draw_trade(state, ours, place, trade):
            continue
        state.work.moves += 1
        theirs, given, taken = _route(state, trade.their_route), trade.given, trade.taken
        if not can_join(state.neighbours, (ours, given), (theirs, all_of(theirs) ^ taken)):
            continue
        if can_join(state.neighbours, (theirs, taken), (ours, all_of(ours) ^ given)):
            traded = key_of(ours, given) ^ key_of(theirs, taken)
            trade.our_key, trade.their_key = ours.key ^ traded, theirs.key ^ traded
            look_ahead(state.cache, trade.our_key)
            look_ahead(state.cache, trade.their_key)
            count += 1
    return count


@inner_kernel
def _exchange(state: ThreadState, proposal: Record, ours: Record, theirs: Record, trade: Record, budget: float) -> bool:
    problem, ledger, work = state.problem, state.ledger, state.work
    their_least, our_least = known_estimate(state.cache, trade.their_key), known_estimate(state.cache, trade.our_key)
    ours_first = our_least == 0 and their_least > 0  # the one that the cache does not know may decide alone
    for is_ours in (ours_first, not ours_first):
        if is_ours:
            keep, get = (ours, all_of(ours) ^ trade.given), (theirs, trade.taken)
            most = budget - their_least + state.mix.beyond_budget
            our_least = join(problem, ledger, work, keep, get, most, proposal.drafts[1])
            note(proposal, trade.our_key, min(our_least, most + 1))
        else:
            keep, get = (theirs, all_of(theirs) ^ trade.taken), (ours, trade.given)
            most = budget - our_least + state.mix.beyond_budget
            their_least = join(problem, ledger, work, keep, get, most, proposal.drafts[0])
            note(proposal, trade.their_key, min(their_least, most + 1))
        if their_least + our_least > budget:
            return False
    proposal.draft_count = 2
    proposal.replaced_count = 1 if trade.their_route == NO_ROUTE else 2
    proposal.replaced[0], proposal.replaced[1] = ours.rides[0], trade.their_route
    return complete_drafts(state, proposal, budget - their_least - our_least)


@inlined
def _rebase(state: ThreadState, proposal: Record, route: Record) -> bool:
    """The same route from whichever base is best now that the firms' totals have moved."""
    proposal.draft_count = proposal.replaced_count = 1
    proposal.drafts[0] = route
    proposal.replaced[0], proposal.threshold = route.rides[0], 0.0
    return complete_drafts(state, proposal, math.inf)


@inlined
def propose(state: ThreadState, proposal: Record) -> bool:
    work, (routes, route_of) = state.work, state.solution
    ride = random_below(work, len(route_of))
    if state.mix.focus_count and random_fraction(work) < state.mix.focus_chance:
        ride = state.mix.focus[random_below(work, state.mix.focus_count)]
    if route_of[ride] == NO_ROUTE:
        return False
    ours = routes[route_of[ride]]
    if state.mix.long_routes or random_fraction(work) < RUIN_CHANCE:
        work.moves += 1
        if ruin_and_recreate(state, proposal, ride):
            return True
    if len(state.ledger.firm_of_base) > 1 and random_fraction(work) < REBASE_CHANCE and _rebase(state, proposal, ours):
        return True
    if state.mix.long_routes:
        return False

    proposal.threshold = draw_threshold(state)
    our_budget = removal_gain(state, ours) + proposal.threshold
    for index in range(_list_trades(state, ours, place_of(ours, ride))):
        trade = work.trades[index]
        theirs = _route(state, trade.their_route)
        budget = our_budget + removal_gain(state, theirs)
        least = known_estimate(state.cache, trade.our_key) + known_estimate(state.cache, trade.their_key)
        if least <= budget and _exchange(state, proposal, ours, theirs, trade, budget):
            return True
    return False
