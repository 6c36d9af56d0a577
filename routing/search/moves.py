"""A round: some moves around one random ride, up to the first that is good enough to propose."""

import math

from routing.jit import inlined, inner_kernel
from routing.search.cache import key_of, known_estimate, look_ahead, note
from routing.search.drafts import Scene, draw_threshold, settle, worth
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
def _route(scene: Scene, number: int) -> Record:
    return scene.work.empty if number == NO_ROUTE else scene.solution.routes[number]


@inlined
def _draw_trade(scene: Scene, ours: Record, place: int, trade: Record) -> bool:
    """Returns whether the trade would change anything."""
    work, neighbours = scene.work, scene.neighbours
    draw, kind = random_fraction(work), CREATE
    for lower in range(RUN_SWAP):
        kind += draw >= scene.mix.kind_below[lower]
    if kind == CREATE:
        trade.their_route, trade.given, trade.taken = NO_ROUTE, create(work, ours, place), 0
        return trade.given != all_of(ours)

    near = neighbours.lookalikes if kind == SWAP else neighbours.partners
    other = near[ours.rides[place], int(near.shape[1] * random_fraction(work) ** 2)]  # squared, to favour the best
    trade.their_route = scene.solution.route_of[other]
    if trade.their_route == NO_ROUTE or trade.their_route == ours.rides[0]:
        return False
    theirs = scene.solution.routes[trade.their_route]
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
def _list_trades(scene: Scene, ours: Record, place: int) -> int:
    """Draw a round's trades, and keep those without a clash. Drawing all first lets their cache reads overlap."""
    count = 0
    for _ in range(TRADES_A_ROUND):
        trade = scene.work.trades[count]
        if not _draw_trade(scene, ours, place, trade):
            continue
        scene.work.moves += 1
        theirs, given, taken = _route(scene, trade.their_route), trade.given, trade.taken
        if not can_join(scene.neighbours, (ours, given), (theirs, all_of(theirs) ^ taken)):
            continue
        if can_join(scene.neighbours, (theirs, taken), (ours, all_of(ours) ^ given)):
            traded = key_of(ours, given) ^ key_of(theirs, taken)
            trade.our_key, trade.their_key = ours.key ^ traded, theirs.key ^ traded
            look_ahead(scene.cache, trade.our_key)
            look_ahead(scene.cache, trade.their_key)
            count += 1
    return count


@inner_kernel
def _try_trade(scene: Scene, proposal: Record, ours: Record, theirs: Record, trade: Record, budget: float) -> bool:
    problem, ledger, work = scene.problem, scene.ledger, scene.work
    their_least, our_least = known_estimate(scene.cache, trade.their_key), known_estimate(scene.cache, trade.our_key)
    ours_first = our_least == 0 and their_least > 0  # the one that the cache does not know may decide alone
    for turn in range(2):
        if ours_first == (turn == 0):
            keep, get = (ours, all_of(ours) ^ trade.given), (theirs, trade.taken)
            most = budget - their_least + scene.mix.beyond_budget
            our_least = join(problem, ledger, work, keep, get, most, proposal.drafts[1])
            note(proposal, trade.our_key, min(our_least, most + 1))
        else:
            keep, get = (theirs, all_of(theirs) ^ trade.taken), (ours, trade.given)
            most = budget - our_least + scene.mix.beyond_budget
            their_least = join(problem, ledger, work, keep, get, most, proposal.drafts[0])
            note(proposal, trade.their_key, min(their_least, most + 1))
        if their_least + our_least > budget:
            return False
    proposal.draft_count, proposal.replaced_count = 2, 1 if trade.their_route == NO_ROUTE else 2
    proposal.replaced[0], proposal.replaced[1] = ours.rides[0], trade.their_route
    return settle(scene, proposal, budget - their_least - our_least)


@inlined
def _rebase(scene: Scene, proposal: Record, route: Record) -> bool:
    """The same route from whichever base is best now that the firms' totals have moved."""
    proposal.draft_count = proposal.replaced_count = 1
    proposal.drafts[0] = route
    proposal.replaced[0], proposal.threshold = route.rides[0], 0.0
    return settle(scene, proposal, math.inf)


@inlined
def propose(scene: Scene, proposal: Record) -> bool:
    work, (routes, route_of) = scene.work, scene.solution
    ride = random_below(work, len(route_of))
    if route_of[ride] == NO_ROUTE:
        return False
    ours = routes[route_of[ride]]
    if scene.mix.long_routes or random_fraction(work) < RUIN_CHANCE:
        work.moves += 1
        if ruin_and_recreate(scene, proposal, ride):
            return True
    if len(scene.ledger.firm_of_base) > 1 and random_fraction(work) < REBASE_CHANCE and _rebase(scene, proposal, ours):
        return True
    if scene.mix.long_routes:
        return False

    proposal.threshold = draw_threshold(scene)
    our_budget = worth(scene, ours) + proposal.threshold
    for index in range(_list_trades(scene, ours, place_of(ours, ride))):
        trade = work.trades[index]
        theirs = _route(scene, trade.their_route)
        budget = our_budget + worth(scene, theirs)
        least = known_estimate(scene.cache, trade.our_key) + known_estimate(scene.cache, trade.their_key)
        if least <= budget and _try_trade(scene, proposal, ours, theirs, trade, budget):
            return True
    return False
