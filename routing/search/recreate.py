"""Puts one ride back where it costs least: into a draft, a partner's route or a route of its own."""

import math

from routing.jit import inlined, inner_kernel
from routing.search.cache import key_of, known_estimate, look_ahead, note
from routing.search.drafts import ThreadState, removal_gain
from routing.search.neighbours import conflicts
from routing.search.openings import clear_openings, insert, list_openings, may_need_break, outlined_cost
from routing.search.ordering import join
from routing.search.outline import leaves_time, outline_of
from routing.search.problem import NEVER, Record
from routing.search.route import MOST_RIDES, NO_ROUTE, UNSERVED_COST, Part, all_of, make_single, unserved_cost
from routing.search.workspace import MOST_OPENINGS, random_fraction

SKIP = 0.02  # a chance that keeps two tries at one ride from being the same
NO_HOST = 1 << 20  # a host is a route's number, or the complement of a draft's
Insertion = tuple[int, float]  # the host, and what the ride adds to it


@inlined
def replace(proposal: Record, route_number: int) -> None:
    """The next draft takes this route's place."""
    proposal.replaced[proposal.replaced_count] = route_number
    proposal.replaced_count += 1
    proposal.draft_count += 1


@inlined
def number_draft(work: Record, route: Record) -> None:
    """Give it a number that no other has, by which its outline is known."""
    work.drafted += 1
    route.made_in = -work.drafted


@inlined
def draft(state: ThreadState, one: Part, other: Part, budget: float, into: Record) -> float:
    estimate = join(state.problem, state.ledger, state.work, one, other, budget, into)
    number_draft(state.work, into)
    return estimate


@inner_kernel
def draft_in_order(state: ThreadState, route: Record, budget: float) -> float:
    """Give a route that has only its order an estimate. Its outline is needed anyway, and mostly tells enough."""
    problem, limits = state.problem, state.problem.limits
    if route.ride_count and not (limits.late_price or limits.electric_types or limits.cleaning_s):
        number_draft(state.work, route)
        outline = outline_of(problem, state.work, route)
        route.estimate = outlined_cost(problem, outline)
        if route.estimate > budget or route.estimate == NEVER or not leaves_time(outline):
            return math.inf
        if not may_need_break(problem, outline):
            return route.estimate
    return draft(state, (route, all_of(route)), (route, 0), budget, route)


@inlined
def _route(state: ThreadState, proposal: Record, host: int) -> Record:
    return proposal.drafts[~host] if host < 0 else state.solution.routes[host]


@inlined
def _host_gain(state: ThreadState, proposal: Record, host: int) -> float:
    return proposal.drafts[~host].estimate if host < 0 else removal_gain(state, state.solution.routes[host])


@inlined
def _list_hosts(state: ThreadState, proposal: Record, ride: int) -> int:
    """Put in `work.hosts` the drafts, and the untouched routes of the ride's partners."""
    work, count = state.work, 0
    for number in range(proposal.draft_count):
        work.hosts[count] = ~number
        count += proposal.drafts[number].ride_count > 0
    work.stamp += 1
    for index in range(proposal.replaced_count):
        work.seen[proposal.replaced[index]] = work.stamp
    for partner in state.neighbours.partners[ride]:
        number = state.solution.route_of[partner]
        if number != NO_ROUTE:
            work.hosts[count] = number
            count += work.seen[number] != work.stamp
            work.seen[number] = work.stamp
    return count


@inner_kernel
def _join_each(state: ThreadState, proposal: Record, ride: int, host_count: int, most_added: float) -> Insertion:
    """For short routes, whose sets come up again and again, so that the cache mostly has the answer."""
    work, count, chosen = state.work, 0, NO_HOST
    for index in range(host_count):
        host = work.hosts[index]
        route = _route(state, proposal, host)
        if conflicts(state.neighbours, ride, route) == 0:
            look_ahead(state.cache, route.key ^ work.single.key)
            work.hosts[count] = host
            count += 1
    for index in range(count):
        host = work.hosts[index]
        route, before = _route(state, proposal, host), _host_gain(state, proposal, host)
        key, budget = route.key ^ work.single.key, before + most_added
        if before >= UNSERVED_COST or known_estimate(state.cache, key) > budget or random_fraction(work) < SKIP:
            continue
        after = join(state.problem, state.ledger, work, (route, all_of(route)), (work.single, 1), budget, work.trial)
        note(proposal, key, min(after, budget + 1))
        if after < budget:
            chosen, most_added = host, after - before
            proposal.drafts[proposal.draft_count] = work.trial
    return chosen, most_added


@inner_kernel
def _try_openings(state: ThreadState, proposal: Record, ride: int, host_count: int, most_added: float) -> Insertion:
    """For long routes: list the openings of all hosts, and try only the cheapest."""
    work, chosen = state.work, NO_HOST
    work.moves += host_count
    clear_openings(work, most_added)
    for index in range(host_count):
        host = work.hosts[index]
        route, before = _route(state, proposal, host), _host_gain(state, proposal, host)
        if before < UNSERVED_COST and route.ride_count < MOST_RIDES:
            outline = outline_of(state.problem, work, route)
            list_openings(state.problem, work, outline, ride, host, before)
    for rank in range(MOST_OPENINGS):
        opening = work.openings[rank]
        if opening.least_added >= most_added:
            break
        if random_fraction(work) < SKIP:
            continue
        route, before = _route(state, proposal, opening.choice), _host_gain(state, proposal, opening.choice)
        insert(route, ride, opening, work.trial)
        added = draft_in_order(state, work.trial, before + most_added) - before
        if added < most_added:
            chosen, most_added = opening.choice, added
            proposal.drafts[proposal.draft_count] = work.trial
    return chosen, most_added


@inlined
def put_back(state: ThreadState, proposal: Record, ride: int, spare: float) -> float:
    """Returns what the ride adds. The best route so far is kept as the next draft."""
    work, best = state.work, proposal.drafts[proposal.draft_count]
    make_single(work.single, ride)
    work.single.key = key_of(work.single, 1)
    alone = draft(state, (work.single, 1), (work.single, 0), math.inf, best)
    if work.unused_vehicles <= 0:
        alone = best.estimate = unserved_cost(state.problem, ride)
    host_count = _list_hosts(state, proposal, ride)
    if state.mix.long_routes:
        host, added = _try_openings(state, proposal, ride, host_count, min(alone, spare))
    else:
        host, added = _join_each(state, proposal, ride, host_count, min(alone, spare))
    if host == NO_HOST:
        proposal.draft_count += 1
        work.unused_vehicles -= work.unused_vehicles > 0
        return alone
    if host < 0:
        proposal.drafts[~host] = best
    else:
        replace(proposal, host)
    return added
