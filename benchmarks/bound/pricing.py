"""For each ride, the least reduced cost of any route that starts with it: a branch and bound over fragments.

Two things are looser than the rules. Waiting after a break does not count towards the next stretch, and a route may
make a ride twice. Both only lower the bound.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.bound.completion import (
    ANY_WAY,
    WEIGHTS,
    WITH_A_BREAK,
    Completion,
    Network,
    complete,
    network_of,
    slot_of,
)
from benchmarks.bound.day import NEVER, BoundDay, inlined, record, recursive_kernel
from benchmarks.bound.fragments import list_fragments

MOST_FRAGMENTS_A_ROUTE = 64
KEPT_A_RIDE = 8  # of the routes that were the best so far
ROUTE = record([("duration_s", "i4"), ("length", "i4"), ("fragments", "i4", MOST_FRAGMENTS_A_ROUTE)])


class _Partial(NamedTuple):
    """A route up to some point. Leaving the base at time t, it is there at `max(earliest, t + busy_s)`."""

    busy_s: int
    earliest: int
    latest_start: int
    since_break_s: int  # negative before the first break
    prices: int  # of its rides
    paid_m: int
    rides: int


class _Search(NamedTuple):
    fragments: NDArray[Any]
    prices: NDArray[np.int64]  # by fragment
    cheapest_first: NDArray[np.int64]  # the fragments of each family
    network: Network
    completions: tuple[Completion, ...]  # by weight
    singles: NDArray[np.int64]  # by ride, the fragment that has no other
    path: NDArray[np.int32]
    least: NDArray[np.int64]  # by first ride
    routes: NDArray[Any]  # by first ride
    improvements: NDArray[np.int64]
    steps_left: NDArray[np.int64]


class Priced(NamedTuple):
    least: NDArray[np.int64]  # by first ride, and never above zero
    is_exact: bool  # the steps sufficed
    routes: dict[tuple[int, ...], int]  # some with a negative reduced cost: their rides, and their seconds


class Pricing:
    def __init__(self, day: BoundDay) -> None:
        self.day, found = day, list_fragments(day)
        self.fragments = found[np.lexsort((found["last"], found["first"]))]
        self.network = network_of(day, self.fragments)

    def price(self, ride_prices: NDArray[np.int64], most_steps: int = NEVER) -> Priced:
        """`most_steps` is for each first ride."""
        day, fragments, network = self.day, self.fragments, self.network
        prices = np.zeros(len(fragments), np.int64)
        _sum_prices(fragments, ride_prices, prices)
        costs = fragments["busy_s"] - prices
        over_s = fragments["busy_s"] - day.allowed_s_a_metre * fragments["paid_m"]
        weighted = np.floor([(costs + weight * over_s) / (1 + weight) for weight in WEIGHTS]).astype(np.int32)
        family_costs = np.minimum.reduceat(weighted, network.families["begin"], axis=1)
        search = _Search(
            fragments,
            prices,
            np.lexsort((costs, fragments["last"], fragments["first"])),
            network,
            tuple(complete(day, network, own) for own in family_costs),
            singles=np.flatnonzero(fragments["ride_count"] == 1),
            path=np.zeros(MOST_FRAGMENTS_A_ROUTE, np.int32),
            least=np.zeros(len(day.rides), np.int64),
            routes=np.zeros((len(day.rides), KEPT_A_RIDE), ROUTE),
            improvements=np.zeros(len(day.rides), np.int64),
            steps_left=np.zeros(1, np.int64),
        )
        is_exact = True
        for ride, pickup in enumerate(day.stops[0::2]):
            rest = search.completions[0].from_pickup[ride, ANY_WAY, slot_of(pickup["latest"] + day.shift_s)]
            is_exact &= _search_from(day, search, ride, np.argsort(day.out_s[:, ride] + rest), most_steps)
        found = sorted(search.routes[search.routes["length"] > 0], key=lambda route: -route["duration_s"])
        return Priced(search.least, is_exact, {self._rides_of(route): int(route["duration_s"]) for route in found})

    def _rides_of(self, route: Any) -> tuple[int, ...]:
        own = self.fragments[route["fragments"][: route["length"]]]
        return tuple(sorted(ride for one in own for ride in one["rides"][: one["ride_count"]].tolist()))


@recursive_kernel
def _sum_prices(fragments: NDArray[Any], ride_prices: NDArray[np.int64], prices: NDArray[np.int64]) -> None:
    for number, fragment in enumerate(fragments):
        for position in range(fragment.ride_count):
            prices[number] += ride_prices[fragment.rides[position]]


@inlined
def _duration_s(route: _Partial) -> int:
    return max(route.busy_s, route.earliest - route.latest_start)


@inlined
def _keeps_limits(day: BoundDay, route: _Partial) -> bool:
    stretch_s = route.since_break_s if route.since_break_s >= 0 else _duration_s(route)
    return stretch_s <= day.stretch_s and _duration_s(route) <= day.shift_s


@inlined
def _after_leg(day: BoundDay, route: _Partial, drive_s: int, rests: bool) -> _Partial:
    added_s = drive_s + rests * day.break_s
    since_break_s = drive_s if rests else route.since_break_s + drive_s
    busy_s, earliest = route.busy_s + added_s, route.earliest + added_s
    return _Partial(busy_s, earliest, route.latest_start, since_break_s, route.prices, route.paid_m, route.rides)


@inlined
def _after_fragment(route: _Partial, fragment: Any, prices: int) -> _Partial:
    return _Partial(
        route.busy_s + fragment.busy_s,
        max(route.earliest + fragment.busy_s, fragment.earliest_end),
        min(route.latest_start, fragment.latest_start - route.busy_s),
        route.since_break_s + fragment.busy_s,
        route.prices + prices,
        route.paid_m + fragment.paid_m,
        route.rides + fragment.ride_count,
    )


@inlined
def _least_rest(
    day: BoundDay, costs: NDArray[np.int32], base: int, ride: int, latest_start: int, has_rested: bool
) -> int:
    shift_ends = slot_of(latest_start + day.shift_s)
    if has_rested or day.stretch_s >= day.shift_s:
        return costs[ride, ANY_WAY, shift_ends, base]
    return min(
        costs[ride, ANY_WAY, slot_of(latest_start + day.stretch_s), base], costs[ride, WITH_A_BREAK, shift_ends, base]
    )


@inlined
def _at_pickup(day: BoundDay, route: _Partial, ride: int) -> tuple[int, int]:
    """The reduced cost until its window has opened, and the latest start that reaches it in time."""
    pickup = day.stops[2 * ride]
    latest_start = min(route.latest_start, pickup.latest - route.busy_s)
    return max(route.busy_s, pickup.earliest - latest_start) - route.prices, latest_start


@inlined
def _is_promising(day: BoundDay, search: _Search, route: _Partial, base: int, ride: int, to_beat: int) -> bool:
    cost, latest_start = _at_pickup(day, route, ride)
    if route.earliest > day.stops[2 * ride].latest or cost + route.prices > day.shift_s:
        return False
    over_s = cost + route.prices - day.allowed_s_a_metre * route.paid_m - 1
    for number, weight in enumerate(WEIGHTS):
        rest = _least_rest(
            day, search.completions[number].from_pickup, base, ride, latest_start, route.since_break_s >= 0
        )
        if cost + weight * over_s + (1 + weight) * rest >= to_beat:
            return False
    return True


@inlined
def _go_home(day: BoundDay, search: _Search, route: _Partial, start: int, length: int) -> None:
    duration_s = _duration_s(route)
    earns_enough = route.rides == 1 or duration_s <= day.allowed_s_a_metre * route.paid_m + 1
    if earns_enough and _keeps_limits(day, route) and duration_s - route.prices < search.least[start]:
        search.least[start] = duration_s - route.prices
        kept = search.routes[start, search.improvements[start] % KEPT_A_RIDE]
        search.improvements[start] += 1
        kept.duration_s, kept.length = duration_s, length
        for position in range(length):
            kept.fragments[position] = search.path[position]


@recursive_kernel
def _go_on(day: BoundDay, search: _Search, route: _Partial, base: int, start: int, ride: int, length: int) -> None:
    """Try every route that starts with ride `start`, and goes on from the pickup of `ride`, which it has reached."""
    if length == MOST_FRAGMENTS_A_ROUTE:
        raise ValueError("A route of this day has too many fragments.")
    network, has_rested = search.network, route.since_break_s >= 0
    cost, latest_start = _at_pickup(day, route, ride)
    for family in network.families[network.families_from[ride] : network.families_from[ride + 1]]:
        rest = _least_rest(day, search.completions[0].from_dropoff, base, family.last, latest_start, has_rested)
        for number in search.cheapest_first[family.begin : family.end]:
            fragment = search.fragments[number]
            if cost + fragment.busy_s - search.prices[number] + rest >= search.least[start]:
                break
            longer = _after_fragment(route, fragment, search.prices[number])
            if search.steps_left[0] == 0:
                return
            search.steps_left[0] -= 1
            if route.earliest > fragment.latest_start or not _keeps_limits(day, longer):
                continue
            search.path[length] = number
            for rests in (False, True):
                _go_home(day, search, _after_leg(day, longer, day.back_s[base, family.last], rests), start, length + 1)
                for link in network.links[network.links_from[family.last] : network.links_from[family.last + 1]]:
                    there = _after_leg(day, longer, day.drive_s[2 * family.last + 1, 2 * link.ride], rests)
                    if _is_promising(day, search, there, base, link.ride, search.least[start]):
                        _go_on(day, search, there, base, start, np.int64(link.ride), length + 1)


@recursive_kernel
def _search_from(day: BoundDay, search: _Search, ride: int, bases: NDArray[np.int64], most_steps: int) -> bool:
    """Returns whether the steps sufficed."""
    search.steps_left[0] = most_steps
    for base in bases:
        route = _Partial(np.int64(day.out_s[base, ride]), -NEVER, NEVER, -NEVER, 0, 0, 0)
        alone = search.singles[ride]
        search.path[0] = alone
        single = _after_fragment(route, search.fragments[alone], search.prices[alone])
        for rests in (False, True):  # the threshold does not hold for it, so the estimates might rule it out
            if _keeps_limits(day, single):
                _go_home(day, search, _after_leg(day, single, day.back_s[base, ride], rests), ride, 1)
        if _is_promising(day, search, route, base, ride, search.least[ride]):
            _go_on(day, search, route, base, ride, ride, np.int64(0))
    return search.steps_left[0] > 0
