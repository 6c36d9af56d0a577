"""The least reduced cost that the rest of a route can have, which lets the exact pricing skip most routes.

It holds each fragment only against the next, so it never overestimates. A route with several rides lasts no longer
than its paid km allow, so its reduced cost only falls if a multiple of the difference is added. Each of `WEIGHTS`
gives such an estimate, and the higher ones rule out the routes that cannot reach the hourly threshold.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmarks.bound.day import NEVER, BoundDay, inlined, record, recursive_kernel

SLOT_S = 1800  # the time by which a route must be back is rounded up to this
WEIGHTS = (0, 1, 6)
ANY_WAY, WITH_A_BREAK = 0, 1
FAMILY = record([(name, "i4") for name in ("last", "begin", "end")])
LINK = record([(name, "i4") for name in ("ride", "gap_s")])

Costs = NDArray[np.int32]


class Network(NamedTuple):
    """Fragments with the same first and last ride form a family. A link is an empty leg from one ride to another."""

    families: NDArray[Any]
    families_from: NDArray[np.int64]  # by first ride: where its families begin
    links: NDArray[Any]
    links_from: NDArray[np.int64]
    earliest_end: NDArray[np.int32]  # by last ride
    latest_first: NDArray[np.int64]  # the rides, from the end of the day
    slots: int
    most_fragments: int  # in a route


class Completion(NamedTuple):
    """By ride, ANY_WAY or WITH_A_BREAK, the slot by which the route is back, and its base."""

    from_pickup: Costs
    from_dropoff: Costs


def network_of(day: BoundDay, fragments: NDArray[Any]) -> Network:
    """The fragments must be sorted by their first and last ride."""
    rides, pickups = len(day.rides), day.stops[0::2]
    pairs, begins = np.unique(fragments["first"] * rides + fragments["last"], return_index=True)
    families = np.zeros(len(pairs), FAMILY)
    families["last"], families["begin"], families["end"] = pairs % rides, begins, [*begins[1:], len(fragments)]

    earliest_end, last_end_without_waiting = np.full(rides, NEVER, np.int32), np.full(rides, -NEVER, np.int32)
    np.minimum.at(earliest_end, fragments["last"], fragments["earliest_end"])
    np.maximum.at(last_end_without_waiting, fragments["last"], fragments["latest_start"] + fragments["busy_s"])
    empty_s = day.drive_s[1::2, 0::2]
    gaps_s = np.maximum(empty_s, pickups["earliest"] - last_end_without_waiting[:, None])
    froms, tos = np.nonzero((earliest_end[:, None] + empty_s <= pickups["latest"]) & (gaps_s < day.shift_s))
    links = np.zeros(len(froms), LINK)
    links["ride"], links["gap_s"] = tos, gaps_s[froms, tos]

    numbers = np.arange(rides + 1)
    return Network(
        families,
        np.searchsorted(pairs // rides, numbers),
        links,
        np.searchsorted(froms, numbers),
        earliest_end,
        np.argsort(-pickups["latest"]),
        slots=int(pickups["latest"].max() + day.shift_s) // SLOT_S + 2,
        most_fragments=day.shift_s // max(1, int(fragments["busy_s"].min())),
    )


@inlined
def slot_of(time: int) -> int:
    return max(0, (time + SLOT_S - 1) // SLOT_S)


@inlined
def _lower(costs: Costs, later: Costs, added: int, first_slot: int, last_slot: int) -> bool:
    changes = 0
    for slot in range(first_slot, last_slot + 1):
        own, other = costs[slot], later[slot]
        for base in range(len(own)):
            cost = np.int32(other[base] + np.int32(added))
            changes += (cost < own[base]) & (cost < NEVER // 2)
            own[base] = min(own[base], cost)
    return changes > 0


@inlined
def _slots(day: BoundDay, ride: int, later_ride: int) -> tuple[int, int]:
    """Those in which a route can end that makes both rides."""
    return slot_of(day.stops[2 * later_ride + 1].earliest), slot_of(day.stops[2 * ride].latest + day.shift_s)


@inlined
def _fill_later_slots(day: BoundDay, costs: Costs, ride: int) -> None:
    """No route with this ride ends that late, but a look-up may not know so."""
    last = _slots(day, ride, ride)[1]
    for by_slot in costs:
        for slot in range(last + 1, len(by_slot)):
            for base in range(by_slot.shape[1]):
                by_slot[slot, base] = by_slot[last, base]


@recursive_kernel
def _update_dropoff(day: BoundDay, network: Network, completion: Completion, is_new: NDArray[Any], ride: int) -> bool:
    costs, has_changed = completion.from_dropoff[ride], False
    for link in network.links[network.links_from[ride] : network.links_from[ride + 1]]:
        if is_new[link.ride]:
            later, (first, last) = completion.from_pickup[link.ride], _slots(day, ride, link.ride)
            resting_s = max(link.gap_s, day.drive_s[2 * ride + 1, 2 * link.ride] + day.break_s)
            has_changed |= _lower(costs[ANY_WAY], later[ANY_WAY], link.gap_s, first, last)
            has_changed |= _lower(costs[WITH_A_BREAK], later[WITH_A_BREAK], link.gap_s, first, last)
            has_changed |= _lower(costs[WITH_A_BREAK], later[ANY_WAY], resting_s, first, last)
    _fill_later_slots(day, costs, ride)
    return has_changed


@recursive_kernel
def _update_pickup(day: BoundDay, network: Network, completion: Completion, family_costs: Costs, ride: int) -> bool:
    has_changed = False
    for number in range(network.families_from[ride], network.families_from[ride + 1]):
        last_ride = network.families[number].last
        later, (first, last) = completion.from_dropoff[last_ride], _slots(day, ride, last_ride)
        for way in (ANY_WAY, WITH_A_BREAK):
            has_changed |= _lower(completion.from_pickup[ride, way], later[way], family_costs[number], first, last)
    _fill_later_slots(day, completion.from_pickup[ride], ride)
    return has_changed


def complete(day: BoundDay, network: Network, family_costs: Costs) -> Completion:
    """Every two passes allow at least one more fragment, and a few mostly settle it."""
    rides, bases = len(day.rides), len(day.back_s)
    completion = Completion(*np.full((2, rides, 2, network.slots, bases), NEVER, np.int32))
    slot_ends = SLOT_S * np.arange(network.slots)[:, None]
    for way, added_s in ((ANY_WAY, 0), (WITH_A_BREAK, day.break_s)):
        home_s = day.back_s.T[:, None] + added_s
        completion.from_dropoff[:, way] = np.where(
            network.earliest_end[:, None, None] + home_s <= slot_ends, home_s, NEVER
        )
    changed_at, seen_at, now = np.zeros(rides, int), np.zeros(rides, int), 0
    for _ in range(2 * network.most_fragments):
        has_changed = False
        for ride in network.latest_first:
            now += 1
            has_changed |= _update_dropoff(day, network, completion, changed_at >= seen_at[ride].clip(1), ride)
            seen_at[ride] = now
            if _update_pickup(day, network, completion, family_costs, ride):
                changed_at[ride], has_changed = now, True
        if not has_changed:
            break
    return completion
