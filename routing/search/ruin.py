"""Ruin and recreate: take a few rides out of nearby routes, and put each back where it costs least."""

import math

from routing.jit import inlined, inner_kernel
from routing.search.cache import key_of, known_estimate, look_ahead, note
from routing.search.drafts import Scene, draw_threshold, settle, worth
from routing.search.neighbours import conflicts
from routing.search.ordering import join
from routing.search.problem import Record
from routing.search.route import NO_BASE, NO_ROUTE, UNSERVED_COST, all_of, make_single, place_of
from routing.search.workspace import MOST_DRAFTS, random_below, random_fraction

SKIP_NEIGHBOUR = 0.3  # chances that keep two tries at one ride from being the same
SKIP_HOST = 0.02


@inlined
def _replace(proposal: Record, route_number: int) -> None:
    """The next draft takes this route's place."""
    proposal.replaced[proposal.replaced_count] = route_number
    proposal.replaced_count += 1
    proposal.draft_count += 1


@inlined
def _ruin(scene: Scene, proposal: Record, seed_ride: int) -> tuple[int, float]:
    """Take runs of rides out of a few routes, into `work.removed` in random order. Returns how many, and the saving."""
    work, mix, solution = scene.work, scene.mix, scene.solution
    route_count = 1 + random_below(work, mix.most_routes_ruined)
    alike = random_fraction(work) < 0.5
    near = scene.neighbours.lookalikes[seed_ride] if alike else scene.neighbours.partners[seed_ride]
    removed_count, saving = 0, 0.0
    work.stamp += 1
    for rank in range(-1, len(near)):
        ride = seed_ride if rank < 0 else near[rank]
        number = solution.route_of[ride]
        if (
            number == NO_ROUTE
            or work.seen[number] == work.stamp
            or (rank >= 0 and random_fraction(work) < SKIP_NEIGHBOUR)
        ):
            continue
        work.seen[number] = work.stamp
        route = solution.routes[number]
        length = 1 + random_below(work, min(route.ride_count, mix.longest_run_ruined))
        first = min(max(0, place_of(route, ride) - random_below(work, length)), route.ride_count - length)
        kept, draft = all_of(route) ^ ((1 << length) - 1) << first, proposal.drafts[proposal.draft_count]
        saving += worth(scene, route) - join(
            scene.problem, scene.ledger, work, (route, kept), (route, 0), math.inf, draft
        )
        work.unused_vehicles += kept == 0 and route.base != NO_BASE
        for place in range(first, first + length):
            at = random_below(work, removed_count + 1)
            work.removed[removed_count] = work.removed[at]
            work.removed[at] = route.rides[place]
            removed_count += 1
        _replace(proposal, number)
        if proposal.replaced_count == route_count:
            break
    return removed_count, saving


@inlined
def _list_hosts(scene: Scene, proposal: Record, ride: int) -> int:
    """Put in `work.hosts` the untouched routes of the ride's partners that have no ride it clashes with."""
    work, (routes, route_of) = scene.work, scene.solution
    work.stamp += 1
    for index in range(proposal.replaced_count):
        work.seen[proposal.replaced[index]] = work.stamp
    count = 0
    for partner in scene.neighbours.partners[ride]:
        number = route_of[partner]
        if number != NO_ROUTE and work.seen[number] != work.stamp:
            work.seen[number] = work.stamp
            if conflicts(scene.neighbours, ride, routes[number]) == 0:
                look_ahead(scene.cache, routes[number].key ^ work.single.key)
                work.hosts[count] = number
                count += 1
    return count


@inner_kernel
def _try_host(scene: Scene, proposal: Record, host: Record, before: float, most_added: float) -> float:
    """What `work.single` adds to a route, or infinity. If it is under `most_added`, the next draft is that route."""
    work, budget = scene.work, before + most_added
    if before >= UNSERVED_COST or random_fraction(work) < SKIP_HOST:
        return math.inf
    after = join(scene.problem, scene.ledger, work, (host, all_of(host)), (work.single, 1), budget, work.trial)
    note(proposal, host.key ^ work.single.key, min(after, budget + 1))
    if after >= budget:
        return math.inf
    proposal.drafts[proposal.draft_count] = work.trial
    return after - before


@inlined
def _put_back(scene: Scene, proposal: Record, ride: int, spare: float) -> float:
    """Into a draft, a partner's route or a route of its own. Returns what that adds."""
    work, best = scene.work, proposal.drafts[proposal.draft_count]
    make_single(work.single, ride)
    work.single.key = key_of(work.single, 1)
    added = join(scene.problem, scene.ledger, work, (work.single, 1), (work.single, 0), math.inf, best)
    if work.unused_vehicles <= 0:
        added = best.estimate = UNSERVED_COST

    host_count = _list_hosts(scene, proposal, ride)
    into_draft = into_route = -1
    for index in range(proposal.draft_count + host_count):
        is_draft = index < proposal.draft_count
        number = index if is_draft else work.hosts[index - proposal.draft_count]
        host = proposal.drafts[number] if is_draft else scene.solution.routes[number]
        if is_draft and (host.ride_count == 0 or conflicts(scene.neighbours, ride, host)):
            continue
        before, most_added = host.estimate if is_draft else worth(scene, host), min(added, spare)
        if known_estimate(scene.cache, host.key ^ work.single.key) <= before + most_added:
            with_host = _try_host(scene, proposal, host, before, most_added)
            if with_host < added:
                added = with_host
                into_draft, into_route = (number, -1) if is_draft else (-1, number)

    if into_route >= 0:
        _replace(proposal, into_route)
    elif into_draft >= 0:
        proposal.drafts[into_draft] = best
    else:
        proposal.draft_count += 1
        work.unused_vehicles -= work.unused_vehicles > 0
    return added


@inlined
def _is_new(scene: Scene, draft: Record) -> bool:
    if draft.ride_count == 0:
        return False
    old = scene.solution.routes[scene.solution.route_of[draft.rides[0]]]
    return old.key != draft.key or old.estimate > draft.estimate


@inner_kernel
def ruin_and_recreate(scene: Scene, proposal: Record, seed_ride: int) -> bool:
    proposal.threshold = draw_threshold(scene)
    proposal.draft_count = proposal.replaced_count = 0
    scene.work.unused_vehicles = scene.work.free_vehicles
    removed_count, spare = _ruin(scene, proposal, seed_ride)
    spare += proposal.threshold
    for number in range(removed_count):
        if spare < 0 or proposal.draft_count == MOST_DRAFTS:
            return False
        spare -= _put_back(scene, proposal, scene.work.removed[number], spare)
    new_count = 0
    for number in range(proposal.draft_count):
        new_count += _is_new(scene, proposal.drafts[number])
    return spare >= 0 and new_count > 0 and settle(scene, proposal, spare)
