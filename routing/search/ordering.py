"""Branch and prune over the orders of a route's stops.

The stops come in chains, whose own order is kept. With one chain per ride this finds the best order of a set of rides.
With two chains it joins parts of two routes, far more quickly. With one it prices a given order.
"""

import math

from routing.jit import inlined, inner_kernel
from routing.model.travel import UNREACHABLE_S
from routing.search.cache import key_of
from routing.search.intrinsics import boolean, int64, prefetch, trailing_zeros
from routing.search.ledger import Ledger
from routing.search.pricing import choose_base, estimate_order
from routing.search.problem import LOAD_LIMIT, NEVER, WHOLE_VEHICLE, Problem, Record
from routing.search.route import MOST_RIDES, Part, all_of, count_bits, is_dropoff, stop_at, weigh
from routing.search.workspace import END_OF_CHAIN

ALL_TYPES = 0xFFFF
STEPS_TO_JOIN = 2000


@inlined
def clear_chains(work: Record) -> None:
    work.chain_count = work.link_count = 0


@inner_kernel
def add_chain(problem: Problem, work: Record, route: Record, mask: int) -> None:
    """Add the stops of some of a route's rides, in the order that they have there."""
    if mask == 0:
        return
    links = work.links
    head = end = work.link_count
    for position in range(2 * route.ride_count):
        links[end].stop = stop_at(route, position)
        end += mask >> (route.order[position] >> 1) & 1  # without a branch: a stop outside the mask is overwritten
    links[end].stop, links[end].earliest, links[end].due = END_OF_CHAIN, NEVER + 1, NEVER
    work.heads[work.chain_count] = head
    work.chain_count += 1
    work.link_count = end + 1

    last = problem.stops[links[end - 1].stop]
    leg_s, rest_cost = int(last.nearest_base_s), int(last.nearest_base_cost)
    due, rest_s = NEVER, 0
    for number in range(end - 1, head - 1, -1):
        link = links[number]
        stop = problem.stops[link.stop]
        due = min(stop.latest, due - leg_s - stop.service_s)
        rest_s += leg_s + stop.service_s
        link.earliest, link.due, link.rest_s, link.rest_cost = stop.earliest, due, rest_s, rest_cost
        if number > head:
            leg_s = int(problem.drive_s[links[number - 1].stop, link.stop])
            rest_cost += problem.drive_cost[links[number - 1].stop, link.stop]


@inlined
def _next_chains(problem: Problem, work: Record, depth: int, budget: float) -> int:
    """A bit per chain that may go on from here; none if some chain can no longer be on time and within the budget."""
    here = work.path[depth]
    due = NEVER
    for chain in range(work.chain_count):
        due = min(due, work.links[work.heads[chain]].due)
    first = problem.stops[work.path[1].stop]
    chains = 0
    for chain in range(work.chain_count):
        link = work.links[work.heads[chain]]
        if link.earliest > due:
            continue
        if depth > 0:
            leg_s = problem.drive_s[here.stop, link.stop]
            busy_s = here.done_s + leg_s
            if here.floor + busy_s > link.due or leg_s == UNREACHABLE_S:
                return 0
            wait_s = max(0, max(here.floor, link.earliest - busy_s) - min(here.ceiling, link.due - busy_s))
            least_s = first.nearest_base_s + busy_s + wait_s + link.rest_s
            drive_cost = here.drive_cost + problem.drive_cost[here.stop, link.stop] + link.rest_cost
            if weigh(problem, least_s, first.nearest_base_cost + drive_cost) > budget:
                return 0
        chains |= 1 << chain
    return chains


@inlined
def _visit(problem: Problem, work: Record, depth: int, chain: int) -> bool:
    """Write a chain's next stop as step `depth` + 1, and say whether the rules allow it there."""
    here, step, link = work.path[depth], work.path[depth + 1], work.links[work.heads[chain]]
    stop = problem.stops[link.stop]
    busy_s = drive_cost = 0
    if depth > 0:
        busy_s = here.done_s + problem.drive_s[here.stop, link.stop]
        busy_s += problem.limits.cleaning_s if here.sharing == 0 else 0
        drive_cost = here.drive_cost + problem.drive_cost[here.stop, link.stop]
    step.stop, step.chain = link.stop, chain
    step.busy_s, step.done_s, step.drive_cost = busy_s, busy_s + stop.service_s, drive_cost
    step.floor = max(here.floor, stop.earliest - busy_s)
    step.ceiling = min(here.ceiling, stop.latest - busy_s)
    step.paid_m = here.paid_m + stop.paid_m
    step.seats, step.places = here.seats + stop.seats, here.places + stop.places
    step.front_seats, step.sharing = here.front_seats + stop.front_seats, here.sharing + stop.sharing
    if step.floor + busy_s > link.due:
        return False
    if is_dropoff(link.stop):
        step.vehicle_types, step.pickup_step = here.vehicle_types, work.step_of_pickup[link.stop >> 1]
        pickup = work.path[step.pickup_step]
        if stop.places and problem.limits.last_in_first_out and here.places != pickup.places:
            return False  # a wheelchair that came in later stands in the way
        return busy_s - pickup.busy_s <= stop.most_after_pickup_s
    if step.front_seats > 1 or step.sharing > WHOLE_VEHICLE or max(step.seats, step.places) >= LOAD_LIMIT:
        return False
    work.step_of_pickup[link.stop >> 1] = depth + 1
    step.vehicle_types = here.vehicle_types & problem.limits.types_for_load[step.places, step.seats]
    return step.vehicle_types != 0


