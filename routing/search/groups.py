"""Deals the plan out in groups that share nothing, so that threads can anneal them without locks."""

import numpy as np

from routing.search.drafts import Group
from routing.search.ledger import Ledger
from routing.search.route import NO_BASE, Solution


def group_count(rides: int) -> int:
    """It follows from the day alone, never from the threads, or the plan would too."""
    return 1 if rides < 200 else 2 if rides < 6000 else 4


def deal(
    solution: Solution, ledger: Ledger, count: int, by_firm: bool, random: np.random.Generator
) -> list[tuple[Group, Ledger]]:
    live = solution.live
    group_of_route = np.full(len(solution.route_of) + 1, -1, np.int8)  # the last is for NO_ROUTE
    group_of_route[random.permutation(live)] = np.arange(len(live)) % count
    if by_firm:
        bases, sizes = solution.routes["base"][live], solution.routes["ride_count"][live]
        served = bases != NO_BASE
        firms = ledger.firm_of_base[bases[served]]
        rides = np.bincount(firms, sizes[served], len(ledger.firms))
        order = random.permutation(len(rides))
        group_of_firm = np.empty(len(rides), np.int8)
        group_of_firm[order] = (np.cumsum(rides[order]) - rides[order] / 2) * count // (rides.sum() + 1)
        group_of_route[live[served]] = group_of_firm[firms]
        vehicles = [ledger.free_vehicles * (group_of_firm[ledger.firm_of_base, None] == n) for n in range(count)]
    else:
        turn = random.integers(count, size=ledger.free_vehicles.shape, dtype=np.int32)
        vehicles = [(ledger.free_vehicles + (turn + number) % count) // count for number in range(count)]
    group_of = group_of_route[solution.route_of]
    return [
        (
            Group(number, np.flatnonzero(group_of == number), group_of),
            Ledger(ledger.firms.copy(), ledger.firm_of_base, vehicles[number]),
        )
        for number in range(count)
    ]


def gather(ledger: Ledger, parts: list[Ledger]) -> None:
    ledger.firms["paid_m"] += sum(part.firms["paid_m"] - ledger.firms["paid_m"] for part in parts)
    ledger.free_vehicles[:] = sum(part.free_vehicles for part in parts)