@inlined
def _copy_order(work: Record, stop_count: int, into: Record) -> None:
    ride_count = 0
    for number in range(1, stop_count + 1):
        step = work.path[number]
        if is_dropoff(step.stop):
            into.order[number - 1] = 2 * work.path[step.pickup_step].place + 1
        else:
            step.place = ride_count
            into.rides[ride_count] = step.stop >> 1
            into.order[number - 1] = 2 * ride_count
            ride_count += 1
    into.ride_count, into.paid_m = ride_count, work.path[stop_count].paid_m
    into.key = key_of(into, all_of(into))


@inner_kernel
def best_order(
    problem: Problem, ledger: Ledger, work: Record, budget: float, most_steps: int, with_base: bool, into: Record
) -> float:
    """Write the cheapest interleaving of the chains to `into`. Returns its cost, or infinity if over the budget.

    Without `with_base` the cost is an estimate. With it the route is complete, and beats `work.best_total`.
    """
    stop_count = work.stop_count = work.link_count - work.chain_count
    root = work.path[0]
    root.floor, root.ceiling, root.vehicle_types = -NEVER, NEVER, ALL_TYPES
    best = math.inf
    depth = forks = int64(0)
    chains = _next_chains(problem, work, depth, budget)
    for _ in range(most_steps):
        if chains == 0:
            if forks == 0:
                break
            while chains == 0:
                work.heads[work.path[depth].chain] -= 1
                depth -= 1
                chains = work.path[depth].untried
            forks -= 1
        chain = trailing_zeros(chains)
        chains &= chains - 1
        if not _visit(problem, work, depth, chain):
            continue
        work.path[depth].untried = chains
        forks += chains != 0
        work.heads[chain] += 1
        depth += 1
        if depth < stop_count:
            chains = _next_chains(problem, work, depth, budget)
            continue
        chains = 0
        cost = choose_base(problem, ledger, work, budget, into) if with_base else estimate_order(problem, work, budget)
        if cost <= budget and cost < math.inf:
            best = budget = cost
            _copy_order(work, stop_count, into)
    return best


@inlined
def _prefetch_legs(problem: Problem, work: Record) -> None:
    """Fetch the legs that joining two chains is likely to need. Read one by one, each would wait for memory."""
    links, width = work.links, len(problem.drive_s)
    ours, theirs = 0, work.heads[work.chain_count - 1]
    first = links[ours if links[ours].earliest < links[theirs].earliest else theirs].stop
    prefetch(problem.drive_s, links[work.link_count - 2].stop * width + first)
    if work.chain_count == 1:
        return
    prefetch(problem.drive_s, links[theirs - 2].stop * width + first)
    while links[ours].stop != END_OF_CHAIN and links[theirs].stop != END_OF_CHAIN:
        if links[ours + 1].due > links[theirs].earliest and links[theirs + 1].due > links[ours].earliest:
            prefetch(problem.drive_s, links[ours].stop * width + links[theirs].stop)
            prefetch(problem.drive_s, links[theirs].stop * width + links[ours].stop)
        ours_first = links[ours + 1].earliest < links[theirs + 1].earliest
        ours, theirs = ours + ours_first, theirs + 1 - ours_first


@inlined
def join(problem: Problem, ledger: Ledger, work: Record, one: Part, other: Part, budget: float, into: Record) -> float:
    """Draft one route of parts of two. Returns its estimate, or infinity if that is over the budget."""
    (ours, our_mask), (theirs, their_mask) = one, other
    clear_chains(work)
    add_chain(problem, work, ours, int64(our_mask))
    if work.link_count // 2 + count_bits(their_mask) > MOST_RIDES:
        return math.inf
    add_chain(problem, work, theirs, int64(their_mask))
    if work.chain_count == 0:
        into.ride_count, into.estimate = 0, 0.0
        return 0.0
    _prefetch_legs(problem, work)
    into.estimate = best_order(problem, ledger, work, budget, int64(STEPS_TO_JOIN), boolean(False), into)
    return into.estimate


@inner_kernel
def complete(problem: Problem, ledger: Ledger, work: Record, route: Record, budget: float) -> float:
    """Give a route, in the order it has, its base, vehicle and breaks. Returns its cost, or infinity."""
    clear_chains(work)
    add_chain(problem, work, route, all_of(route))
    work.best_total = math.inf
    return best_order(problem, ledger, work, budget, int64(STEPS_TO_JOIN), boolean(True), route)


@inner_kernel
def reorder(problem: Problem, ledger: Ledger, work: Record, route: Record, budget: float, most_steps: int) -> float:
    """Try all orders of a route's rides from all bases, and take one that beats `work.best_total`."""
    clear_chains(work)
    for place in range(route.ride_count):
        add_chain(problem, work, route, 1 << place)
    return best_order(problem, ledger, work, budget, most_steps, boolean(True), route)
